"""Finds the insertion point at the cursor in block-style YAML.

It reads the indentation of the text, because a half-typed line is not in the syntax tree.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from configlens.core.paths import Path, Step
from configlens.core.text import SourceText
from configlens.ide.completion.insertion_point import Comment, InsertionPoint, Syntax, written_keys
from configlens.ide.completion.locate_in_brackets import QUOTED, locate_in_flow_yaml, unquoted
from configlens.syntax.cursor import find
from configlens.syntax.tree import Document, Mapping, Sequence

_INDENT = re.compile(r"\ufeff?[ \t]*")
_DASH = re.compile(r"-(?:[ \t]+|(?=[\r\n])|\Z)")
_PROPERTIES = re.compile(r"(?:[&!]\S*(?:[ \t]+|(?=[\r\n])))*")
_KEY = re.compile(
    rf"""(?P<name>{QUOTED}|[^\s"'\[{{#|>](?:[^\r\n:#]|:(?=\S)|(?<=\S)#)*+)[ \t]*:(?!\S)[ \t]*"""
)
_STRING = re.compile(QUOTED)
_COMMENT = re.compile(r"(?<![^\s\ufeff])#")
_DOCUMENT_MARKER = re.compile(r"(?:---|\.\.\.)(?!\S)|%")


@dataclass(frozen=True, slots=True)
class _Opener:
    """A `key:` or a `-` that introduces a value. For a `-`, `name` is None."""

    column: int
    name: str | None
    start: int
    # The opener ends where its value starts.
    end: int


def locate_in_block_yaml(
    text: SourceText, document: Document, offset: int
) -> InsertionPoint | Comment | None:
    """Return the insertion point or comment at `offset`, or None if nothing can be inserted."""
    content = text.content
    number, column = text.position(offset)
    line_start = offset - column
    line_end = line_start + len(text.line(number))
    first = min(_skip(_INDENT, content, line_start), offset)
    if _DOCUMENT_MARKER.match(content, line_start):
        return None
    if document.body_start < offset and content.startswith(("[", "{"), document.body_start):
        return locate_in_flow_yaml(text, document, offset, document.body_start, ())
    openers = [
        opener
        for opener in _openers(content, line_start)
        if opener.start + len(content[opener.start : opener.end].rstrip()) <= offset
    ]
    is_item = bool(openers) and openers[0].name is None
    path, index, continued_at = _ancestry(
        content, document, line_start, _column(content, first), is_item
    )
    if continued_at is not None and content[continued_at] in "[{":
        return locate_in_flow_yaml(text, document, offset, continued_at, path)
    if continued_at is not None:
        if content[continued_at] not in "|>\"'" and (
            mark := _COMMENT.search(content, first, offset)
        ):
            return Comment(mark.start())
        return InsertionPoint(Syntax.BLOCK, path, offset, offset, string=(first, line_end))
    steps = (*path, *_steps(openers, index))
    start = min(openers[-1].end, offset) if openers else first
    if content.startswith(("[", "{"), start) and start < offset:
        return locate_in_flow_yaml(text, document, offset, start, steps)
    last = openers[-1] if openers else None
    return _point_on_line(content, document, steps, last, start, offset, line_end)


def _point_on_line(
    content: str,
    document: Document,
    path: Path,
    last: _Opener | None,
    start: int,
    offset: int,
    line_end: int,
) -> InsertionPoint | Comment | None:
    """Return the insertion point in the text from `start`, which follows the opener `last`."""
    quote = content[start] if start < offset and content[start] in "\"'" else ""
    closed = _STRING.match(content, start) if quote else None
    comment = _COMMENT.search(content, closed.end() if closed else start, line_end)
    if comment and comment.start() < offset and (closed or not quote):
        return Comment(comment.start())
    if (start < offset and content[start] in "|>*&!") or (closed and closed.end() < offset):
        return None
    is_after_key = last is not None and last.name is not None
    key = None if is_after_key else _KEY.match(content, start)
    if key:
        end = start + len(key["name"].rstrip())
    elif closed:
        end = closed.end()
    else:
        end = start + len(content[start : comment.start() if comment else line_end].rstrip())
    end = max(end, offset)
    typed = content[start + len(quote) : min(offset, end - 1) if closed else offset]
    point = InsertionPoint(
        Syntax.BLOCK, path, start, end, typed, quote, column=_column(content, start)
    )
    found = find(document.written, path)
    node = found[1] if found else None
    if not key:
        string = (start + len(quote), end - 1 if closed else end)
        needs_space = last is not None and content[start - 1] not in " \t"
        point = replace(point, string=string, takes_value=last is not None, needs_space=needs_space)
    if last and is_after_key:
        is_free = not quote and not isinstance(node, Mapping | Sequence)
        return replace(
            point, takes_key=is_free, takes_item=is_free, needs_line=True, column=last.column
        )
    if isinstance(node, Mapping) and node.pairs and not key:
        sibling = _column(content, node.pairs[0].key.start)
        if sibling != point.column and not point.needs_space:
            return replace(point, takes_value=False)
    return replace(
        point,
        takes_key=not isinstance(node, Sequence),
        takes_item=not (key or quote or isinstance(node, Mapping)),
        has_separator=key is not None,
        present=written_keys(document, path, offset),
        column=point.column + point.needs_space,
    )


def _ancestry(
    content: str, document: Document, line_start: int, column: int, is_item: bool
) -> tuple[Path, int, int | None]:
    """Work out where a line belongs from the less indented lines above it.

    Return the path that the line is under, the number of items above it in that list, and, if the
    line continues a scalar or a bracketed collection, the offset where that starts.
    """
    top = min(document.body_start, line_start)
    lines: list[tuple[list[_Opener], int, int | None]] = []
    below = line_start
    while True:
        above = _line_above(content, top, below, column, is_item)
        openers = [] if above is None else _openers(content, above)
        parents = [
            opener
            for opener in openers
            if opener.column < column
            or (is_item and opener.column == column and opener.name is not None)
        ]
        index = 0
        if is_item:
            since = max(top - 1, 0) if above is None else above
            index = len(_items_at(column).findall(content[since:below]))
            index += any(opener.column == column and opener.name is None for opener in openers)
        value = None
        if above is not None and len(parents) == len(openers):
            value_start = openers[-1].end if openers else _skip(_INDENT, content, above)
            value = None if content[value_start] in "#\r\n" else value_start
        lines.append((parents, index, value))
        if above is None:
            break
        below, column = above, _column(content, _skip(_INDENT, content, above))
        is_item = bool(openers) and openers[0].name is None
    path: Path = ()
    index = 0
    for parents, following, value in reversed(lines):
        path, index = (*path, *_steps(parents, index)), following
        if value is not None:
            return path, 0, value
    return path, index, None


def _line_above(content: str, top: int, below: int, column: int, is_item: bool) -> int | None:
    """Return the start of the nearest line above that is less indented.

    For a list item, a line at the same column counts too, as a list may be level with its key.
    """
    if not column and not is_item:
        return None
    line, last_line = _parent_line_patterns(column, is_item)
    found = last_line.match(content, top, below)
    return found.end() if found else top if line.match(content, top, below) else None


@lru_cache(maxsize=64)
def _parent_line_patterns(column: int, is_item: bool) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Return a pattern for a possible parent line, and one that finds the last such line."""
    less = [rf" {{0,{column - 1}}}[^\s#]"] if column else []
    level = [rf" {{{column}}}(?!-\s)[^\s#]"] if is_item else []
    line = "|".join((*less, *level))
    return re.compile(line), re.compile(rf"(?s:.*)\n(?={line})")


@lru_cache(maxsize=64)
def _items_at(column: int) -> re.Pattern[str]:
    return re.compile(rf"^\ufeff? {{{column}}}-(?!\S)", re.MULTILINE)


def _openers(content: str, line_start: int) -> list[_Opener]:
    """Return the dashes and the key with which a line starts."""
    openers: list[_Opener] = []
    offset = _skip(_INDENT, content, line_start)
    while dash := _DASH.match(content, offset):
        end = _skip(_PROPERTIES, content, dash.end())
        openers.append(_Opener(_column(content, offset), None, offset, end))
        offset = end
    if key := _KEY.match(content, offset):
        end = _skip(_PROPERTIES, content, key.end())
        openers.append(
            _Opener(_column(content, offset), unquoted(key["name"].rstrip()), offset, end)
        )
    return openers


def _steps(openers: list[_Opener], index: int) -> list[Step]:
    """Turn a line's openers into path steps.

    A dash that starts the line gets `index`. Any later dash starts a new list, so it gets 0.
    """
    return [
        opener.name if opener.name is not None else 0 if position else index
        for position, opener in enumerate(openers)
    ]


def _column(content: str, offset: int) -> int:
    start = content.rfind("\n", 0, offset) + 1
    return offset - start - (offset > 0 and content.startswith("\ufeff", start))


def _skip(pattern: re.Pattern[str], content: str, offset: int) -> int:
    match = pattern.match(content, offset)
    return match.end() if match else offset
