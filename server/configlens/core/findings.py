"""What every stage reports."""

from dataclasses import dataclass, field
from enum import StrEnum

from configlens.core import limits
from configlens.core.messages import escape_controls
from configlens.core.paths import Path
from configlens.core.spans import Span


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"
    HINT = "hint"


class Code(StrEnum):
    SYNTAX = "syntax"
    INTERPOLATION_SYNTAX = "interpolation-syntax"
    DUPLICATE_KEY = "duplicate-key"
    MISSING_KEY = "missing-key"
    UNKNOWN_KEY = "unknown-key"
    WRONG_STRUCTURE = "wrong-structure"
    COERCION_FAILED = "coercion-failed"
    CONSTRAINT = "constraint"
    BAD_DEFAULT = "bad-default"
    ENV_UNSET = "env-unset"
    BAD_REFERENCE = "bad-reference"
    CIRCULAR_REFERENCE = "circular-reference"
    UNKNOWN_RESOLVER = "unknown-resolver"
    RESOLVER_FAILED = "resolver-failed"
    COERCED = "coerced"
    FORMAT = "format"
    SCHEMA = "schema"
    PROJECT = "project"
    LIMIT = "limit"


@dataclass(frozen=True, slots=True)
class Related:
    span: Span
    message: str


@dataclass(frozen=True, slots=True)
class Fix:
    """Replace `span` with `replacement`."""

    title: str
    span: Span
    replacement: str


@dataclass(frozen=True, slots=True)
class Finding:
    """Every string here is safe to show: secrets are masked before a finding is made."""

    code: Code
    message: str
    span: Span
    severity: Severity = Severity.ERROR
    path: Path | None = None
    help: str | None = None
    expected: str | None = None
    got: str | None = None
    resolved_from: str | None = None
    schema: str | None = None
    related: tuple[Related, ...] = ()
    fix: Fix | None = None
    # Other places where an editor underlines it, such as the bad value in an env file.
    secondary_spans: tuple[Span, ...] = ()
    # Empty when it holds in every environment of its config.
    environments: tuple[str, ...] = ()
    # For a value of the wrong type, these are the JSON Schema types that `expected` names.
    expected_types: tuple[str, ...] = ()
    # What an application's own resolver raised. Unlike the rest, it may hold a secret.
    cause: BaseException | None = field(default=None, repr=False)

    @property
    def headline(self) -> str:
        """The message, with the environments where it holds."""
        if not self.environments:
            return self.message
        return f"{self.message} (in {escape_controls(', '.join(self.environments))})"


class LimitError(Exception):
    """Ends a stage whose input is past a limit. The stage's caller reports the finding."""

    def __init__(self, message: str, span: Span, help: str | None = None) -> None:
        super().__init__(message)
        self.finding = Finding(Code.LIMIT, message, span, help=help)


def too_deep(at: Span) -> LimitError:
    return LimitError(f"Values are nested more than {limits.NESTING} deep", at)


def too_many_values(at: Span) -> LimitError:
    return LimitError(f"Aliases and references expand to more than {limits.NODES:,} values", at)


def too_much_text(at: Span) -> LimitError:
    total = limits.TOTAL_STRING_LENGTH // 10**6
    return LimitError(f"Aliases and references expand to more than {total} MB of text", at)


def too_many_findings(at: Span, severity: Severity = Severity.ERROR) -> Finding:
    message = f"This file has more than {limits.FINDINGS_IN_FILE:,} findings"
    return Finding(
        Code.LIMIT, message, at, severity, help="the rest are shown once these are mended"
    )
