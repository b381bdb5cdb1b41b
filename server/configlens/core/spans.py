"""Ranges of text in a file.

A span counts from the start of its fragment and not of its file. So when an edit moves unchanged
text, its nodes can be reused by updating one offset.
"""

from dataclasses import dataclass

from configlens.core.text import SourceText


@dataclass(slots=True, eq=False)
class Fragment:
    """A stretch of a file's text that was parsed as one unit, and starts at `offset`.

    `text` and `offset` are the only fields of a tree that ever change: parsing a new version of a
    file moves the fragments that it reuses, and with them every span inside them.
    """

    text: SourceText
    offset: int
    content: str


@dataclass(slots=True, eq=False)
class Span:
    """A range of characters in a file.

    `low` and `high` count from the start of the fragment, `start` and `end` from that of the file.
    """

    fragment: Fragment
    low: int
    high: int

    @property
    def text(self) -> SourceText:
        return self.fragment.text

    @property
    def file(self) -> str:
        return self.fragment.text.file

    @property
    def start(self) -> int:
        return self.fragment.offset + self.low

    @property
    def end(self) -> int:
        return self.fragment.offset + self.high

    @property
    def place(self) -> tuple[str, int, int]:
        """Return the file, start and end, by which spans can be compared and sorted."""
        return self.file, self.start, self.end

    @property
    def written(self) -> str:
        """Return the source text that the span covers."""
        return self.fragment.content[self.low : self.high]

    @property
    def line(self) -> int:
        """Return the number of the span's first line, counting from 1."""
        return self.text.position(self.start)[0] + 1

    @property
    def label(self) -> "Span":
        """Return the span to underline for this one. Collections override it with a short one."""
        return self

    def covers(self, offset: int) -> bool:
        """Return whether a cursor at `offset` is on the span or just after it."""
        return self.start <= offset <= self.end


def span_in(text: SourceText, start: int, end: int) -> Span:
    """Make a span from offsets that count from the start of the file."""
    return Span(Fragment(text, 0, text.content), start, end)


def start_of_file(file: str) -> Span:
    """Make a span that stands for a whole file, which need not be read."""
    return span_in(SourceText(file, ""), 0, 0)
