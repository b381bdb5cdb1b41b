"""Finds the insertion point at the cursor in dotenv and TOML, which have `name = value` lines."""

import re

from configlens.core.paths import Path
from configlens.ide.completion.insertion_point import Comment, InsertionPoint, Syntax, written_keys
from configlens.ide.completion.locate_in_brackets import QUOTED, unquoted
from configlens.syntax.cursor import cursor_at
from configlens.syntax.parsed_file import ParsedFile

_ASSIGNMENT = re.compile(
    r"\ufeff?[ \t]*(?:export[ \t]+)?(?P<name>[\w.-]*)(?:[ \t]*(?P<equals>=)[ \t]*"
    rf"""(?P<value>(?P<closed>{QUOTED})|(?:[^\s#]|(?<=\S)#|[ \t]+(?=[^\s#]))*))?"""
)
_BEFORE_COMMENT = re.compile(rf"(?:{QUOTED}|[^#]|(?<=[^\s\ufeff])#)*+(?=#)")
_HEADER = re.compile(r"^[ \t]*\[(\[?)([\w.\"' \t-]+)\]\]?[ \t]*(?:#.*)?\r?$", re.MULTILINE)
_STEP = re.compile(rf"{QUOTED}|[\w-]+")
_NAME = re.compile(r"^[ \t]*([\w-]+)[ \t]*=", re.MULTILINE)
_NOT_STRUCTURE = re.compile(rf"{QUOTED}|#.*")


def locate_in_assignments(
    parsed: ParsedFile, offset: int, syntax: Syntax
) -> InsertionPoint | Comment | None:
    """Return the insertion point or comment at `offset`, or None if nothing can be inserted."""
    content = parsed.text.content
    number, column = parsed.text.position(offset)
    start = offset - column
    end = start + len(parsed.text.line(number))
    cursor = cursor_at(parsed, offset) if syntax is Syntax.DOTENV else None
    if cursor and cursor.path and cursor.span.start < start:
        return InsertionPoint(syntax, cursor.path, offset, offset, string=(start, end))
    code = _BEFORE_COMMENT.match(content, start, end)
    if code and code.end() < offset:
        return Comment(code.end())
    line = _ASSIGNMENT.match(content, start, end)
    table = (
        _table(content, start, end)
        if syntax is Syntax.TOML
        else ((), written_keys(parsed.documents[0], (), offset))
    )
    if line is None or table is None:
        return None
    path, present = table
    if line.start("name") <= offset <= line.end("name"):
        return InsertionPoint(
            syntax,
            path,
            *line.span("name"),
            content[line.start("name") : offset],
            takes_key=True,
            present=present,
            has_separator=bool(line["equals"]),
        )
    if not line["equals"] or offset < line.end("equals") or offset > line.end():
        return None
    low, high = min(line.start("value"), offset), line.end()
    quote = content[low] if low < offset and content[low] in "\"'" else ""
    string = (low + len(quote), high - bool(line["closed"]))
    typed = content[string[0] : min(offset, string[1])]
    path = (*path, line["name"])
    return InsertionPoint(syntax, path, low, high, typed, quote, takes_value=True, string=string)


def _table(content: str, start: int, end: int) -> tuple[Path, set[str]] | None:
    """Return the path of the TOML table that a line is in, and the table's other keys.

    Return None if the line is inside a multi-line array.
    """
    path: Path = ()
    lengths: dict[Path, int] = {}
    top = 0
    for header in _HEADER.finditer(content, 0, start):
        path, top = (), header.end()
        steps = _STEP.findall(header[2])
        for position, step in enumerate(steps, 1):
            path = (*path, unquoted(step))
            if header[1] and position == len(steps):
                lengths[path] = lengths.get(path, 0) + 1
            if path in lengths:
                path = (*path, lengths[path] - 1)
    above = _NOT_STRUCTURE.sub("", content[top:start])
    if above.count("[") > above.count("]"):
        return None
    following = _HEADER.search(content, end)
    below = content[end : following.start() if following else None]
    return path, set(_NAME.findall(above + below))
