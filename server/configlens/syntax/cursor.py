"""Finds the node at a text offset, and the node at a path."""

from bisect import bisect_right
from dataclasses import dataclass

from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document, Entry, Mapping, Node, Sequence


@dataclass(frozen=True, slots=True)
class Cursor:
    """The place in a document that a text offset points at."""

    document: Document
    path: Path
    # The key or the value that the offset is on.
    span: Span
    # The value at `path` as it is written, before aliases are replaced.
    node: Node


def cursor_at(parsed: ParsedFile, offset: int) -> Cursor | None:
    """Return what is at an offset, or None in comments and whitespace."""
    document = document_at(parsed, offset)
    node = document.written
    path: Path = ()
    while isinstance(node, Mapping | Sequence):
        if isinstance(node, Sequence):
            index = bisect_right(node.items, offset, key=lambda item: item.start) - 1
            if index < 0:
                return None
            path = (*path, node.first_index + index)
            node = node.items[index]
            continue
        index = bisect_right(node.pairs, offset, key=lambda pair: pair.key.start) - 1
        if index < 0:
            return None
        pair = node.pairs[index]
        node, path = pair.value, path if pair.is_merge else (*path, pair.name)
        if pair.key.covers(offset):
            return Cursor(document, path, pair.key, node)
        if pair.is_merge and isinstance(node, Sequence):
            return Cursor(document, path, node, node) if node.covers(offset) else None
    return Cursor(document, path, node, node) if node.covers(offset) else None


def document_at(parsed: ParsedFile, offset: int) -> Document:
    index = bisect_right(parsed.documents, offset, key=lambda document: document.start)
    return parsed.documents[max(index - 1, 0)]


def find(root: Node, path: Path) -> tuple[Entry | None, Node] | None:
    """Return the entry and the node at `path`, or None. Only the value of a key has an entry."""
    entry, node = None, root
    for step in path:
        if isinstance(node, Mapping) and isinstance(step, str) and step in node.entries:
            entry = node.entries[step]
            node = entry.value
        elif isinstance(node, Sequence) and isinstance(step, int) and step < len(node.items):
            entry, node = None, node.items[step]
        else:
            return None
    return entry, node


def label_of(entry: Entry | None, node: Node) -> Span:
    """Return a short span to underline for a whole value: its key if any, or else its start."""
    return entry.key if entry else node.label
