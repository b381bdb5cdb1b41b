"""Describes what can be inserted at the cursor, in terms that all file formats share."""

from bisect import bisect_right
from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum, auto

from configlens.core.paths import Path
from configlens.syntax.cursor import find
from configlens.syntax.tree import Document, Mapping


class Syntax(Enum):
    """The syntax in force at the cursor. `BLOCK` and `FLOW` are the two styles of YAML."""

    BLOCK = auto()
    FLOW = auto()
    JSON = auto()
    TOML = auto()
    TOML_HEADER = auto()
    DOTENV = auto()


@dataclass(frozen=True, slots=True)
class InsertionPoint:
    """A range, `start` to `end`, where the value at `path` or one of its keys can be written."""

    syntax: Syntax
    path: Path
    start: int
    end: int
    # `typed` is the text before the cursor, and `quote` is its opening quote, if it has one.
    typed: str = ""
    quote: str = ""
    takes_key: bool = False
    takes_value: bool = False
    # This is true if a new list item, `- `, may start here.
    takes_item: bool = False
    # These keys are already written in the mapping.
    present: Collection[str] = ()
    # This is true if the key that is being typed already has its `:` or `=`.
    has_separator: bool = False
    # In block YAML, this is the column of a key written here. If the key needs a new line, it is
    # the column of its parent.
    column: int = 0
    needs_line: bool = False
    needs_space: bool = False
    # Between brackets, `comma_at` is where the previous entry lacks a comma, and `needs_comma`
    # says that one must follow the new entry.
    comma_at: int | None = None
    needs_comma: bool = False
    # In TOML, no header can start here: the key is dotted, or is in an inline table.
    is_inline: bool = False
    # This range of the line holds the value's text, which may contain placeholders.
    string: tuple[int, int] | None = None


@dataclass(frozen=True, slots=True)
class Comment:
    """The comment that the cursor is in, which begins at `start`."""

    start: int


def written_keys(document: Document, path: Path, offset: int) -> set[str]:
    """Return the keys that are written in the mapping at `path`.

    The key at `offset` is left out, and so are keys merged in by `<<`, which may be overridden.
    """
    found = find(document.written, path)
    if found is None or not isinstance(found[1], Mapping):
        return set()
    mapping = found[1]
    index = bisect_right(mapping.pairs, offset, key=lambda pair: pair.key.start) - 1
    is_on_key = index >= 0 and mapping.pairs[index].key.covers(offset)
    return mapping.entries.keys() - ({mapping.pairs[index].name} if is_on_key else set())
