"""Formatted text that is built from parts, so that no value can turn into formatting."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from configlens.core.messages import escape_controls
from configlens.core.spans import Span
from configlens.schema.documents import uri_of

# Inside a word, an underscore is no emphasis, and escaping it reads badly in Neovim.
_ACTIVE = re.compile(r"[\\`*\[\]<>|~&]|(?<![^\W_])_|_(?![^\W_])|\$(?=\()|^[#+=-]")
_LINKS_ITSELF = re.compile(r"://|www\.|@")


@dataclass(frozen=True, slots=True)
class Code:
    text: str


@dataclass(frozen=True, slots=True)
class Strong:
    text: str


@dataclass(frozen=True, slots=True)
class Link:
    file: str
    line: int | None = None

    @classmethod
    def to(cls, span: Span) -> "Link":
        return cls(span.file, span.line)

    @property
    def text(self) -> str:
        name = os.path.basename(self.file)
        return f"{name}:{self.line}" if self.line else name


Inline: TypeAlias = str | Code | Strong | Link
Line: TypeAlias = list[Inline]


@dataclass(frozen=True, slots=True)
class Listing:
    lines: Sequence[str]


@dataclass(frozen=True, slots=True)
class Table:
    """The first row is the heading."""

    rows: Sequence[Sequence[Line]]


Block: TypeAlias = Line | Listing | Table


def dotted(phrases: Iterable[Line]) -> Line:
    """Phrases in a row, with a dot between them."""
    line: Line = []
    for phrase in filter(None, phrases):
        line += [" · ", *phrase] if line else phrase
    return line


def prose(text: str) -> Line:
    """Foreign text such as a description. Only its `code spans` are kept as formatting."""
    pieces = re.split(r"`([^`]+)`", " ".join(text.split()))
    return [Code(piece) if index % 2 else piece for index, piece in enumerate(pieces) if piece]


def to_markdown(blocks: Sequence[Block]) -> str:
    text = ""
    for before, block in zip([None, *blocks], blocks, strict=False):
        if before is not None:
            text += "  \n" if isinstance(before, list) and isinstance(block, list) else "\n\n"
        match block:
            case Listing(lines):
                fence = _longer_fence("\n".join(lines), 3)
                text += "\n".join([f"{fence}yaml", *lines, fence])
            case Table(rows):
                cells = [[_markdown(cell, in_table=True) for cell in row] for row in rows]
                cells.insert(1, [":--"] * len(cells[0]))
                text += "\n".join(f"| {' | '.join(row)} |" for row in cells)
            case _:
                text += _markdown(block)
    return text


def to_text(blocks: Sequence[Block]) -> str:
    lines: list[str] = []
    for block in blocks:
        match block:
            case Listing(listed):
                lines += [f"  {line}" for line in listed]
            case Table(rows):
                cells = [[_plain(cell) for cell in row] for row in rows]
                widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
                lines += [f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in cells]
            case _:
                lines.append(_plain(block))
    return "\n".join(lines)


def _plain(line: Line) -> str:
    return escape_controls("".join(part if isinstance(part, str) else part.text for part in line))


def _markdown(line: Line, *, in_table: bool = False) -> str:
    written: list[str] = []
    for part in line:
        match part:
            case Code(text):
                written.append(_code(text).replace("|", "\\|") if in_table else _code(text))
            case Strong(text):
                written.append(
                    f"**{_code(text) if _LINKS_ITSELF.search(text) else _escape(text)}**"
                )
            case Link(file, number) if os.path.isabs(file):
                target = uri_of(file) + (f"#L{number}" if number else "")
                written.append(f"[{_escape(part.text)}]({target})")
            case Link():
                written.append(_escape(part.text))
            case _:
                written.append(_escape(part))
    return "".join(written)


def _code(text: str) -> str:
    fence = _longer_fence(text, 1)
    padding = " " if "`" in text or not text else ""
    return f"{fence}{padding}{escape_controls(text)}{padding}{fence}"


def _escape(text: str) -> str:
    return _ACTIVE.sub(lambda match: f"\\{match.group()}", escape_controls(text))


def _longer_fence(text: str, at_least: int) -> str:
    return "`" * max([at_least, *(len(run) + 1 for run in re.findall("`+", text))])
