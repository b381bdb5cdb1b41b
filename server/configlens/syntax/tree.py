"""The syntax tree that every format is parsed into. Each node is also the span of its text.

Nodes never change once their parser returns, and are compared by identity, so a node can be the
cache key for anything computed from it. (They are not frozen only because that triples the cost of
making one.) A node does not know its parent or its path, because aliases and layers share nodes.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TypeAlias

from configlens.core.findings import Finding
from configlens.core.spans import Span

# Longer text is split into pieces, so that an edit needs only about this much to be parsed again.
PIECE_LENGTH = 2_000

Atom: TypeAlias = str | int | float | bool | None


class Style(Enum):
    """How a scalar is written, which decides how its value maps back to characters."""

    PLAIN = auto()
    SINGLE_QUOTED = auto()
    DOUBLE_QUOTED = auto()
    BLOCK = auto()
    # The value is already typed, and the span is only where it comes from, as in Python source.
    TYPED = auto()
    DOTENV_SINGLE_QUOTED = auto()
    DOTENV_DOUBLE_QUOTED = auto()
    # These are TOML's. A bare value is not a string, or is a date or a time.
    TOML_KEY = auto()
    TOML_VALUE = auto()
    LITERAL = auto()
    MULTILINE_LITERAL = auto()
    MULTILINE_DOUBLE_QUOTED = auto()


@dataclass(slots=True, eq=False)
class Scalar(Span):
    """A string, number, boolean or null. Its span includes quotes, but no anchor or tag."""

    value: Atom
    style: Style = Style.PLAIN
    anchor: str | None = None

    @property
    def label(self) -> Span:
        return Span(self.fragment, max(self.low - 1, 0), self.low) if is_blank(self) else self


@dataclass(slots=True, eq=False)
class Entry:
    """A key of a mapping, with its value."""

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
    """YAML's merge key, an unquoted `<<`."""


@dataclass(slots=True, eq=False)
class AliasKey(Scalar):
    """An alias used as a key, as in `*name: value`. `anchor` is the name that it refers to."""


@dataclass(slots=True, eq=False)
class Mapping(Span):
    """A mapping. Unless it is in braces, its span is only its first character.

    `pairs` lists the keys as they are written, with duplicates and `<<`. `entries` holds the keys
    that take effect.
    """

    pairs: list[Entry]
    entries: dict[str, Entry]
    # The mapping may have more keys: a line is half typed, or `<<` names something unknown.
    partial: bool = False
    anchor: str | None = None
    # There is an anchor, alias, merge key or duplicate key inside, which `aliases.link` must
    # handle.
    unlinked: bool = False

    @property
    def label(self) -> Span:
        return self.pairs[0].key if self.pairs else self


@dataclass(slots=True, eq=False)
class InheritingMapping(Mapping):
    """A mapping with `<<`. `inherited` has the entries that it gives, even overridden ones."""

    inherited: dict[str, Entry] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Sequence(Span):
    """A list. Unless it is in brackets, its span is only its first character."""

    items: list[Node]
    anchor: str | None = None
    unlinked: bool = False

    @property
    def label(self) -> Span:
        return Span(self.fragment, self.low, self.low + 1)

    @property
    def first_index(self) -> int:
        return 0


@dataclass(slots=True, eq=False)
class SequencePart(Sequence):
    """Some consecutive items of a list that is written in several places, as TOML's may be."""

    start_index: int = 0

    @property
    def first_index(self) -> int:
        return self.start_index


@dataclass(slots=True, eq=False)
class Alias(Span):
    """A YAML alias, `*name`, before `aliases.link` replaces it with the anchored node."""

    name: str
    anchor: None = None


@dataclass(slots=True, eq=False)
class Opaque(Span):
    """A value that cannot be known, because it has a custom YAML tag or did not parse."""

    tag: str | None = None
    # The value that is written after the tag.
    content: Node | None = None
    anchor: str | None = None


Node: TypeAlias = Scalar | Mapping | Sequence | Alias | Opaque


@dataclass(frozen=True, slots=True, eq=False)
class Document:
    """One document of a file. Only a YAML file can have several.

    `written` is the tree that mirrors the text. `root` is the same tree with its aliases and merge
    keys replaced by what they name.
    """

    written: Node
    root: Node
    # The document's leading comments are between these two offsets.
    start: int = 0
    body_start: int = 0

    @property
    def is_empty(self) -> bool:
        return is_blank(self.root)


@dataclass(frozen=True, slots=True, eq=False)
class Piece:
    """The result of parsing one fragment, kept so that the file's next version can reuse it."""

    span: Span
    root: Node
    findings: tuple[Finding, ...] = ()
    # The pieces nested in this one, each with its offset from the start of this one.
    inner: tuple[tuple[int, Piece], ...] = ()


def make_mapping(at: Span, pairs: list[Entry], *, partial: bool = False) -> Mapping:
    entries = {str(pair.key.value): pair for pair in pairs}
    unlinked = len(entries) != len(pairs) or "<<" in entries
    for pair in pairs:
        if pair.key.anchor or needs_linking(pair.value):
            unlinked = True
    return Mapping(at.fragment, at.low, at.high, pairs, entries, partial, None, unlinked)


def join_mappings(at: Span, mappings: list[Mapping]) -> Mapping:
    """Return what `make_mapping` would for all their pairs, without a step for each pair."""
    pairs: list[Entry] = []
    entries: dict[str, Entry] = {}
    partial = unlinked = False
    for mapping in mappings:
        pairs += mapping.pairs
        entries |= mapping.entries
        partial |= mapping.partial
        unlinked |= mapping.unlinked
    unlinked |= len(entries) != len(pairs)
    return Mapping(at.fragment, at.low, at.high, pairs, entries, partial, None, unlinked)


def make_sequence(at: Span, items: list[Node]) -> Sequence:
    return Sequence(at.fragment, at.low, at.high, items, None, any(map(needs_linking, items)))


def needs_linking(node: Node) -> bool:
    """Return whether the node is or holds an anchor, alias, merge key or duplicate key."""
    if node.anchor:
        return True
    if isinstance(node, Scalar):
        return False
    if isinstance(node, Opaque):
        return node.content is not None and needs_linking(node.content)
    return isinstance(node, Alias) or node.unlinked


def is_blank(node: Node) -> bool:
    """Return whether no value at all is written, as after `key:`."""
    return isinstance(node, Scalar) and node.value is None and node.low == node.high
