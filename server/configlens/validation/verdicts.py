"""The result of validating a value against a rule: yes, no with the violations, or maybe."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from configlens.core import limits
from configlens.core.paths import Path
from configlens.resolution.values import Value
from configlens.schema.rules import Rule

# Aliases can repeat one mistake a million times.
_MAX_VIOLATIONS = 10 * limits.FINDINGS_IN_FILE


class Violation(NamedTuple):
    """Records that `value` fails `keyword` of `rule`.

    `path` leads to `value` from the value that was validated. Besides JSON Schema's keywords,
    `keyword` can be "false" (the schema is `false`), "forbidden" (a key or an item is not allowed),
    "ambiguous" (several `oneOf` branches hold) or "alternatives" (a union failed and no branch is
    the best match).
    """

    keyword: str
    rule: Rule
    value: Value
    path: Path = ()
    # This is set when the violation is a missing key.
    key: str | None = None
    # These are the branches that all failed, or for "ambiguous" the branches that all held.
    branches: tuple[Branch, ...] = ()
    # The rule applies only because of what other values are.
    conditional: bool = False

    def below(self, path: Path) -> Violation:
        """Return the violation with `path` put in front of its own path."""
        return Violation(self[0], self[1], self[2], (*path, *self[3]), *self[4:])


class Branch(NamedTuple):
    """One alternative of a union, and the ways in which a value fails it."""

    rule: Rule
    violations: tuple[Violation, ...]


@dataclass(frozen=True, slots=True)
class Verdict:
    """The result of validating one value against one rule.

    A violation holds whatever the unknown values turn out to be. If there are no violations,
    `maybe` says whether the unknown values could still cause one.
    """

    violations: tuple[Violation, ...] = ()
    maybe: bool = False
    # These are failures of `format`, which never make a value invalid.
    warnings: tuple[Violation, ...] = ()

    @property
    def is_sure(self) -> bool:
        """Return whether the value certainly satisfies the rule, with no warning."""
        return not (self.violations or self.maybe or self.warnings)


YES = Verdict()
MAYBE = Verdict(maybe=True)


class Tally:
    """Combines verdicts that must all hold into one verdict."""

    __slots__ = ("maybe", "violations", "warnings")

    def __init__(self) -> None:
        self.violations: list[Violation] = []
        self.warnings: list[Violation] = []
        self.maybe = False

    def add(self, verdict: Verdict, path: Path = (), *, conditional: bool = False) -> None:
        if verdict is YES:
            return
        self.maybe |= verdict.maybe
        for found, new in (
            (self.violations, verdict.violations),
            (self.warnings, verdict.warnings),
        ):
            for violation in (
                new[: _MAX_VIOLATIONS - len(found)] if len(found) < _MAX_VIOLATIONS else ()
            ):
                moved = violation.below(path) if path else violation
                found.append(moved._replace(conditional=True) if conditional else moved)

    def drop_repeats(self) -> None:
        """Remove duplicates, which double at every level when a rule is reached in two ways."""
        for found in (self.violations, self.warnings):
            found[:] = {
                (*violation[:5], violation.conditional): violation for violation in found
            }.values()

    def verdict(self) -> Verdict:
        if self.violations or self.warnings:
            return Verdict(tuple(self.violations), self.maybe, tuple(self.warnings))
        return MAYBE if self.maybe else YES
