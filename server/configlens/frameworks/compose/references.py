"""The names in a Compose file that point at a service."""

from collections.abc import Iterator

from configlens.engine.references import NamedReference
from configlens.syntax.cursor import find
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Mapping, Node, Scalar, Sequence


def service_dependencies(root: Node) -> Iterator[NamedReference]:
    """List the service names under each `depends_on`, which may be a list or a mapping."""
    found = find(root, ("services",))
    services = found[1].entries if found and isinstance(found[1], Mapping) else {}
    declared = {name: entry.key for name, entry in services.items()}
    # An alias can give many services the same list.
    lists = dict.fromkeys(
        dependencies[1]
        for entry in services.values()
        if (dependencies := find(entry.value, ("depends_on",)))
    )
    for node in lists:
        for name in _names_in(node):
            if isinstance(name, Scalar) and isinstance(name.value, str) and "$" not in name.value:
                span = span_within(name, 0, len(name.value))
                # Another Compose file may declare the service.
                yield NamedReference(span, "service", declared, knows_all_candidates=False)


def _names_in(node: Node) -> list[Node]:
    if isinstance(node, Mapping):
        return [entry.key for entry in node.entries.values()]
    return node.items if isinstance(node, Sequence) else []
