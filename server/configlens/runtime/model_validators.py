"""Runs a Python type's own validators, and reports their failures as findings."""

from collections.abc import Iterable

from configlens.core.findings import Code, Finding, Severity
from configlens.core.paths import Path, format_path
from configlens.resolution.display import show_expression
from configlens.resolution.values import Value
from configlens.runtime.masking import masked_message
from configlens.schema.loading import Schema
from configlens.validation.checking import Checked
from configlens.validation.locations import value_span
from configlens.validation.messages import describe_got
from configlens.validation.profiles import Mode


def with_model_validators(checked: Checked, schema: Schema | None, mode: Mode) -> list[Finding]:
    """Return the findings of `checked`, followed by those of the Python type's own validators.

    The validators assume valid input, so they run only if the config is fully resolved and fits the
    schema.
    """
    root, findings = checked.validated, list(checked.findings)
    if not (schema and schema.model_validators) or mode is Mode.DISABLED or root.holds_unknown:
        return findings
    if any(finding.code not in (Code.COERCED, Code.FORMAT) for finding in findings):
        return findings
    severity = Severity.WARNING if mode is Mode.WARN_ONLY else Severity.ERROR
    return [*findings, *located_refusals(root, schema.model_validators(root.plain), severity)]


def located_refusals(
    root: Value, refusals: Iterable[tuple[Path, str]], severity: Severity = Severity.ERROR
) -> list[Finding]:
    """Turn a type's own messages, each with its path in `root`, into findings at those values."""
    found: dict[Path, Finding] = {}
    for steps, raw_message in refusals:
        path, value = _nearest_value(root, steps)
        # A validator may quote any value that it saw.
        message = masked_message(raw_message, may_quote=root)
        message = message[:1].upper() + message[1:] + (f": {format_path(path)}" if path else "")
        span, got, expression = (
            value_span(root, path, value),
            describe_got(value),
            show_expression(value),
        )
        finding = Finding(
            Code.CONSTRAINT, message, span, severity, path, got=got, resolved_from=expression
        )
        found.setdefault(path, finding)
    return list(found.values())


def _nearest_value(value: Value, steps: Path) -> tuple[Path, Value]:
    """Follow a validator's error location into the value, skipping steps that do not exist."""
    path: Path = ()
    for step in steps:
        if child := value.child(step):
            path, value = (*path, step), child
    return path, value
