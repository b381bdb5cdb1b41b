"""Layers to one tree. Nodes are shared with the layers, so each value stays where it is written."""

from collections.abc import Sequence

from configlens.core import limits
from configlens.core.findings import too_deep
from configlens.core.paths import Path
from configlens.resolution.dialect import Dialect
from configlens.resolution.expression import Template
from configlens.syntax.cursor import find
from configlens.syntax.tree import Entry, Mapping, Node, Opaque, Scalar


def merge(layers: Sequence[Node], dialect: Dialect) -> Node:
    """Mappings merge deeply, in most dialects a null removes its key, and anything else replaces.

    Raises `LimitError`.
    """
    merged = layers[0]
    for layer in layers[1:]:
        merged = _merge(merged, layer, dialect, {}, 0)
    return merged


def removal_of(path: Path, layers: Sequence[Node], dialect: Dialect) -> Entry | None:
    """The null in a later layer that keeps a key out of the merged tree."""
    last = next(filter(None, (find(layer, path) for layer in reversed(layers[1:]))), None)
    return last[0] if last and _removes(last[1], dialect) else None


def _removes(node: Node, dialect: Dialect) -> bool:
    return isinstance(node, Scalar) and node.value is None and not dialect.null_is_a_value


def _merge(
    base: Node, over: Node, dialect: Dialect, done: dict[tuple[Node, Node], Node], depth: int
) -> Node:
    if dialect.missing_marker and isinstance(over, Scalar) and over.value == dialect.missing_marker:
        return base
    if not isinstance(over, Mapping) or not (
        isinstance(base, Mapping | Opaque) or _may_expand(base, dialect)
    ):
        return over
    if not isinstance(base, Mapping):
        return Mapping(over.fragment, over.low, over.high, over.pairs, over.entries, partial=True)
    if depth > limits.NESTING:
        raise too_deep(over)
    # Aliases can bring the same two mappings together any number of times.
    if (base, over) not in done:
        entries = dict(base.entries)
        for name, entry in over.entries.items():
            below = entries.get(name)
            if _removes(entry.value, dialect):
                entries.pop(name, None)
                continue
            value = (
                _merge(below.value, entry.value, dialect, done, depth + 1) if below else entry.value
            )
            # A merged section is still the base's: that is where a missing key belongs.
            entries[name] = entry if value is entry.value or not below else Entry(below.key, value)
        first = base if base.pairs else over
        partial = base.partial or over.partial
        done[base, over] = Mapping(
            first.fragment, first.low, first.high, first.pairs, entries, partial
        )
    return done[base, over]


def _may_expand(node: Node, dialect: Dialect) -> bool:
    """A dialect with typed values merges into what a reference gives, so more keys may come."""
    is_text = (
        dialect.merges_into_placeholders
        and isinstance(node, Scalar)
        and isinstance(node.value, str)
    )
    parsed = dialect.parse(str(node.value)) if is_text and isinstance(node, Scalar) else None
    return isinstance(parsed, Template) and parsed.lone is not None
