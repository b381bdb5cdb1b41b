"""Applies Compose's `!override` and `!reset` tags.

Both remove what earlier files have at their path. `!override` then gives a value of its own.
"""

from collections.abc import Iterable
from dataclasses import replace

from configlens.core.paths import Path
from configlens.engine.layers import Layer
from configlens.frameworks.compose.merging import is_a_list_to_compose
from configlens.frameworks.compose.values import without_key
from configlens.resolution.values import Value
from configlens.syntax.tree import (
    Entry,
    InheritingMapping,
    Mapping,
    Node,
    Opaque,
    Sequence,
)
from configlens.syntax.walking import nodes_at_every_path

MERGE_TAGS = _OVERRIDE, _RESET = "!override", "!reset"


def has_merge_tags(content: str) -> bool:
    return _OVERRIDE in content or _RESET in content


def tagged_paths(layer: Layer) -> tuple[Path, ...]:
    nodes = nodes_at_every_path(layer.document) if has_merge_tags(layer.parsed.text.content) else ()
    tagged = (path for path, node in nodes if isinstance(node, Opaque) and node.tag in MERGE_TAGS)
    return tuple(dict.fromkeys(tagged))


def without_tags(layer: Layer, root: Node) -> Node:
    """Return the tree without each key of a `!reset`, and with the value under any other tag."""
    return _without_tags(root, {}) if "!" in layer.parsed.text.content else root


def without_paths(value: Value, paths: Iterable[Path], prefix: Path = ()) -> Value:
    """Remove the tagged paths from an earlier value, which is itself at `prefix`."""
    for path in paths:
        inner = path[len(prefix) :]
        is_key = (
            inner and path[: len(prefix)] == prefix and all(type(step) is str for step in inner)
        )
        # Compose has made a list of merged settings such as `environment`, and finds no key in it.
        if (
            is_key
            and (parent := value.at(inner[:-1]))
            and not is_a_list_to_compose(parent, path[:-1])
        ):
            value = value.with_value_at(inner[:-1], without_key(parent, str(inner[-1])))
    return value


def without_reset_items(root: Value, paths: Iterable[Path]) -> Value:
    """Remove the list items under `!reset`, which kept their places for the editor's sake."""
    for path in {path[:-1] for path in paths if path and isinstance(path[-1], int)}:
        if (items := root.at(path)) and isinstance(items.data, list):
            kept = [item for item in items.data if not _is_reset(item.node)]
            root = root.with_value_at(path, items.with_data(kept))
    return root


def _without_tags(node: Node, done: dict[Node, Node]) -> Node:
    """`done` holds the results for nodes that aliases share."""
    if node in done:
        return done[node]
    result = node
    if isinstance(node, Opaque) and node.tag not in (None, _RESET) and node.content:
        result = _without_tags(node.content, done)
    elif isinstance(node, Mapping):
        # Compose drops a `!reset` key before it applies `<<`, so an inherited value shows through.
        inherited = node.inherited if isinstance(node, InheritingMapping) else {}
        kept = (
            inherited.get(name, entry) if _is_reset(entry.value) else entry
            for name, entry in node.entries.items()
        )
        entries = {
            entry.name: Entry(entry.key, _without_tags(entry.value, done))
            for entry in kept
            if not _is_reset(entry.value)
        }
        values = [entry.value for entry in entries.values()]
        is_same = values == [entry.value for entry in node.entries.values()]
        result = node if is_same else replace(node, entries=entries)
    elif isinstance(node, Sequence):
        items = [_without_tags(item, done) for item in node.items]
        result = node if items == node.items else replace(node, items=items)
    done[node] = result
    return result


def _is_reset(node: Node) -> bool:
    return isinstance(node, Opaque) and node.tag == _RESET
