"""A change to the text of a file, and the file's own habits, which new text follows."""

import re
from dataclasses import dataclass

from configlens.core.spans import Span, span_in
from configlens.core.text import SourceText

_FIRST_INDENT = re.compile(r"^[^\s#-].*:[ \t]*\r?\n( +)[^\s#]", re.MULTILINE)
_LINE_END = re.compile(r"\r\n?|\n")
_SAMPLE_LENGTH = 5_000


@dataclass(frozen=True, slots=True)
class Edit:
    span: Span
    text: str


def insertion(text: SourceText, offset: int, written: str) -> Edit:
    """Its line ends become the file's."""
    return Edit(span_in(text, offset, offset), written.replace("\n", line_end_of(text.content)))


def new_lines(text: SourceText, offset: int, lines: list[str]) -> Edit:
    """At the start of a line, or at the end of a file that may lack its last line end."""
    lead = "\n" if offset > line_bounds(text, offset)[0] else ""
    return insertion(text, offset, lead + "".join(f"{line}\n" for line in lines))


def line_end_of(content: str) -> str:
    first = _LINE_END.search(content)
    return first.group() if first else "\n"


def indent_unit_of(content: str) -> int:
    """How far a YAML file indents a level."""
    indented = _FIRST_INDENT.search(content[:_SAMPLE_LENGTH])
    return len(indented[1]) if indented else 2


def line_bounds(text: SourceText, offset: int) -> tuple[int, int]:
    """Of the line at `offset`, less its line end and a byte order mark."""
    number = text.position(offset)[0]
    start, line = text.line_starts[number], text.line(number)
    return start + line.startswith("\ufeff"), start + len(line)


def indent_at(text: SourceText, offset: int) -> str:
    line = text.content[slice(*line_bounds(text, offset))]
    return line[: len(line) - len(line.lstrip(" \t"))]
