"""Limits the work that a small input can cause, as in a "billion laughs" file.

Reading an input once is always allowed. Work that aliases, references, resolvers, defaults and
documents repeat beyond that is charged to a `WorkBudget` before it is done. Work is counted and not
timed, so every machine stops at the same place. A unit is about ten nanoseconds.

The current budget is that of the innermost `with` block on this thread. It is not passed as an
argument, because every stage draws on it and some, such as the coercers, are shared by all configs.
Outside a `with` block nothing is counted.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, Token
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from configlens.core import limits
from configlens.core.findings import LimitError
from configlens.core.redaction import may_hold_secret_place
from configlens.core.spans import Span

T = TypeVar("T")

# The costs, in units, of making a value, visiting a value and evaluating a placeholder.
COST_TO_MAKE = 150
COST_TO_VISIT = 100
COST_TO_EVALUATE = 1_500
# The cost per character of searching text for passwords.
COST_TO_SEARCH = 10

# Each character of input adds this much to the budget.
_UNITS_PER_INPUT_CHARACTER = 20
# Text up to this length is not charged, as it costs less than the placeholder that produces it.
_FREE_TEXT_LENGTH = 200
# Once a limit is exceeded, the remaining documents and environments get this share of a budget.
_RESERVE_SHARE = 0.02


@dataclass(slots=True)
class Inputs:
    """The size of a config's input: its own text, and the files and variables read so far."""

    length: int = 0
    # Identifies the files and variables that `length` already includes.
    names: set[Hashable] = field(default_factory=set)


class WorkBudget:
    """The work that may still be done. A `with` block makes it the current budget.

    One budget covers all the documents of a config in one environment, or one query about them.
    With `is_reserve` it starts small, for use after another budget was exceeded.
    """

    def __init__(self, inputs: Inputs, *, is_reserve: bool = False) -> None:
        share = _RESERVE_SHARE if is_reserve else 1
        self.units = int(limits.REPEATED_WORK * share) + inputs.length * _UNITS_PER_INPUT_CHARACTER
        self.pattern_seconds = limits.PATTERN_SECONDS * share
        self.documents = self.times_exceeded = 0
        self.inputs = inputs
        # How many characters each reader has parsed free of charge. See `reading`.
        self.read_by: Counter[str] = Counter()
        # The results that `once` has cached.
        self.results: dict[Hashable, Any] = {}
        self._tokens: list[Token[WorkBudget | None]] = []

    def __enter__(self) -> None:
        self._tokens.append(_current.set(self))

    def __exit__(self, *_: object) -> None:
        _current.reset(self._tokens.pop())

    def note_exceeded(self) -> None:
        """Record that a limit was exceeded, and restore a small reserve for later documents."""
        self.times_exceeded += 1
        self.units = max(self.units, int(limits.REPEATED_WORK * _RESERVE_SHARE))
        self.pattern_seconds = max(self.pattern_seconds, limits.PATTERN_SECONDS * _RESERVE_SHARE)


_current: ContextVar[WorkBudget | None] = ContextVar("work_budget", default=None)
current = _current.get


def spend(units: int, at: Span) -> None:
    """Charge the current budget. If too little is left, charge nothing and raise `LimitError`."""
    if budget := current():
        if units > budget.units:
            help = "its aliases, placeholders or defaults repeat a large value too often"
            raise LimitError("The config expands too far to check", at.label, help)
        budget.units -= units


def spend_on_text(text: str, at: Span, *, is_new: bool = False) -> None:
    """Charge for scanning text. New text may cost more: it is stored and searched for passwords."""
    if len(text) > _FREE_TEXT_LENGTH:
        width = 4 if is_new and not text.isascii() else 1
        spend(len(text) * (COST_TO_SEARCH if is_new and may_hold_secret_place(text) else width), at)


def note_input(name: Hashable, length: int) -> None:
    """Enlarge the budget for a file or variable that the config reads. Each name counts once."""
    if (budget := current()) and name not in budget.inputs.names:
        budget.inputs.names.add(name)
        budget.inputs.length += length
        budget.units += length * _UNITS_PER_INPUT_CHARACTER


@contextmanager
def reading(reader: str, text: str, units: int, at: Span) -> Iterator[None]:
    """Charge `units` for a `with` block in which `reader` parses `text` into values.

    Each reader, such as the `json` resolver, may parse as many characters as the whole input has
    free of charge. The values that it makes from those characters are free too.
    """
    budget = current()
    if budget is None or budget.read_by[reader] + len(text) > budget.inputs.length:
        spend(units, at)
        yield
        return
    budget.read_by[reader] += len(text)
    before = budget.units
    budget.units += len(text) * COST_TO_MAKE
    try:
        yield
    finally:
        budget.units = min(budget.units, before)


def is_done(key: Hashable) -> bool:
    """Return whether `once` has a cached result for the key."""
    budget = current()
    return budget is not None and key in budget.results


def once(key: Hashable, compute: Callable[[], T], failure: type[Exception]) -> T:
    """Call `compute` once per key and budget. Later calls repeat its result or its `failure`."""
    budget = current()
    if budget is None:
        return compute()
    if key not in budget.results:
        try:
            budget.results[key] = compute()
        except failure as error:
            budget.results[key] = error
    result = budget.results[key]
    if isinstance(result, failure):
        raise result.with_traceback(None)
    return cast(T, result)
