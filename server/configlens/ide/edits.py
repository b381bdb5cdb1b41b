"""Text edits, and helpers that make new text follow a file's indentation and line ends."""

import re
from dataclasses import dataclass

from configlens.core.spans import Span, span_in
from configlens.core.text import SourceText, line_end_of

_FIRST_INDENT = re.compile(r"^[^\s#-].*:[ \t]*\r?\n( +)[^\s#]", re.MULTILINE)
_SAMPLE_LENGTH = 5_000


@dataclass(frozen=True, slots=True)
class Edit:
    """A replacement of the text at `span` with `text`."""

    span: Span
    text: str


def insertion(text: SourceText, offset: int, new_text: str) -> Edit:
    """Return an edit that inserts `new_text` at `offset`, using the file's own line ends."""
    return Edit(span_in(text, offset, offset), new_text.replace("\n", line_end_of(text.content)))


def new_lines(text: SourceText, offset: int, lines: list[str]) -> Edit:
    """Return an edit that inserts whole lines.

    `offset` is the start of a line, or the end of a file, which may lack its final line end.
    """
    lead = "\n" if offset > line_bounds(text, offset)[0] else ""
    return insertion(text, offset, lead + "".join(f"{line}\n" for line in lines))


def indent_unit_of(content: str) -> int:
    """Return the number of spaces by which a YAML file indents one level."""
    indented = _FIRST_INDENT.search(content[:_SAMPLE_LENGTH])
    return len(indented[1]) if indented else 2


def line_bounds(text: SourceText, offset: int) -> tuple[int, int]:
    """Return the start and end of the line at `offset`, without line end or byte order mark."""
    number = text.position(offset)[0]
    start, line = text.line_starts[number], text.line(number)
    return start + line.startswith("\ufeff"), start + len(line)


def indent_at(text: SourceText, offset: int) -> str:
    """Return the leading whitespace of the line at `offset`."""
    line = text.content[slice(*line_bounds(text, offset))]
    return line[: len(line) - len(line.lstrip(" \t"))]
