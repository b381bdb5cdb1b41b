"""Finds the insertion point at the cursor in an env file, which has `NAME=value` lines."""

import re

from configlens.ide.completion.insertion_point import Comment, InsertionPoint, Syntax, written_keys
from configlens.ide.completion.locate_in_brackets import QUOTED
from configlens.syntax.cursor import cursor_at
from configlens.syntax.parsed_file import ParsedFile

_ASSIGNMENT = re.compile(
    r"\ufeff?[ \t]*(?:export[ \t]+)?(?P<name>[\w.-]*)(?:[ \t]*(?P<equals>=)[ \t]*"
    rf"""(?P<value>(?P<closed>{QUOTED})|(?:[^\s#]|(?<=\S)#|[ \t]+(?=[^\s#]))*))?"""
)
_BEFORE_COMMENT = re.compile(rf"(?:{QUOTED}|[^#]|(?<=[^\s\ufeff])#)*+(?=#)")


def locate_in_assignments(parsed: ParsedFile, offset: int) -> InsertionPoint | Comment | None:
    """Return the insertion point or comment at `offset`, or None if nothing can be inserted."""
    content, syntax = parsed.text.content, Syntax.DOTENV
    number, column = parsed.text.position(offset)
    start = offset - column
    end = start + len(parsed.text.line(number))
    cursor = cursor_at(parsed, offset)
    if cursor and cursor.path and cursor.span.start < start:
        return InsertionPoint(syntax, cursor.path, offset, offset, string=(start, end))
    code = _BEFORE_COMMENT.match(content, start, end)
    if code and code.end() < offset:
        return Comment(code.end())
    line = _ASSIGNMENT.match(content, start, end)
    if line is None:
        return None
    if line.start("name") <= offset <= line.end("name"):
        return InsertionPoint(
            syntax,
            (),
            *line.span("name"),
            content[line.start("name") : offset],
            takes_key=True,
            present=written_keys(parsed.documents[0], (), offset),
            has_separator=bool(line["equals"]),
        )
    if not line["equals"] or offset < line.end("equals") or offset > line.end():
        return None
    low, high = min(line.start("value"), offset), line.end()
    quote = content[low] if low < offset and content[low] in "\"'" else ""
    string = (low + len(quote), high - bool(line["closed"]))
    typed = content[string[0] : min(offset, string[1])]
    path = (line["name"],)
    return InsertionPoint(syntax, path, low, high, typed, quote, takes_value=True, string=string)
