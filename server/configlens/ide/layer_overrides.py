"""Describes how the layers of a config override each other at one path."""

from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.engine.pipeline import DocumentResult
from configlens.ide.markup import Line, Link, dotted
from configlens.syntax.cursor import find, label_of
from configlens.syntax.tree import Document, Mapping, Node, Scalar


def describe_overrides(result: DocumentResult, path: Path, document: Document | None) -> Line:
    """Say what the value that `document` writes at `path` overrides, and what overrides it."""
    documents = [layer.document for layer in result.layers]
    writing_indexes = [
        index for index, layer_document in enumerate(documents) if find(layer_document.root, path)
    ]
    if len(documents) < 2 or not writing_indexes:
        return []
    own_index = documents.index(document) if document in documents else writing_indexes[-1]
    phrases: list[Line] = []
    below = [find(documents[index].root, path) for index in writing_indexes if index < own_index]
    own = find(documents[own_index].root, path)
    if own and below and (found := below[-1]):
        verb = "removes" if _is_null(own[1]) else "overrides"
        verb = "extends" if isinstance(own[1], Mapping) and isinstance(found[1], Mapping) else verb
        phrases.append([f"{verb} ", Link.to(label_of(*found))])
    above = (_replacement(higher.root, path) for higher in reversed(documents[own_index + 1 :]))
    if replacement := next(filter(None, above), None):
        verb = "removed" if _is_null(replacement[1]) else "overridden"
        phrases.append([f"{verb} by ", Link.to(replacement[0])])
    return dotted(phrases)


def _replacement(root: Node, path: Path) -> tuple[Span, Node] | None:
    """Return the key and node with which a layer replaces `path` or one of its parents."""
    for depth in range(1, len(path) + 1):
        found = find(root, path[:depth])
        if found and not isinstance(found[1], Mapping):
            return label_of(*found), found[1]
    return None


def _is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and node.value is None
