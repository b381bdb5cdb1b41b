"""The bound on work that a small input can multiply.

Reading an input once is always allowed. What aliases, references, resolvers, defaults and
documents repeat beyond that is paid for from an `Allowance`, before it is done. Work is counted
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
from configlens.syntax.cursor import label_of
from configlens.syntax.tree import Node

T = TypeVar("T")

# The units for making a value, for passing over one, and for evaluating a placeholder.
TO_MAKE = 150
TO_VISIT = 100
TO_EVALUATE = 1_500
# For searching a character for a password.
TO_SEARCH = 10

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


class Allowance:
    """For all the documents of one config in one environment, or for one question about them."""

    def __init__(self, inputs: Inputs, *, is_reserve: bool = False) -> None:
        share = _RESERVE if is_reserve else 1
        self.units = int(limits.REPEATED_WORK * share) + inputs.length * _FOR_A_CHARACTER_OF_INPUT
        self.pattern_seconds = limits.PATTERN_SECONDS * share
        self.documents = self.overruns = 0
        self.inputs = inputs
        self.read_by: Counter[str] = Counter()
        self.results: dict[Hashable, Any] = {}
        self._tokens: list[Token[Allowance | None]] = []

    def __enter__(self) -> None:
        self._tokens.append(_current.set(self))

    def __exit__(self, *_: object) -> None:
        _current.reset(self._tokens.pop())

    def note_overrun(self) -> None:
        self.overruns += 1
        self.units = max(self.units, int(limits.REPEATED_WORK * _RESERVE))
        self.pattern_seconds = max(self.pattern_seconds, limits.PATTERN_SECONDS * _RESERVE)


_current: ContextVar[Allowance | None] = ContextVar("allowance", default=None)
current = _current.get


def spend(units: int, at: Node) -> None:
    """Raises `LimitError`. What is refused is not charged."""
    if allowance := current():
        if units > allowance.units:
            help = "its aliases, placeholders or defaults repeat a large value too often"
            raise LimitError("The config expands too far to check", label_of(None, at), help)
        allowance.units -= units


def spend_on_text(text: str, at: Node, *, is_new: bool = False) -> None:
    """For passing over it. A new one is also kept, and searched for passwords."""
    if len(text) > _SHORT:
        width = 4 if is_new and not text.isascii() else 1
        spend(len(text) * (TO_SEARCH if is_new and may_hold_password(text) else width), at)


def note_input(name: Hashable, length: int) -> None:
    """A file or a variable is input, like the config's own text."""
    if (allowance := current()) and name not in allowance.inputs.names:
        allowance.inputs.names.add(name)
        allowance.inputs.length += length
        allowance.units += length * _FOR_A_CHARACTER_OF_INPUT


@contextmanager
def reading(reader: str, text: str, units: int, at: Node) -> Iterator[None]:
    """Wraps making values from `text`. Each reader may read as much as all the input for free."""
    allowance = current()
    if allowance is None or allowance.read_by[reader] + len(text) > allowance.inputs.length:
        spend(units, at)
        yield
        return
    allowance.read_by[reader] += len(text)
    before = allowance.units
    allowance.units += len(text) * TO_MAKE
    try:
        yield
    finally:
        allowance.units = min(allowance.units, before)


def is_done(key: Hashable) -> bool:
    allowance = current()
    return allowance is not None and key in allowance.results


def once(key: Hashable, compute: Callable[[], T], failure: type[Exception]) -> T:
    """Gives the same result for the same key, or raises the same `failure`."""
    allowance = current()
    if allowance is None:
        return compute()
    if key not in allowance.results:
        try:
            allowance.results[key] = compute()
        except failure as error:
            allowance.results[key] = error
    result = allowance.results[key]
    if isinstance(result, failure):
        raise result.with_traceback(None)
    return cast(T, result)
