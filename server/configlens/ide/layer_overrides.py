"""Describes how the layers of a config override each other at one path."""

import os

from configlens.core.paths import Path
from configlens.engine.layers import Layer
from configlens.engine.pipeline import DocumentResult
from configlens.ide.markup import Line, Link, dotted
from configlens.syntax.cursor import find, label_of
from configlens.syntax.tree import Document, Entry, Mapping, Node, Scalar


def describe_overrides(result: DocumentResult, path: Path, document: Document | None) -> Line:
    """Say what the value that `document` writes at `path` overrides, and what overrides it."""
    layers = result.layers
    documents = [layer.document for layer in layers]
    writing_indexes = [index for index, layer in enumerate(layers) if layer.find(path)]
    if len(layers) < 2 or not writing_indexes:
        return _set_elsewhere(result, path) if result.namespace else []
    own_index = documents.index(document) if document in documents else writing_indexes[-1]
    phrases: list[Line] = []
    own = layers[own_index].find(path)
    if own and result.namespace and document not in documents:
        is_final = not _set_elsewhere(result, path)
        phrases.append(["set in ", _link(layers[own_index], own)] if is_final else [])
    below = [layers[index] for index in writing_indexes if index < own_index]
    removes = not result.resolution.context.dialect.null_is_a_value or not result.namespace
    if own and below and (found := below[-1].find(path)):
        verb = "removes" if _is_null(own[1]) and removes else "overrides"
        verb = "extends" if isinstance(own[1], Mapping) and isinstance(found[1], Mapping) else verb
        phrases.append([f"{verb} ", _link(below[-1], found)])
    above = ((higher, _replacement(higher, path)) for higher in reversed(layers[own_index + 1 :]))
    higher, replacement = next((pair for pair in above if pair[1]), (None, None))
    if higher and replacement:
        verb = "removed" if _is_null(replacement[1]) and removes else "overridden"
        phrases.append([f"{verb} by ", _link(higher, replacement)])
    return dotted([*phrases, _set_elsewhere(result, path) if result.namespace else []])


def _set_elsewhere(result: DocumentResult, path: Path) -> Line:
    """Name the place of a value that no layer writes, such as an override or a Python field."""
    found = find(result.resolution.root, path)
    if found is None or isinstance(found[1], Mapping):
        return []
    node = found[1]
    if any(layer.file == node.file for layer in result.layers):
        return []
    return ["set in ", Link.to(node)] if os.path.isabs(node.file) else [f"set by {node.file}"]


def _replacement(layer: Layer, path: Path) -> tuple[Entry | None, Node] | None:
    """Return the entry and node with which a layer replaces `path` or one of its parents."""
    for depth in range(1, len(path) + 1):
        found = layer.find(path[:depth])
        if found and not isinstance(found[1], Mapping):
            return found
    return None


def _link(layer: Layer, found: tuple[Entry | None, Node]) -> Link:
    return Link.to(label_of(*found), layer.name)


def _is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and node.value is None
