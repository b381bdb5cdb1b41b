"""Finds where the entries of a YAML block start, by indentation alone.

This is only a guess. The parser confirms it by accepting each entry on its own.
"""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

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
    heads = list(_entry_start_pattern(len(first[1])).finditer(f"\n{content}", first.start()))
    indents = Counter(len(head[1]) for head in heads)
    if not indents:
        return None
    indent = indents.most_common(1)[0][0]
    starts = [head.start() for head in heads if len(head[1]) <= indent]
    if starts[0] != first.start():
        starts.insert(0, first.start())
    for start in starts:
        if DASH.match(content, start):
            return Outline(True, indent, [*starts, len(content)])
        if KEY.match(content, start):
            # A list may stand at the indentation of its key.
            later = [offset for offset in starts[1:] if not DASH.match(content, offset)]
            return Outline(False, indent, [starts[0], *later, len(content)])
    return None


def indent_of(content: str) -> int:
    """Return the indentation of the first line that is neither blank nor a comment."""
    first = _CONTENT_LINE.search(content)
    return len(first[1]) if first else 0


@lru_cache(maxsize=64)
def _entry_start_pattern(indent: int) -> re.Pattern[str]:
    """Match lines indented by at most `indent`, unless they can only continue an earlier line."""
    return re.compile(rf"\n( {{0,{indent}}}+)(?![\s#\]}}]|:\s|\Z)")
