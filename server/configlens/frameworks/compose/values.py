"""Reads and builds resolved values without assuming that they have the shape that Compose wants."""

from collections.abc import Iterator

from configlens.core.spans import Span
from configlens.resolution.values import Absent, Origin, Unknown, Value, walk_origins
from configlens.syntax.tree import Entry, Mapping, Scalar


def text_of(value: Value | None) -> str | None:
    return value.data if value and isinstance(value.data, str) else None


def entries_of(value: Value | None) -> dict[str, Value]:
    return value.data if value and isinstance(value.data, dict) else {}


def items_of(value: Value | None) -> list[Value]:
    """Return the items of a list. A lone string counts as a list, as it does in `env_file`."""
    if value is None or value.data is None or isinstance(value.data, dict):
        return []
    return value.data if isinstance(value.data, list) else [value]


def field_of(value: Value, key: str) -> Value | None:
    """Return one field of an entry in the long form, or else the entry in its short form."""
    return value.child(key) if isinstance(value.data, dict) else value


def key_of(mapping: Value, name: str) -> Span:
    """Return where a key of the mapping is written."""
    entry = mapping.entries.get(name) if mapping.entries else None
    return entry.key if entry else mapping.node.label


def is_written_as_mapping(value: Value) -> bool:
    """Say whether the value is a mapping as one file writes it, and not the result of a merge."""
    return isinstance(value.node, Mapping) and value.entries is value.node.entries


def is_unknown(value: Value | None) -> bool:
    return value is not None and isinstance(value.data, Unknown)


def may_have_more_keys(value: Value | None) -> bool:
    """Say whether a mapping is half typed, unknown, or not a mapping at all."""
    return (
        value is not None
        and value.data is not None
        and (value.partial or not isinstance(value.data, dict))
    )


def unset_variables(value: Value) -> Iterator[tuple[Absent, Origin]]:
    """Yield the unset variables in a scalar that already have a finding."""
    for _, origin in walk_origins(value):
        if isinstance(origin.source, Absent) and origin.source.finding:
            yield origin.source, origin


def is_certain(value: Value) -> bool:
    """Say whether the value is known, and no unset variable has left a gap in it."""
    if value.holds_unknown:
        return False
    if value.is_collection:
        return all(is_certain(child) for _, child in value.children())
    return value.origin is None or not any(unset_variables(value))


def new_mapping(like: Value, data: dict[str, Value], *, partial: bool = False) -> Value:
    """Make a mapping that is not written as one. Each key is located at its value."""
    nodes = ((name, child.node) for name, child in data.items())
    entries = {name: Entry(node, node) for name, node in nodes if isinstance(node, Scalar)}
    return Value(data, like.node, entries=entries, partial=partial)


def without_key(mapping: Value, key: str) -> Value:
    kept = {name: child for name, child in entries_of(mapping).items() if name != key}
    return mapping.with_data(kept) if mapping.child(key) else mapping


def as_partial(mapping: Value) -> Value:
    """Return the mapping, marked as one that may have further keys."""
    fields = mapping.origin, mapping.secrecy, mapping.external, None, mapping.entries
    return Value(mapping.data, mapping.node, *fields, partial=True)
