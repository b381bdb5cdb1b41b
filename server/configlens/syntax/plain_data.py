"""Converts a tree to plain Python data, for files whose strings are not interpolated."""

from typing import Any

from configlens.core import limits
from configlens.core.findings import too_deep, too_many_values
from configlens.syntax.tree import Mapping, Node, Opaque, Scalar, Sequence


def to_plain(root: Node) -> Any:
    """Convert a tree, expanding aliases and ignoring custom tags. May raise `LimitError`."""
    remaining = limits.NODES

    def convert(node: Node, depth: int) -> Any:
        nonlocal remaining
        remaining -= 1
        if remaining < 0:
            raise too_many_values(node)
        if depth > limits.NESTING:
            raise too_deep(node)
        match node:
            case Scalar():
                return node.value
            case Mapping():
                return {key: convert(entry.value, depth + 1) for key, entry in node.entries.items()}
            case Sequence():
                return [convert(item, depth + 1) for item in node.items]
            case Opaque(content=content) if content:
                return convert(content, depth)
        return None

    return convert(root, 0)
