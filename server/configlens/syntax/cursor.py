"""What is written at an offset, and where a path is written."""

from bisect import bisect_right
from dataclasses import dataclass

from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document, Entry, Mapping, Node, Sequence


@dataclass(frozen=True, slots=True)
class Cursor:
    document: Document
    path: Path
    # The key or the value that the offset is on, and the value at `path` as it is written.
    span: Span
    node: Node


def cursor_at(parsed: ParsedFile, offset: int) -> Cursor | None:
    """None in comments and blank space."""
    document = document_at(parsed, offset)
    node = document.written
    path: Path = ()
    while isinstance(node, Mapping | Sequence):
        if isinstance(node, Sequence):
            index = bisect_right(node.items, offset, key=lambda item: item.start) - 1
            if index < 0:
                return None
            node, path = node.items[index], (*path, index)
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
    """The node at `path`, with its entry if it is the value of a key."""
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
    """A short span that stands for a whole value: its key, or else how it begins."""
    return entry.key if entry else node.label
