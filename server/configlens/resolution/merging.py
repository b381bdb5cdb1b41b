"""Merges the layers of a config into one tree.

The result shares its nodes with the layers, so each value keeps its place in its own file.
"""

from collections.abc import Sequence

from configlens.core import limits
from configlens.core.findings import too_deep
from configlens.core.paths import Path
from configlens.resolution.dialect import Dialect
from configlens.resolution.expression import Template
from configlens.syntax.cursor import find
from configlens.syntax.tree import Entry, Mapping, Node, Opaque, Scalar


def merge(layers: Sequence[Node], dialect: Dialect) -> Node:
    """Merge the layers in order, later ones winning. Raises `LimitError` if they nest too deeply.

    Mappings are merged recursively, a null removes its key in most dialects, and any other value
    replaces the earlier one.
    """
    merged = layers[0]
    for layer in layers[1:]:
        merged = _merge(merged, layer, dialect, {}, 0)
    return merged


def removal_of(path: Path, layers: Sequence[Node], dialect: Dialect) -> Entry | None:
    """Return the entry of a later layer whose null removed `path`, if there is one."""
    last = next(filter(None, (find(layer, path) for layer in reversed(layers[1:]))), None)
    return last[0] if last and _removes(last[1], dialect) else None


def _removes(node: Node, dialect: Dialect) -> bool:
    return isinstance(node, Scalar) and node.value is None and not dialect.null_is_a_value


def _merge(
    base: Node, override: Node, dialect: Dialect, cache: dict[tuple[Node, Node], Node], depth: int
) -> Node:
    if (
        dialect.missing_marker
        and isinstance(override, Scalar)
        and override.value == dialect.missing_marker
    ):
        return base
    if not isinstance(override, Mapping) or not (
        isinstance(base, Mapping | Opaque) or _may_resolve_to_mapping(base, dialect)
    ):
        return override
    if not isinstance(base, Mapping):
        return Mapping(
            override.fragment,
            override.low,
            override.high,
            override.pairs,
            override.entries,
            partial=True,
        )
    if depth > limits.NESTING:
        raise too_deep(override)
    # The result is cached, because aliases can pair the same two mappings any number of times.
    if (base, override) not in cache:
        entries = dict(base.entries)
        for name, entry in override.entries.items():
            base_entry = entries.get(name)
            if _removes(entry.value, dialect):
                entries.pop(name, None)
                continue
            value = (
                _merge(base_entry.value, entry.value, dialect, cache, depth + 1)
                if base_entry
                else entry.value
            )
            # A merged section keeps the base layer's key, because a missing key should be reported
            # and added there.
            entries[name] = (
                entry if value is entry.value or not base_entry else Entry(base_entry.key, value)
            )
        first = base if base.pairs else override
        partial = base.partial or override.partial
        cache[base, override] = Mapping(
            first.fragment, first.low, first.high, first.pairs, entries, partial
        )
    return cache[base, override]


def _may_resolve_to_mapping(node: Node, dialect: Dialect) -> bool:
    """Say whether the node is a placeholder whose result a later mapping is merged into.

    The merged mapping may then have more keys than are written.
    """
    is_text = (
        dialect.merges_into_placeholders
        and isinstance(node, Scalar)
        and isinstance(node.value, str)
    )
    parsed = dialect.parse(str(node.value)) if is_text and isinstance(node, Scalar) else None
    return isinstance(parsed, Template) and parsed.sole_placeholder is not None
