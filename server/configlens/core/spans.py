"""Places in a file, kept so that unchanged text is reused when an edit moves it."""

from dataclasses import dataclass

from configlens.core.text import SourceText


@dataclass(slots=True, eq=False)
class Fragment:
    """A run of text that was parsed as one piece.

    `text` and `offset` are the only fields of a tree that ever change: parsing a new version
    of a file moves the fragments that it reuses, and with them every span inside them.
    """

    text: SourceText
    offset: int
    content: str


@dataclass(slots=True, eq=False)
class Span:
    """Characters `low` to `high` of a fragment; `start` and `end` count from the file's start."""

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
        return self.file, self.start, self.end

    @property
    def written(self) -> str:
        return self.fragment.content[self.low : self.high]

    @property
    def line(self) -> int:
        """The first line, counting from 1."""
        return self.text.position(self.start)[0] + 1

    @property
    def label(self) -> "Span":
        """A short span to underline for the whole of this one."""
        return self

    def covers(self, offset: int) -> bool:
        """Whether a cursor at `offset` is on the span or just after it."""
        return self.start <= offset <= self.end


def span_in(text: SourceText, start: int, end: int) -> Span:
    return Span(Fragment(text, 0, text.content), start, end)
