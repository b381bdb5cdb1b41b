"""The record for a completion item, and the filter for the names that match what is typed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from configlens.ide.markup import Block


class Kind(Enum):
    """What a completion item inserts. The editor chooses an icon by it."""

    KEY = auto()
    VALUE = auto()
    RESOLVER = auto()
    OPTION = auto()
    REFERENCE = auto()
    VARIABLE = auto()
    FILE = auto()
    FOLDER = auto()


@dataclass(frozen=True, slots=True)
class Item:
    """A completion that replaces `start` to `end` with `text`, then the cursor, then `after`."""

    label: str
    kind: Kind
    start: int
    end: int
    text: str
    after: str = ""
    detail: str = ""
    documentation: Sequence[Block] = ()
    # The editor filters by this text instead of the label, if it is given.
    filter_text: str | None = None
    # If the previous entry lacks its comma, this is the offset at which to insert one.
    comma_at: int | None = None
    is_deprecated: bool = False


def matching(typed: str, names: Iterable[str]) -> Iterator[str]:
    """Yield the names that start with `typed`, then those that contain its letters in order.

    Case is ignored. This is how editors filter too.
    """
    typed = typed.lower()
    others: list[tuple[str, str]] = []
    for name in names:
        folded = name.lower()
        if folded.startswith(typed):
            yield name
        else:
            others.append((name, folded))
    for name, folded in others:
        letters = iter(folded)
        if all(letter in letters for letter in typed):
            yield name
