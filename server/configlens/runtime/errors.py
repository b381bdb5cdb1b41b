"""The library's exceptions, and the conversion of findings to them."""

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
    """The base class of every error that the library raises.

    It is raised itself for a missing file, an invalid argument, schema or project file, and input
    that exceeds a size limit. `str(error)` gives the message with all the details.

    Secrets are masked in every attribute below. Any of them but `message` and `errors` is None
    where it does not apply.

    Attributes:
        message: What is wrong.
        path: The path of the value in the config, such as `servers[0].host`.
        location: Where it is written, as `file:line:column`, or only a file's name.
        help: What to do about it.
        expected: What the schema asks for.
        got: The value that was found, with its type.
        resolved_from: The placeholder that produced the value.
        schema: The schema that the value violates.
        code: The finding code that the editor and `configlens check` show, such as `env-unset`.
        errors: All the errors that were found together, starting with this one.
    """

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
        """List all the errors that were found together, starting with this one."""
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
    """A required key is missing, a key is unknown, or the nesting differs from the schema's."""


class TypeValidationError(ConfigError):
    """A value cannot be coerced to the schema's type, or fails a constraint such as `minimum`."""


class ResolverError(ConfigError):
    """A placeholder has no value: a variable is unset, or a resolver failed or is not registered.

    If your own resolver raised an exception, the message quotes it and `__cause__` holds it
    unmasked. Both are left out when the value is a secret.
    """


class CircularReferenceError(ConfigError):
    """References or YAML aliases form a cycle, as in `a: ${b}` with `b: ${a}`."""


class PathNotFoundError(ConfigError):
    """A path does not exist: either the one that you asked for, or one that a reference names.

    For a path that you asked for, the error is also a `KeyError` and an `AttributeError`.
    """


class KeyNotFoundError(PathNotFoundError, KeyError, AttributeError):
    """The key or path that you asked for does not exist. Catch it as `PathNotFoundError`.

    A broken reference never raises this subclass, so `hasattr` and `except KeyError` cannot hide
    one.
    """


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
    """Convert a finding to the exception for its code."""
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
    """Raise the first error, with all of them in its `errors`, or else return the warnings."""
    findings = list(findings)
    errors = [error_for(finding) for finding in findings if finding.severity is Severity.ERROR]
    if len(errors) > 1:
        summary = copy.copy(errors[0])
        summary._errors = errors
        raise summary from errors[0].__cause__
    if errors:
        raise errors[0]
    return [finding.message for finding in findings if finding.severity is Severity.WARNING]
