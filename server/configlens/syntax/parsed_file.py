"""A parsed file, and the record that describes its format."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from configlens.core.findings import Finding
from configlens.core.spans import Span
from configlens.core.text import SourceText
from configlens.syntax.tree import Document, Piece, Scalar


class Notation(Enum):
    """How a format lays out keys and values, for completion and fixes that read or write text."""

    YAML = auto()
    JSON = auto()
    TOML = auto()
    # One `NAME=value` on each line.
    ASSIGNMENTS = auto()


@dataclass(frozen=True, slots=True)
class VariableSyntax:
    """The syntax of the values in an env file: how to find expansions and how to quote."""

    # Finds the names of the other variables that a value expands, such as `A` in `${A}/b`.
    find_expansions: Callable[[Scalar], Iterable[Span]]
    # Writes a string so that it reads back as itself.
    write_value: Callable[[str], str]


@dataclass(frozen=True, slots=True, eq=False)
class Format:
    """Everything that the other packages need to know about one file format."""

    name: str
    notation: Notation
    # Takes the text, this record, and the previous version of the file. It never raises.
    parse: Callable[[SourceText, Format, ParsedFile | None], ParsedFile]
    # Estimates the number of keys and values in a text without building them.
    count_nodes: Callable[[str], int]
    # The extensions that declare the format, in lower case and with their dot.
    extensions: tuple[str, ...] = ()
    # A file name that declares the format, alone or with any suffix, as `.env` and `.env.prod` do.
    base_name: str | None = None
    # What starts a comment, or None if the format has no comments.
    comment_mark: str | None = "#"
    # Only the formats of env files have this.
    variable_syntax: VariableSyntax | None = None

    @property
    def is_env_file(self) -> bool:
        return self.variable_syntax is not None


@dataclass(frozen=True, slots=True, eq=False)
class ParsedFile:
    """One version of a file. It has at least one document, however broken its text is."""

    text: SourceText
    format: Format
    documents: tuple[Document, ...]
    findings: tuple[Finding, ...]
    # The parts of the parse that the next version of the file may reuse.
    pieces: list[Piece] = field(default_factory=list)
    # A format may keep something else for the next version here.
    reusable: object = None
    # Later stages keep here what they have worked out from this version alone.
    memo: dict[object, Any] = field(default_factory=dict, init=False)
