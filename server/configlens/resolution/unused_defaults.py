"""What a value would be if a default that is not in use here were used."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from configlens.core.findings import Code, Finding, Severity
from configlens.core.spans import Span
from configlens.resolution.evaluate_template import Tree
from configlens.resolution.evaluator import Evaluator
from configlens.resolution.expression import Template, Text, default_of
from configlens.resolution.secrets import mark
from configlens.resolution.values import Origin, Value, traced
from configlens.syntax.offsets import span_within


@dataclass(frozen=True, slots=True)
class UnusedDefault:
    # The default's text.
    span: Span
    value: Value
    # The errors that evaluating the default would raise.
    errors: tuple[Finding, ...] = ()


def unused_defaults(value: Value, tree: Tree) -> Iterator[UnusedDefault]:
    """One for each unused default in the value's own string, the others staying as they are."""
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
            for each in unused_defaults(part, tree):
                whole = evaluator.join(expression, values | {placeholder: each.value})
                yield replace(each, value=mark(whole, value.secrecy))
        return
    default = origin.default
    if default is None and (template := default_of(expression)):
        findings: list[Finding] = []
        default = Evaluator(tree, origin.scalar, origin.scope, findings).template(template)
        # A variable may be set wherever the default is used. A typed dialect has reported all.
        counted = () if tree.context.dialect.always_evaluates_defaults else findings
        errors = tuple(
            f for f in counted if f.severity is Severity.ERROR and f.code is not Code.ENV_UNSET
        )
        start, end = template.start, template.end
        if start == end:
            start = expression.options["default"].start
        yield UnusedDefault(
            span_within(origin.scalar, start, end), mark(default, value.secrecy), errors
        )
    if default is not None:
        for each in unused_defaults(default, tree):
            yield replace(each, value=mark(each.value, value.secrecy))


def has_default(value: Value) -> bool:
    origin = value.origin
    if not isinstance(origin, Origin):
        return False
    if isinstance(origin.expression, Template):
        return any(map(has_default, origin.parts))
    return "default" in origin.expression.options


def has_only_literal_defaults(value: Value) -> bool:
    """Then its fallbacks are the same for as long as the value is."""
    expressions = (origin.expression for _, origin in traced(value))
    defaults = (default_of(each) for each in expressions if not isinstance(each, Template))
    return all(each is None or each.literal is not None for each in defaults)
