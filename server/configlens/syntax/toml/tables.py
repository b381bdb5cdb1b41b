"""Joins TOML's statements into tables, and reports those that define a key twice.

A table's keys may be written in several places. So a mapping's `pairs` follow the text, with a
chain of one-key mappings for each dotted key or header, and its `entries` hold the joined tables.
"""

from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import groupby
from typing import Any, TypeGuard

from configlens.core.findings import Code, Finding, Related
from configlens.core.messages import quote
from configlens.core.spans import Span
from configlens.syntax.tree import Entry, Mapping, Node, Opaque, Scalar, Sequence, SequencePart
from configlens.syntax.walking import is_bracketed


@dataclass(slots=True, eq=False)
class TableBody(Mapping):
    """The assignments below one header. It spans the first character of the header's last key."""

    header: Scalar | None = None

    @property
    def label(self) -> Span:
        return self.pairs[0].key if self.pairs else self.header or self


def chain_of(keys: list[Scalar], value: Node, indexes: tuple[int | None, ...] = ()) -> Entry:
    """Nest a value under a dotted key. A key with an index names an item of an array of tables."""
    for depth in reversed(range(len(keys))):
        key = keys[depth]
        if indexes and (index := indexes[depth]) is not None:
            value = SequencePart(key.fragment, key.low, key.low + 1, [value], start_index=index)
        entry = Entry(key, value)
        if depth:
            value = Mapping(key.fragment, key.low, key.low + 1, [entry], {entry.name: entry})
    return entry


def table_of(at: Span, pairs: list[Entry], findings: list[Finding]) -> Mapping:
    """Make a table of assignments. Dotted keys with the same start share a table."""
    entries: dict[str, Entry] = {}
    shared: dict[str, list[Entry]] = {}
    for pair in pairs:
        first = entries.setdefault(pair.name, pair)
        if first is pair:
            continue
        if _is_open(first.value) and _is_open(pair.value):
            shared.setdefault(pair.name, list(first.value.pairs)).extend(pair.value.pairs)
        elif not (isinstance(first.value, Opaque) or isinstance(pair.value, Opaque)):
            findings.append(_duplicate(pair.key, first.key))
    for name, inner in shared.items():
        entries[name] = Entry(entries[name].key, table_of(entries[name].value, inner, findings))
    return Mapping(at.fragment, at.low, at.high, pairs, entries)


class _Defined(Enum):
    """What has defined a table, which decides what may still add to it."""

    # Only a header of a table inside it has mentioned it.
    NOT_YET = auto()
    BY_HEADER = auto()
    BY_DOTTED_KEY = auto()


@dataclass(slots=True, eq=False)
class _Table:
    """A table that later headers may still add to."""

    key: Scalar
    defined: _Defined
    body: Mapping | None = None
    # The tables and arrays of tables that headers have reached, which cover those of `body`.
    children: "dict[str, _Table | list[_Table]]" = field(default_factory=dict)
    is_partial: bool = False
    # Its finished entry, which holds until a body in it is replaced.
    entry: Entry | None = None


