"""Applies Compose's `!override` and `!reset` tags to a merged tree.

Merging has already let each tagged value replace what lies below it. What is left to do is to
read the value under `!override`, and to remove the key of a `!reset`.
"""

from collections.abc import Iterable
from dataclasses import replace

from configlens.engine.layers import Layer
from configlens.syntax.tree import Entry, Mapping, Node, Opaque, Scalar, Sequence, Style
from configlens.syntax.yaml.scalars import read_plain

_OVERRIDE, _RESET = "!override", "!reset"


def apply_merge_tags(root: Node, layers: Iterable[Layer]) -> Node:
    texts = (layer.parsed.text.content for layer in layers)
    has_tags = any(_OVERRIDE in text or _RESET in text for text in texts)
    return _without_tags(root, {}) if has_tags else root


def _without_tags(node: Node, done: dict[Node, Node]) -> Node:
    """Return the node with its tags applied. `done` holds the results for shared nodes."""
    if node in done:
        return done[node]
    result = node
    if isinstance(node, Opaque) and node.tag == _OVERRIDE and node.content:
        result = _without_tags(node.content, done)
        if isinstance(result, Scalar) and result.style is Style.PLAIN:
            result = replace(result, value=read_plain(str(result.value)))
    elif isinstance(node, Mapping):
        entries = {
            name: Entry(entry.key, _without_tags(entry.value, done))
            for name, entry in node.entries.items()
            if not _is_reset(entry.value)
        }
        result = replace(node, entries=entries)
    elif isinstance(node, Sequence):
        # An item under `!reset` keeps its place, so that the later ones keep their indexes.
        result = replace(node, items=[_without_tags(item, done) for item in node.items])
    done[node] = result
    return result


def _is_reset(node: Node) -> bool:
    return isinstance(node, Opaque) and node.tag == _RESET
