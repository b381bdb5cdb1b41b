"""Finds where the entries of a YAML block start, by indentation alone.

This is only a guess. The parser confirms it by accepting each entry on its own.
"""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

KEY = re.compile(
    r""" *(?:"(?:[^"\\\n]|\\.)*"[ \t]*|'(?:[^'\n]|'')*'[ \t]*|[^\s#'"\[{|>](?:[^\n#]|(?<!\s)#)*?)"""
    r":(?=\s|\Z)"
)
DASH = re.compile(r" *-(?=\s|\Z)")
_CONTENT_LINE = re.compile(r"^( *+)(?=[ \t]*+[^\r\n#])", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Outline:
    """The shape of a block: its kind, its indentation and the bounds of its entries."""

    is_list: bool
    indent: int
    # Where each entry starts, then where the text ends. Leading comments are in no entry.
    bounds: list[int]


def outline(content: str) -> Outline | None:
    """Return the block's outline, or None if it does not look like a block mapping or list."""
    first = _CONTENT_LINE.search(content)
    if first is None or content[first.end()] in "[{|>":
        return None
    # With a line end in front, each match starts where its line does in `content`.
    text, start, indent = f"\n{content}", first.start(), len(first[1])
    if indent and _entry_start_pattern(indent - 1).search(text, start):
        indents = Counter(_entry_start_pattern(indent).findall(text, start))
        indent = len(indents.most_common(1)[0][0])
    heads = _entry_start_pattern(indent).finditer(text, start)
    if not (first_head := next(heads, None)):
        return None
    for line in chain((start, first_head.start()), (head.start() for head in heads)):
        is_list = DASH.match(content, line) is not None
        if is_list or KEY.match(content, line):
            # A list may stand at the indentation of its key.
            later = _entry_start_pattern(indent, with_dash=is_list).finditer(text, start + 1)
            return Outline(is_list, indent, [start, *map(re.Match.start, later), len(content)])
    return None


def indent_of(content: str) -> int:
    """Return the indentation of the first line that is neither blank nor a comment."""
    first = _CONTENT_LINE.search(content)
    return len(first[1]) if first else 0


@lru_cache(maxsize=64)
def _entry_start_pattern(indent: int, *, with_dash: bool = True) -> re.Pattern[str]:
    """Match lines indented by at most `indent`, unless they can only continue an earlier line."""
    dash = "" if with_dash else r"|-(?:\s|\Z)"
    return re.compile(rf"\n( {{0,{indent}}}+)(?![\s#\]}}]|:\s|\Z{dash})")