class TableBuilder:
    """Joins the bodies of a file's headers. An unchanged table keeps the node that it had."""

    def __init__(self, top: Mapping, earlier: dict[object, Any]) -> None:
        self.findings: list[Finding] = []
        # The nodes and entries that were made, by what they were made from.
        self.made: dict[object, Any] = {}
        self._earlier = earlier
        self._has_every_table = True
        # Nodes made after a replacement are not recorded, or `made` would grow at each edit.
        self._is_recording = True
        self._root = _Table(Scalar(top.fragment, top.low, top.high, ""), _Defined.BY_HEADER, top)

    def add(self, keys: list[Scalar], body: Mapping, *, is_item: bool) -> tuple[int | None, ...]:
        """Add a header's table, and return the index that each key has in an array of tables."""
        table, indexes = self._root, list[int | None]()
        for key in keys:
            is_last = len(indexes) == len(keys) - 1
            child = self._child(table, key, is_array=is_last and is_item)
            if isinstance(child, list) and is_last and is_item:
                child.append(_Table(key, _Defined.NOT_YET))
            inner = child[-1] if isinstance(child, list) else child
            is_taken = inner is not None and is_last and inner.defined is not _Defined.NOT_YET
            if inner is None or is_taken or (is_last and is_item != isinstance(child, list)):
                self.findings += [_duplicate(key, inner.key)] if inner else []
                # The keys below this header are in no table, so any of them may seem to be missing.
                (inner or table).is_partial, self._has_every_table = True, False
                return (*indexes, *[None] * (len(keys) - len(indexes)))
            table = inner
            indexes.append(len(child) - 1 if isinstance(child, list) else None)
        table.key = keys[-1] if not table.children else table.key
        self._define(table, body, _Defined.BY_HEADER)
        return tuple(indexes)

    def add_broken(self, keys: list[Scalar]) -> None:
        """Note a header that does not parse. Each table on its way may lack the keys below it."""
        table = self._root
        table.is_partial, self._has_every_table = True, False
        for key in keys:
            child = table.children.get(str(key.value))
            if child is None:
                return
            table = child[-1] if isinstance(child, list) else child
            table.is_partial = True

    def replace_body(
        self, keys: list[Scalar], indexes: tuple[int | None, ...], body: Mapping
    ) -> bool:
        """Give a header's table another body, unless that could change what other headers mean."""
        if self.findings or not self._has_every_table:
            return False
        table = self._root
        for key, index in zip(keys, indexes, strict=True):
            child = table.children[str(key.value)]
            table = child[index or 0] if isinstance(child, list) else child
            table.entry = None
        names = (*(table.body.entries if table.body else ()), *body.entries)
        if not table.children.keys().isdisjoint(names):
            return False
        table.body, self._is_recording = body, False
        return True

    def root(self, pairs: list[Entry]) -> Mapping:
        top = self._finished(self._root)
        return Mapping(top.fragment, top.low, top.high, pairs, top.entries, top.partial)

    def _child(self, table: _Table, key: Scalar, *, is_array: bool) -> _Table | list[_Table] | None:
        """Return what a header's key names in a table, or None if that is a finished value."""
        name = str(key.value)
        if name not in table.children:
            written = table.body.entries.get(name) if table.body else None
            if written is None:
                table.children[name] = [] if is_array else _Table(key, _Defined.NOT_YET)
            elif _is_open(written.value):
                table.children[name] = _Table(written.key, _Defined.BY_DOTTED_KEY, written.value)
            elif not isinstance(written.value, Opaque):
                self.findings.append(_duplicate(key, written.key))
        return table.children.get(name)

    def _define(self, table: _Table, body: Mapping, how: _Defined) -> None:
        table.defined, table.body = how, body
        for name in [name for name in table.children if name in body.entries]:
            child, entry = table.children[name], body.entries[name]
            first = child[0] if isinstance(child, list) else child
            if first is child and first.defined is _Defined.NOT_YET and _is_open(entry.value):
                self._define(first, entry.value, _Defined.BY_DOTTED_KEY)
            else:
                self.findings.append(_duplicate(entry.key, first.key))

    def _finished(self, table: _Table) -> Mapping:
        body, key = table.body, table.key
        if body and not (table.children or table.is_partial):
            return body
        added = tuple(map(self._entry_for, table.children.values()))
        source = key, body, added, table.is_partial
        node: Mapping | None = self._earlier.get(source)
        if node is None:
            pairs = [*(body.pairs if body else ()), *added]
            entries = {**(body.entries if body else {}), **{entry.name: entry for entry in added}}
            is_partial = table.is_partial or (body is not None and body.partial)
            at = body or Span(key.fragment, key.low, key.low + 1)
            node = Mapping(at.fragment, at.low, at.high, pairs, entries, is_partial)
        if self._is_recording:
            self.made[source] = node
        return node

    def _entry_for(self, child: _Table | list[_Table]) -> Entry:
        if isinstance(child, _Table) and child.entry:
            return child.entry
        key = child[0].key if isinstance(child, list) else child.key
        inner = (
            tuple(map(self._finished, child)) if isinstance(child, list) else self._finished(child)
        )
        entry: Entry | None = self._earlier.get((key, inner))
        if entry is None:
            at = key.fragment, key.low, key.low + 1
            entry = Entry(key, Sequence(*at, list(inner)) if isinstance(inner, tuple) else inner)
        if self._is_recording:
            self.made[key, inner] = entry
        if isinstance(child, _Table):
            child.entry = entry
        return entry


def with_neighbours_joined(node: Node) -> Node:
    """Return the tree as written, with consecutive headers and dotted keys under one parent."""
    if not isinstance(node, Mapping | Sequence):
        return node
    return _joined([node])


def _joined(nodes: list[Any]) -> Node:
    first = nodes[0]
    if any(type(node) is Scalar or isinstance(node, Opaque) for node in nodes) or not all(
        isinstance(node, Mapping) == isinstance(first, Mapping) for node in nodes
    ):
        return with_neighbours_joined(first)
    at = first.fragment, first.low, first.high
    if isinstance(first, Mapping):
        runs = groupby((pair for node in nodes for pair in node.pairs), lambda pair: pair.name)
        groups = (list(run) for _, run in runs)
        pairs = [Entry(group[0].key, _joined([pair.value for pair in group])) for group in groups]
        return Mapping(*at, pairs, {})
    numbered = (found for node in nodes for found in enumerate(node.items, node.first_index))
    items = [_joined([item for _, item in run]) for _, run in groupby(numbered, lambda one: one[0])]
    return SequencePart(*at, items, start_index=first.first_index)


def _is_open(node: Node) -> TypeGuard[Mapping]:
    """Say whether a table comes from dotted keys. An inline table can never be extended."""
    return isinstance(node, Mapping) and not is_bracketed(node)


def _duplicate(key: Scalar, first: Scalar) -> Finding:
    return Finding(
        Code.DUPLICATE_KEY,
        f"Duplicate key {quote(str(key.value))}",
        key,
        help="TOML defines each key and each table once: remove or rename one",
        related=(Related(first, "it is first defined here"),),
    )
