"""What the validators of a Python type object to, as findings."""

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import escape_controls, shorten
from configlens.core.paths import Path, format_path
from configlens.core.redaction import REDACTED, mask_url_passwords, url_passwords
from configlens.resolution.display import show_expression
from configlens.resolution.values import Value
from configlens.schema.loading import Schema
from configlens.validation.checking import Checked
from configlens.validation.locations import value_span
from configlens.validation.messages import describe_got
from configlens.validation.profiles import Mode


def with_model_validators(checked: Checked, schema: Schema | None, mode: Mode) -> list[Finding]:
    """They run only on a config that is whole and fits the schema, as they assume that it does."""
    root, findings = checked.validated, list(checked.findings)
    if not (schema and schema.model_validators) or mode is Mode.DISABLED or root.holds_unknown:
        return findings
    if any(each.code not in (Code.COERCED, Code.FORMAT) for each in findings):
        return findings
    severity = Severity.WARNING if mode is Mode.WARN_ONLY else Severity.ERROR
    found: dict[Path, Finding] = {}
    for steps, said in schema.model_validators(root.plain):
        path, value = _place(root, steps)
        message = escape_controls(shorten(_masked(said, root), 300))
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
    return [*findings, *found.values()]


def _place(value: Value, steps: Path) -> tuple[Path, Value]:
    path: Path = ()
    for step in steps:
        if child := value.child(step):
            path, value = (*path, step), child
    return path, value


def _masked(said: str, root: Value) -> str:
    """A validator may quote any value that it saw."""
    scalars = [each for _, each in root.walk() if not each.is_collection]
    secrets = [str(each.data) for each in scalars if each.is_secret and each.data != ""]
    secrets += [
        text[a:b] for text in (str(e.data) for e in scalars) for a, b in url_passwords(text)
    ]
    for secret in sorted(secrets, key=len, reverse=True):
        said = said.replace(secret, REDACTED).replace(repr(secret)[1:-1], REDACTED)
    return mask_url_passwords(said)
