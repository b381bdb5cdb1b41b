"""Evaluates a reference to another value of the config, such as `${db.host}`."""

from configlens.core import work_budget
from configlens.core.findings import Code, Finding, Fix
from configlens.core.paths import name_path
from configlens.core.redaction import REDACTED
from configlens.resolution.context import Completeness
from configlens.resolution.embedded_secrets import holds_any_secret
from configlens.resolution.evaluate_template import TemplateEvaluator
from configlens.resolution.expression import Reference, default_of
from configlens.resolution.reference_paths import DeadEnd, describe_dead_end
from configlens.resolution.values import Absent, Target, Unknown, Value, first_unknown, walk_origins


def follow_reference(
    evaluator: TemplateEvaluator, reference: Reference, parts: list[Value]
) -> Value:
    """Return the value that the reference points to, or its default, or an unknown value."""
    tree, context = evaluator.tree, evaluator.tree.context
    path_text = evaluator.text(reference.path, parts)
    if isinstance(path_text, Unknown) or context.structural:
        return evaluator.unknown(reference, parts, first_unknown(parts) or Unknown.PENDING)
    is_relative = path_text.startswith(".")
    if context.completeness is Completeness.NESTED and not is_relative:
        return evaluator.unknown(reference, parts, Unknown.ELSEWHERE)
    path = tree.locate(path_text, evaluator.scope)
    if path is None or (
        context.dialect.has_typed_arguments and not _nested_values_are_keys(reference, parts)
    ):
        if not context.is_complete:
            return evaluator.unknown(reference, parts, context.reason_for_unseen_key)
        message = "This does not resolve to a valid path"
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
    if not context.is_complete or (context.may_be_supplied and context.may_be_supplied(path)):
        return evaluator.unknown(reference, parts, context.reason_for_unseen_key)
    is_secret = any(map(holds_any_secret, parts))
    absent = Absent(REDACTED if is_secret else name_path(path))
    if default := evaluator.default(reference, parts, absent):
        return default
    span = evaluator.span(reference.path)
    if is_secret or not evaluator.wants_help:
        finding = Finding(Code.BAD_REFERENCE, f"The reference {absent.name} names nothing", span)
        return evaluator.failure(reference, parts, finding, absent)
    end = found if isinstance(found, DeadEnd) else DeadEnd(path, is_null=True)
    message, help, suggestion = describe_dead_end(
        path_text, path, end, context.dialect.help_phrases.variable
    )
    fix = (
        Fix(f"Change to {suggestion}", span, suggestion)
        if suggestion and reference.path.literal
        else None
    )
    finding = Finding(Code.BAD_REFERENCE, message, span, path=evaluator.scope, help=help, fix=fix)
    return evaluator.failure(reference, parts, finding, absent)


def _is_missing(reference: Reference, is_relative: bool, value: Value) -> bool:
    """Say whether the target is a null that counts as missing.

    As in holoconf, a null is kept if a placeholder computed it or the reference is relative
    (`${.x}`), unless the reference has a default.
    """
    null_is_kept = value.origin is not None or is_relative
    return value.data is None and (not null_is_kept or default_of(reference) is not None)


def _nested_values_are_keys(reference: Reference, parts: list[Value]) -> bool:
    """Say whether each placeholder inside the path gave a string or an integer."""
    nested = (pair for part in parts for pair in walk_origins(part))
    in_path = (value for value, origin in nested if origin.expression in reference.path.parts)
    return all(type(value.data) in (str, int) for value in in_path)
