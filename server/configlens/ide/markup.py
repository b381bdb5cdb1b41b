"""Formatted text, built from typed parts so that no value can be mistaken for Markdown."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from configlens.core.messages import escape_controls
from configlens.core.spans import Span
from configlens.schema.documents import uri_of

# These characters have a meaning in Markdown. An underscore inside a word is left alone, because
# it does not start emphasis and its escape reads badly in Neovim.
_MARKDOWN_SYNTAX = re.compile(r"[\\`*\[\]<>|~&]|(?<![^\W_])_|_(?![^\W_])|\$(?=\()|^[#+=-]")
# A renderer may turn text that contains one of these into a link.
_AUTOLINK = re.compile(r"://|www\.|@")


@dataclass(frozen=True, slots=True)
class Code:
    """Text that is shown as inline code."""

    text: str


@dataclass(frozen=True, slots=True)
class Strong:
    """Text that is shown in bold."""

    text: str


@dataclass(frozen=True, slots=True)
class Link:
    """A link to a file or to one of its lines, shown as `name:line`."""

    file: str
    line: int | None = None
    # The name to show in place of the file's own.
    name: str | None = None

    @classmethod
    def to(cls, span: Span, name: str | None = None) -> "Link":
        return cls(span.file, span.line, name)

    @property
    def text(self) -> str:
        name = self.name or os.path.basename(self.file)
        return f"{name}:{self.line}" if self.line else name


Inline: TypeAlias = str | Code | Strong | Link
Line: TypeAlias = list[Inline]


@dataclass(frozen=True, slots=True)
class Listing:
    """Lines that are shown as a code block."""

    lines: Sequence[str]
    language: str = "yaml"


@dataclass(frozen=True, slots=True)
class Table:
    """A table whose first row is the heading."""

    rows: Sequence[Sequence[Line]]


Block: TypeAlias = Line | Listing | Table


def dotted(phrases: Iterable[Line]) -> Line:
    """Join the non-empty phrases into one line, with a dot between them."""
    line: Line = []
    for phrase in filter(None, phrases):
        line += [" · ", *phrase] if line else phrase
    return line


def prose(text: str) -> Line:
    """Turn untrusted text, such as a description, into a line. Only `code spans` stay formatted."""
    pieces = re.split(r"`([^`]+)`", " ".join(text.split()))
    return [Code(piece) if index % 2 else piece for index, piece in enumerate(pieces) if piece]


def with_file_names(blocks: Iterable[Block], name_of: Callable[[str], str | None]) -> list[Block]:
    """Label each link by the name that `name_of` gives its file, if it gives one."""

    def named(line: Line) -> Line:
        return [
            replace(part, name=name_of(part.file) or part.name) if isinstance(part, Link) else part
            for part in line
        ]

    def named_block(block: Block) -> Block:
        if isinstance(block, Table):
            return Table([list(map(named, row)) for row in block.rows])
        return block if isinstance(block, Listing) else named(block)

    return list(map(named_block, blocks))


def for_terminal(blocks: Sequence[Block]) -> list[Block]:
    """Adapt blocks to an editor that highlights Markdown's source instead of rendering it.

    A table's columns would not line up there, and a link's hidden address would wrap its line.
    """

    def adapted(block: Block) -> Block:
        if isinstance(block, Table):
            return Listing(_aligned(block), "text")
        if isinstance(block, Listing):
            return block
        return [part.text if isinstance(part, Link) else part for part in block]

    return list(map(adapted, blocks))


def to_markdown(blocks: Sequence[Block]) -> str:
    """Render blocks as Markdown, escaping all the text in them."""
    text = ""
    for before, block in zip([None, *blocks], blocks, strict=False):
        if before is not None:
            text += "  \n" if isinstance(before, list) and isinstance(block, list) else "\n\n"
        match block:
            case Listing(lines, language):
                fence = _longer_fence("\n".join(lines), 3)
                text += "\n".join([fence + language, *lines, fence])
            case Table(rows):
                cells = [[_markdown(cell, in_table=True) for cell in row] for row in rows]
                cells.insert(1, [":--"] * len(cells[0]))
                text += "\n".join(f"| {' | '.join(row)} |" for row in cells)
            case _:
                text += _markdown(block)
    return text


def to_text(blocks: Sequence[Block]) -> str:
    """Render blocks as plain text, for a terminal or an editor without Markdown."""
    lines: list[str] = []
    for block in blocks:
        match block:
            case Listing(listed):
                lines += [f"  {line}" for line in listed]
            case Table():
                lines += [f"  {line}" for line in _aligned(block)]
            case _:
                lines.append(_plain(block))
    return "\n".join(lines)


def _aligned(table: Table) -> list[str]:
    cells = [[_plain(cell) for cell in row] for row in table.rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def _plain(line: Line) -> str:
    return escape_controls("".join(part if isinstance(part, str) else part.text for part in line))


def _markdown(line: Line, *, in_table: bool = False) -> str:
    written: list[str] = []
    for part in line:
        match part:
            case Code(text):
                written.append(_code(text).replace("|", "\\|") if in_table else _code(text))
            case Strong(text):
                written.append(f"**{_code(text) if _AUTOLINK.search(text) else _escape(text)}**")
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
    return _MARKDOWN_SYNTAX.sub(lambda match: f"\\{match.group()}", escape_controls(text))


def _longer_fence(text: str, at_least: int) -> str:
    """Return a run of backticks that is longer than any run in `text`."""
    return "`" * max([at_least, *(len(run) + 1 for run in re.findall("`+", text))])
