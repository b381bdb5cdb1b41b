"""Findings: the errors, warnings and hints that every stage of the analysis reports."""

from dataclasses import dataclass, field, replace
from enum import StrEnum

from configlens.core import limits
from configlens.core.messages import escape_controls
from configlens.core.paths import Path
from configlens.core.spans import Span


class Severity(StrEnum):
    """How serious a finding is. The levels are those of an editor's diagnostics."""

    ERROR = "error"
    WARNING = "warning"
    INFO = "info"
    HINT = "hint"


class Code(StrEnum):
    """The kind of a finding. Users see these names, and write them in ignore comments."""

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
    POSSIBLE_TYPO = "possible-typo"
    ENV_UNDOCUMENTED = "env-undocumented"
    HIDDEN_CHARACTER = "hidden-character"


@dataclass(frozen=True, slots=True)
class Related:
    """Another location that helps to explain a finding, such as the first of two equal keys."""

    span: Span
    message: str


@dataclass(frozen=True, slots=True)
class Fix:
    """A quick fix for a finding, which replaces the text of `span` with `replacement`."""

    title: str
    span: Span
    replacement: str


@dataclass(frozen=True, slots=True)
class Finding:
    """One problem in a file, with its location and what to do about it.

    Every string here is safe to show, because secrets are masked before a finding is made.
    """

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
    # An editor also underlines these locations, such as the bad value in an env file.
    secondary_spans: tuple[Span, ...] = ()
    # The environments in which the finding occurs. Empty means all of its config's environments.
    environments: tuple[str, ...] = ()
    # For a value of the wrong type, these are the JSON Schema types that `expected` names.
    expected_types: tuple[str, ...] = ()
    # The exception from an application's own resolver. Unlike the other fields, it may hold a
    # secret.
    cause: BaseException | None = field(default=None, repr=False)

    def as_warning(self) -> "Finding":
        """Return the finding as a warning if it is an error, and otherwise unchanged."""
        return replace(self, severity=Severity.WARNING) if self.severity is Severity.ERROR else self

    @property
    def headline(self) -> str:
        """Return the message, followed by the environments in which the finding occurs."""
        if not self.environments:
            return self.message
        return f"{self.message} (in {escape_controls(', '.join(self.environments))})"


class LimitError(Exception):
    """Stops a stage whose input exceeds a limit. The stage's caller reports `finding`."""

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
        Code.LIMIT, message, at, severity, help="the rest are shown once these are fixed"
    )
