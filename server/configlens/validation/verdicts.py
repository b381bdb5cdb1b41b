"""The answer to "does this value satisfy this rule?": yes, no with the faults, or maybe."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from configlens.core import limits
from configlens.core.paths import Path
from configlens.resolution.values import Value
from configlens.schema.rules import Rule

# Aliases can repeat one mistake a million times.
_MOST_FAULTS = 10 * limits.FINDINGS_IN_FILE


class Violation(NamedTuple):
    """`value`, at `path` below the value that was judged, fails `keyword` of `rule`."""

    keyword: str
    rule: Rule
    value: Value
    path: Path = ()
    # The key that is missing.
    key: str | None = None
    # The alternatives that all failed, or for "ambiguous" those that all held.
    branches: tuple[Branch, ...] = ()
    # The rule applies only because of what other values are.
    conditional: bool = False

    def below(self, path: Path) -> Violation:
        return Violation(self[0], self[1], self[2], (*path, *self[3]), *self[4:])


class Branch(NamedTuple):
    rule: Rule
    violations: tuple[Violation, ...]


@dataclass(frozen=True, slots=True)
class Verdict:
    """A fault holds whatever the unknown values are. With none, `maybe` says if they matter."""

    violations: tuple[Violation, ...] = ()
    maybe: bool = False
    # Failures of `format`, which never make a value invalid.
    warnings: tuple[Violation, ...] = ()

    @property
    def is_sure(self) -> bool:
        return not (self.violations or self.maybe or self.warnings)


YES = Verdict()
MAYBE = Verdict(maybe=True)


class Tally:
    """The conjunction of verdicts."""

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
            for violation in new[: _MOST_FAULTS - len(found)] if len(found) < _MOST_FAULTS else ():
                moved = violation.below(path) if path else violation
                found.append(moved._replace(conditional=True) if conditional else moved)

    def drop_repeats(self) -> None:
        """Rules that lead to one rule in two ways would double its faults at every level."""
        for found in (self.violations, self.warnings):
            found[:] = {(*each[:5], each.conditional): each for each in found}.values()

    def verdict(self) -> Verdict:
        if self.violations or self.warnings:
            return Verdict(tuple(self.violations), self.maybe, tuple(self.warnings))
        return MAYBE if self.maybe else YES
