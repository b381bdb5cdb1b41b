"""Evaluates the defaults that this environment does not use, so that they can be checked too."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from configlens.core.findings import Code, Finding, Severity
from configlens.core.spans import Span
from configlens.resolution.evaluate_template import ResolutionView
from configlens.resolution.evaluator import Evaluator
from configlens.resolution.expression import Template, Text, default_of
from configlens.resolution.secrets import mark
from configlens.resolution.values import Origin, Value, walk_origins
from configlens.syntax.offsets import span_within


@dataclass(frozen=True, slots=True)
class UnusedDefault:
    """A default that was not needed, with the value that its whole string would have with it."""

    # Where the default is written.
    span: Span
    value: Value
    # The errors that evaluating the default would raise.
    errors: tuple[Finding, ...] = ()


def unused_defaults(value: Value, tree: ResolutionView) -> Iterator[UnusedDefault]:
    """Yield each unused default in the value's own string.

    Each is tried separately, while the other placeholders keep their current values.
    """
    origin = value.origin
    if not isinstance(origin, Origin):
        return
    expression = origin.expression
    if isinstance(expression, Template) and expression.form:
        return
    if isinstance(expression, Template):
        placeholders = [part for part in expression.parts if not isinstance(part, Text)]
        values = dict(zip(placeholders, origin.parts, strict=True))
        evaluator = Evaluator(tree, origin.scalar, origin.scope, [])
        for placeholder, part in values.items():
            for unused in unused_defaults(part, tree):
                whole = evaluator.join(expression, values | {placeholder: unused.value})
                yield replace(unused, value=mark(whole, value.secrecy))
        return
    default = origin.default
    if default is None and (template := default_of(expression)):
        findings: list[Finding] = []
        default = Evaluator(tree, origin.scalar, origin.scope, findings).template(template)
        # Unset variables are ignored, as they may be set in an environment that uses the default. A
        # dialect that always evaluates defaults has reported their errors already.
        to_report = () if tree.context.dialect.always_evaluates_defaults else findings
        errors = tuple(
            finding
            for finding in to_report
            if finding.severity is Severity.ERROR and finding.code is not Code.ENV_UNSET
        )
        start, end = template.start, template.end
        if start == end:
            start = expression.options["default"].start
        yield UnusedDefault(
            span_within(origin.scalar, start, end), mark(default, value.secrecy), errors
        )
    if default is not None:
        for unused in unused_defaults(default, tree):
            yield replace(unused, value=mark(unused.value, value.secrecy))


def has_default(value: Value) -> bool:
    origin = value.origin
    if not isinstance(origin, Origin):
        return False
    if isinstance(origin.expression, Template):
        return any(map(has_default, origin.parts))
    return "default" in origin.expression.options


def has_only_literal_defaults(value: Value) -> bool:
    """Say whether no default contains a placeholder.

    If none does, the result of `unused_defaults` depends on the value alone and can be cached.
    """
    expressions = (origin.expression for _, origin in walk_origins(value))
    defaults = (default_of(part) for part in expressions if not isinstance(part, Template))
    return all(default is None or default.literal is not None for default in defaults)
