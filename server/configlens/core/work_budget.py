"""The bound on work that a small input can multiply.

Reading an input once is always allowed. What aliases, references, resolvers, defaults and
documents repeat beyond that is paid for from an `WorkBudget`, before it is done. Work is counted
and not timed, so every machine stops at the same place. A unit is about ten nanoseconds.

The allowance is that of the innermost `with` on this thread, because every stage draws on it and
some, such as the coercers, are shared by all configs. Outside a `with` nothing is counted.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, Token
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from configlens.core import limits
from configlens.core.findings import LimitError
from configlens.core.redaction import may_hold_password
from configlens.core.spans import Span

T = TypeVar("T")

# The units for making a value, for passing over one, and for evaluating a placeholder.
COST_TO_MAKE = 150
COST_TO_VISIT = 100
COST_TO_EVALUATE = 1_500
# For searching a character for a password.
COST_TO_SEARCH = 10

_FOR_A_CHARACTER_OF_INPUT = 20
# A shorter text costs less than the placeholder that gives it.
_SHORT = 200
# After a limit was passed, this share is there for the documents and environments that follow.
_RESERVE = 0.02


@dataclass(slots=True)
class Inputs:
    """The config's own text, and the files and variables that it has read so far."""

    length: int = 0
    names: set[Hashable] = field(default_factory=set)


class WorkBudget:
    """For all the documents of one config in one environment, or for one question about them."""

    def __init__(self, inputs: Inputs, *, is_reserve: bool = False) -> None:
        share = _RESERVE if is_reserve else 1
        self.units = int(limits.REPEATED_WORK * share) + inputs.length * _FOR_A_CHARACTER_OF_INPUT
        self.pattern_seconds = limits.PATTERN_SECONDS * share
        self.documents = self.times_exceeded = 0
        self.inputs = inputs
        self.read_by: Counter[str] = Counter()
        self.results: dict[Hashable, Any] = {}
        self._tokens: list[Token[WorkBudget | None]] = []

    def __enter__(self) -> None:
        self._tokens.append(_current.set(self))

    def __exit__(self, *_: object) -> None:
        _current.reset(self._tokens.pop())

    def note_exceeded(self) -> None:
        self.times_exceeded += 1
        self.units = max(self.units, int(limits.REPEATED_WORK * _RESERVE))
        self.pattern_seconds = max(self.pattern_seconds, limits.PATTERN_SECONDS * _RESERVE)


_current: ContextVar[WorkBudget | None] = ContextVar("allowance", default=None)
current = _current.get


def spend(units: int, at: Span) -> None:
    """Raises `LimitError`. What is refused is not charged."""
    if budget := current():
        if units > budget.units:
            help = "its aliases, placeholders or defaults repeat a large value too often"
            raise LimitError("The config expands too far to check", at.label, help)
        budget.units -= units


def spend_on_text(text: str, at: Span, *, is_new: bool = False) -> None:
    """For passing over it. A new one is also kept, and searched for passwords."""
    if len(text) > _SHORT:
        width = 4 if is_new and not text.isascii() else 1
        spend(len(text) * (COST_TO_SEARCH if is_new and may_hold_password(text) else width), at)


def note_input(name: Hashable, length: int) -> None:
    """A file or a variable is input, like the config's own text."""
    if (budget := current()) and name not in budget.inputs.names:
        budget.inputs.names.add(name)
        budget.inputs.length += length
        budget.units += length * _FOR_A_CHARACTER_OF_INPUT


@contextmanager
def reading(reader: str, text: str, units: int, at: Span) -> Iterator[None]:
    """Wraps making values from `text`. Each reader may read as much as all the input for free."""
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
    budget = current()
    return budget is not None and key in budget.results


def once(key: Hashable, compute: Callable[[], T], failure: type[Exception]) -> T:
    """Gives the same result for the same key, or raises the same `failure`."""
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
