"""The exceptions of the library, and findings as exceptions."""

import copy
import logging
from collections.abc import Iterable
from dataclasses import dataclass, field

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import count, escape_controls
from configlens.core.paths import format_path

logger = logging.getLogger("configlens")


@dataclass(eq=False, repr=False)
class ConfigError(Exception):
    """`location` is `file:line:column`. No text in an error holds a secret."""

    message: str
    path: str | None = None
    location: str | None = None
    help: str | None = None
    expected: str | None = None
    got: str | None = None
    resolved_from: str | None = None
    schema: str | None = None
    code: str | None = None
    _errors: "list[ConfigError]" = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        self.args = (self.message,)

    @property
    def errors(self) -> "list[ConfigError]":
        """Every error that was found together with this one, this one first."""
        return self._errors or [self]

    def __str__(self) -> str:
        if self._errors:
            return "\n\n".join([count(len(self._errors), "error"), *map(str, self._errors)])
        details = {
            "Path": self.path,
            "Expected": self.expected,
            "Got": self.got,
            "Resolved from": self.resolved_from,
            "Schema": self.schema,
            "Location": self.location,
            "Help": self.help,
        }
        return "\n".join([self.message, *(f"  {k}: {text}" for k, text in details.items() if text)])


class ParseError(ConfigError):
    """A file or a placeholder is malformed."""


class StructuralValidationError(ConfigError):
    """A key is missing or unknown, or the nesting is wrong."""


class TypeValidationError(ConfigError):
    """A value cannot be coerced, or fails a constraint."""


class ResolverError(ConfigError):
    """A placeholder has no value."""


class CircularReferenceError(ConfigError):
    """References lead back to where they start."""


class PathNotFoundError(ConfigError):
    """Nothing is at the path that was asked for, or that a reference names."""


class KeyNotFoundError(PathNotFoundError, KeyError, AttributeError):
    """Only for what was asked for, so that `hasattr` does not hide a broken reference."""


_CLASSES: dict[Code, type[ConfigError]] = {
    Code.SYNTAX: ParseError,
    Code.INTERPOLATION_SYNTAX: ParseError,
    Code.DUPLICATE_KEY: ParseError,
    Code.MISSING_KEY: StructuralValidationError,
    Code.UNKNOWN_KEY: StructuralValidationError,
    Code.WRONG_STRUCTURE: StructuralValidationError,
    Code.COERCION_FAILED: TypeValidationError,
    Code.CONSTRAINT: TypeValidationError,
    Code.ENV_UNSET: ResolverError,
    Code.UNKNOWN_RESOLVER: ResolverError,
    Code.RESOLVER_FAILED: ResolverError,
    Code.BAD_REFERENCE: PathNotFoundError,
    Code.CIRCULAR_REFERENCE: CircularReferenceError,
}


def error_for(finding: Finding) -> ConfigError:
    line, column = finding.span.text.position(finding.span.start)
    error = _CLASSES.get(finding.code, ConfigError)(
        finding.message,
        None if finding.path is None else format_path(finding.path),
        f"{escape_controls(finding.span.file)}:{line + 1}:{column + 1}"
        if finding.span.file
        else None,
        finding.help,
        finding.expected,
        finding.got,
        finding.resolved_from,
        finding.schema,
        finding.code.value,
    )
    error.__cause__ = finding.cause
    return error


def raise_errors(findings: Iterable[Finding]) -> list[str]:
    """Raises the first error, with all of them in it. With none, gives the warnings."""
    findings = list(findings)
    errors = [error_for(each) for each in findings if each.severity is Severity.ERROR]
    if len(errors) > 1:
        summary = copy.copy(errors[0])
        summary._errors = errors
        raise summary from errors[0].__cause__
    if errors:
        raise errors[0]
    return [each.message for each in findings if each.severity is Severity.WARNING]
