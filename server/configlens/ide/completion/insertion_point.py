"""What can stand at the cursor, in terms that all formats share."""

from bisect import bisect_right
from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum, auto

from configlens.core.paths import Path
from configlens.syntax.cursor import find
from configlens.syntax.tree import Document, Mapping


class Syntax(Enum):
    BLOCK = auto()
    FLOW = auto()
    JSON = auto()
    TOML = auto()
    DOTENV = auto()


@dataclass(frozen=True, slots=True)
class Site:
    """The value at `path`, or one of its keys, may replace `start` to `end`."""

    syntax: Syntax
    path: Path
    start: int
    end: int
    # The text before the cursor, and the quote that it opens with.
    typed: str = ""
    quote: str = ""
    takes_key: bool = False
    takes_value: bool = False
    # A new `- ` may start here.
    takes_item: bool = False
    present: Collection[str] = ()
    # The key that is being typed already has its `:` or `=`.
    has_separator: bool = False
    # In block YAML: the column of a key here or, if it needs a new line, of its parent.
    column: int = 0
    needs_line: bool = False
    needs_space: bool = False
    # Between brackets: the commas that are missing before and after.
    comma_at: int | None = None
    needs_comma: bool = False
    # The text on this line that belongs to the value, where placeholders may be.
    string: tuple[int, int] | None = None


@dataclass(frozen=True, slots=True)
class Comment:
    start: int


def written_keys(document: Document, path: Path, offset: int) -> set[str]:
    """Not the key at `offset`, and not those from `<<`, which may be overridden."""
    found = find(document.written, path)
    if found is None or not isinstance(found[1], Mapping):
        return set()
    mapping = found[1]
    index = bisect_right(mapping.pairs, offset, key=lambda pair: pair.key.start) - 1
    is_on_key = index >= 0 and mapping.pairs[index].key.covers(offset)
    return mapping.entries.keys() - ({mapping.pairs[index].name} if is_on_key else set())
