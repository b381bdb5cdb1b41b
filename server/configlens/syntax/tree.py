"""The located tree that every format is parsed into.

Nodes never change once their parser returns, and are compared by identity, so a node is a
key for anything computed from it. (They are not frozen only because that triples the cost of
making one.) A node does not know its parent or its path: aliases and layers share nodes.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

from configlens.core.findings import Finding
from configlens.core.spans import Span

# Text longer than this is split, so that an edit parses about this much again.
PIECE_LENGTH = 2_000

Atom: TypeAlias = str | int | float | bool | None


class Style(Enum):
    """How a scalar is written, which decides how its value maps back to characters."""

    PLAIN = auto()
    SINGLE_QUOTED = auto()
    DOUBLE_QUOTED = auto()
    BLOCK = auto()
    DOTENV_SINGLE_QUOTED = auto()
    DOTENV_DOUBLE_QUOTED = auto()


@dataclass(slots=True, eq=False)
class Scalar(Span):
    """The span includes quotes, but no anchor or tag."""

    value: Atom
    style: Style = Style.PLAIN
    anchor: str | None = None

    @property
    def label(self) -> Span:
        return Span(self.fragment, max(self.low - 1, 0), self.low) if is_blank(self) else self


@dataclass(slots=True, eq=False)
class Entry:
    key: Scalar
    value: Node

    @property
    def name(self) -> str:
        return str(self.key.value)

    @property
    def is_merge(self) -> bool:
        return isinstance(self.key, MergeKey)


@dataclass(slots=True, eq=False)
class MergeKey(Scalar):
    """YAML's unquoted `<<`."""


@dataclass(slots=True, eq=False)
class AliasKey(Scalar):
    """`*name: value`, whose `anchor` is the name that it refers to."""


@dataclass(slots=True, eq=False)
class Mapping(Span):
    """`pairs` are as written and `entries` are what counts. The span is only where it starts."""

    pairs: list[Entry]
    entries: dict[str, Entry]
    # More keys may belong here: a line is half typed, or `<<` names something unknown.
    partial: bool = False
    anchor: str | None = None
    # Something at or below this node is work for `link`.
    unlinked: bool = False

    @property
    def label(self) -> Span:
        return self.pairs[0].key if self.pairs else self


@dataclass(slots=True, eq=False)
class Sequence(Span):
    items: list[Node]
    anchor: str | None = None
    unlinked: bool = False

    @property
    def label(self) -> Span:
        return Span(self.fragment, self.low, self.low + 1)


@dataclass(slots=True, eq=False)
class Alias(Span):
    name: str
    anchor: None = None


@dataclass(slots=True, eq=False)
class Opaque(Span):
    """A value that cannot be known: it is under a foreign tag, or it did not parse."""

    tag: str | None = None
    content: Node | None = None
    anchor: str | None = None


Node: TypeAlias = Scalar | Mapping | Sequence | Alias | Opaque


@dataclass(frozen=True, slots=True, eq=False)
class Document:
    """`written` mirrors the text. In `root`, aliases and `<<` are replaced by what they name."""

    written: Node
    root: Node
    # The document starts here, and its leading comments reach from here to `body_start`.
    start: int = 0
    body_start: int = 0

    @property
    def is_empty(self) -> bool:
        return is_blank(self.root)


@dataclass(frozen=True, slots=True, eq=False)
class Piece:
    """The parse of one fragment, with the pieces inside it and their offsets, kept for reuse."""

    span: Span
    root: Node
    findings: tuple[Finding, ...] = ()
    inner: tuple[tuple[int, Piece], ...] = ()


def make_mapping(at: Span, pairs: list[Entry], *, partial: bool = False) -> Mapping:
    entries = {str(pair.key.value): pair for pair in pairs}
    unlinked = len(entries) != len(pairs) or "<<" in entries
    for pair in pairs:
        if pair.key.anchor or needs_linking(pair.value):
            unlinked = True
    return Mapping(at.fragment, at.low, at.high, pairs, entries, partial, None, unlinked)


def make_sequence(at: Span, items: list[Node]) -> Sequence:
    return Sequence(at.fragment, at.low, at.high, items, None, any(map(needs_linking, items)))


def needs_linking(node: Node) -> bool:
    if node.anchor:
        return True
    if isinstance(node, Scalar):
        return False
    if isinstance(node, Opaque):
        return node.content is not None and needs_linking(node.content)
    return isinstance(node, Alias) or node.unlinked


def is_blank(node: Node) -> bool:
    """Whether nothing at all is written, as after `key:`."""
    return isinstance(node, Scalar) and node.value is None and node.low == node.high
