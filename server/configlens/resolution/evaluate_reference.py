"""Evaluates a reference."""

from configlens.core import work_budget
from configlens.core.findings import Code, Finding, Fix
from configlens.core.paths import name_path
from configlens.core.redaction import REDACTED
from configlens.resolution.context import Completeness
from configlens.resolution.evaluate_template import TemplateEvaluator
from configlens.resolution.expression import Reference, default_of
from configlens.resolution.reference_paths import DeadEnd, describe_dead_end
from configlens.resolution.values import Absent, Target, Unknown, Value, first_unknown, traced


def follow_reference(
    evaluator: TemplateEvaluator, reference: Reference, parts: list[Value]
) -> Value:
    tree, context = evaluator.tree, evaluator.tree.context
    typed = evaluator.text(reference.path, parts)
    if isinstance(typed, Unknown) or context.structural:
        return evaluator.unknown(reference, parts, first_unknown(parts) or Unknown.PENDING)
    is_relative = typed.startswith(".")
    if context.completeness is Completeness.NESTED and not is_relative:
        return evaluator.unknown(reference, parts, Unknown.ELSEWHERE)
    path = tree.locate(typed, evaluator.scope)
    if path is None or (context.dialect.has_typed_arguments and not _are_keys(reference, parts)):
        if not context.is_complete:
            return evaluator.unknown(reference, parts, Unknown.ELSEWHERE)
        message = "This does not give a valid path"
        span = evaluator.span(reference.path)
        finding = Finding(Code.BAD_REFERENCE, message, span, path=evaluator.scope)
        return evaluator.failure(reference, parts, finding)
    found = tree.follow(reference, path, relative=is_relative)
    if isinstance(found, Target) and (
        context.dialect.null_is_a_value or not _is_missing(reference, is_relative, found.value)
    ):
        if isinstance(found.value.data, dict | list):
            work_budget.spend(len(found.value.data) * work_budget.COST_TO_VISIT, evaluator.scalar)
        return found.value.with_origin(evaluator.origin(reference, parts, found))
    if not context.is_complete:
        return evaluator.unknown(reference, parts, Unknown.ELSEWHERE)
    is_secret = any(part.holds_secret for part in parts)
    absent = Absent(REDACTED if is_secret else name_path(path))
    if default := evaluator.default(reference, parts, absent):
        return default
    span = evaluator.span(reference.path)
    if is_secret or not evaluator.wants_help:
        finding = Finding(Code.BAD_REFERENCE, f"The reference {absent.name} names nothing", span)
        return evaluator.failure(reference, parts, finding, absent)
    end = found if isinstance(found, DeadEnd) else DeadEnd(path, is_null=True)
    message, help, meant = describe_dead_end(
        typed, path, end, context.dialect.help_phrases.variable
    )
    fix = Fix(f"Change to {meant}", span, meant) if meant and reference.path.literal else None
    finding = Finding(Code.BAD_REFERENCE, message, span, path=evaluator.scope, help=help, fix=fix)
    return evaluator.failure(reference, parts, finding, absent)


def _is_missing(reference: Reference, is_relative: bool, value: Value) -> bool:
    """A null is missing, but holoconf passes on one that is computed or named as `${.x}`."""
    passes = value.origin is not None or is_relative
    return value.data is None and (not passes or default_of(reference) is not None)


def _are_keys(reference: Reference, parts: list[Value]) -> bool:
    """Whether each placeholder in the path gave text or a whole number."""
    given = (each for part in parts for each in traced(part))
    own = (value for value, origin in given if origin.expression in reference.path.parts)
    return all(type(each.data) in (str, int) for each in own)
