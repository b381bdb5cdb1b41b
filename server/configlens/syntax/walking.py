"""Iterates over a document's nodes, looks up anchors, and finds where a node's text ends."""

import sys
from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice

from configlens.core.paths import Path
from configlens.syntax.tree import Document, Entry, Mapping, Node, Opaque, Sequence, is_blank

# Aliases can put one node in a billion places.
_MAX_LINKED_NODES = 200_000


def written_nodes(
    root: Node, start: int = 0, end: int = sys.maxsize
) -> Iterator[tuple[Path, Node]]:
    """Yield the nodes and their paths in text order, skipping most outside `start` to `end`."""
    stack: list[tuple[Path, Node]] = [((), root)]
    while stack:
        path, node = stack.pop()
        yield path, node
        inner: list[tuple[Path, Node]] = []
        if isinstance(node, Mapping):
            low, high = (bisect_right(node.pairs, at, key=_key_start) for at in (start, end))
            for pair in node.pairs[max(low - 1, 0) : high]:
                if not pair.is_merge:
                    inner.append(((*path, pair.name), pair.value))
                elif isinstance(pair.value, Sequence):
                    inner += [(path, item) for item in pair.value.items]
                else:
                    inner.append((path, pair.value))
        elif isinstance(node, Sequence):
            low, high = (bisect_right(node.items, at, key=_start) for at in (start, end))
            first = node.first_index
            inner = [((*path, first + at), node.items[at]) for at in range(max(low - 1, 0), high)]
        elif isinstance(node, Opaque) and node.content:
            inner = [(path, node.content)]
        stack += reversed(inner)


def nodes_at_every_path(document: Document) -> Iterator[tuple[Path, Node]]:
    """Yield each node at the path where it is written, then wherever an alias or `<<` puts it."""
    yield from written_nodes(document.written)
    if document.root is not document.written:
        yield from islice(_linked_nodes(document.root), _MAX_LINKED_NODES)


def anchors_in(document: Document) -> dict[str, list[Node]]:
    """Map each anchor name to the nodes that define it, in text order."""
    found: dict[str, list[Node]] = {}
    for _, node in written_nodes(document.written):
        keys = [pair.key for pair in node.pairs] if isinstance(node, Mapping) else []
        for candidate in (node, *keys):
            if candidate.anchor and not candidate.written.startswith("*"):
                found.setdefault(candidate.anchor, []).append(candidate)
    return {name: sorted(nodes, key=_start) for name, nodes in found.items()}


def anchored(anchors: dict[str, list[Node]], name: str, offset: int) -> Node | None:
    """Return the node that an alias at `offset` refers to: the last before it with that anchor."""
    nodes = anchors.get(name, [])
    index = bisect_right(nodes, offset, key=_start)
    return nodes[index - 1] if index else None


def is_bracketed(node: Node) -> bool:
    """Return whether the node is in `[ ]` or `{ }`. Other collections span one character."""
    return isinstance(node, Mapping | Sequence) and node.high > node.low + 1


def end_of(node: Node) -> int:
    """Return the offset at which the node's text ends, including everything nested in it."""
    if isinstance(node, Opaque) and node.content:
        return max(node.end, end_of(node.content))
    if isinstance(node, Mapping) and node.pairs and not is_bracketed(node):
        return end_of_entry(node.pairs[-1])
    if isinstance(node, Sequence) and node.items and not is_bracketed(node):
        return end_of(node.items[-1])
    return node.end


def end_of_entry(entry: Entry) -> int:
    return entry.key.end if is_blank(entry.value) else max(entry.key.end, end_of(entry.value))


def _linked_nodes(root: Node) -> Iterator[tuple[Path, Node]]:
    stack: list[tuple[Path, Node]] = [((), root)]
    while stack:
        path, node = stack.pop()
        yield path, node
        if isinstance(node, Mapping):
            stack += (((*path, name), entry.value) for name, entry in node.entries.items())
        elif isinstance(node, Sequence):
            stack += (((*path, index), item) for index, item in enumerate(node.items))


def _start(node: Node) -> int:
    return node.start


def _key_start(entry: Entry) -> int:
    return entry.key.start
