"""Matches the names in a collector's pipelines with the components that its configs declare."""

from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core.paths import Path
from configlens.engine.framework import ResolvedDocument, Suggestions
from configlens.engine.references import NamedReference
from configlens.frameworks.otel.detection import SECTIONS, has_pipelines
from configlens.frameworks.otel.unset_variables import has_unset_variable
from configlens.resolution.values import Value
from configlens.syntax.cursor import find
from configlens.syntax.tree import Mapping, Node, Scalar, Sequence, is_blank

# Each list of names, with the sections that may declare them.
_DECLARED_IN = {section: (section,) for section in SECTIONS} | {
    "receivers": ("receivers", "connectors"),
    "exporters": ("exporters", "connectors"),
}
# The usual keys by which a component's own settings name an extension.
_NAMES_AN_EXTENSION = {"authenticator", "storage", "encoding", "extension", "watch_observers"}


@dataclass(frozen=True, slots=True)
class _Use:
    """A name in a list, and the section that the list is for."""

    section: str
    path: Path
    scalar: Scalar


def references_of(document: ResolvedDocument, beside: list[Node]) -> Iterator[NamedReference]:
    """List a config's names, and those of the configs beside it if these seem to be merged."""
    root = document.root
    everywhere = [*beside, root]
    declared = {section: _declared(everywhere, section) for section in SECTIONS}
    merged = everywhere if any(_is_a_part(one, declared) for one in everywhere) else [root]
    # Pipelines with no component at all in their folder are merged with a file from elsewhere.
    has_components = any(declared.values())
    for use in _uses(root):
        name = _name_of(use, document.value)
        is_closed = has_components and not any(
            _may_declare_more(r, use.section) for r in everywhere
        )
        if name:
            yield NamedReference(
                use.scalar,
                use.section[:-1],
                declared[use.section],
                knows_all_candidates=is_closed,
                computed_name=None if name == use.scalar.value else name,
                sample_declaration=(use.section, {}),
            )
    for config in merged:
        uses = [*_extensions_in_settings(config), *(() if config is root else _uses(config))]
        for use in uses:
            if use.scalar.value in declared[use.section]:
                yield NamedReference(use.scalar, use.section[:-1], declared[use.section])
        for section in SECTIONS:
            for key in _keys(config, section).values():
                yield NamedReference(key, section[:-1], declared[section], is_declaration=True)


def suggestions(root: Value, path: Path) -> Suggestions | None:
    """Offer the declared components that a list does not have yet."""
    section = _section_listed_at(path[:-1]) if path and isinstance(path[-1], int) else None
    if section is None:
        return None
    listed, tables = root.at(path[:-1]), (root.child(name) for name in _DECLARED_IN[section])
    taken = [item.data for _, item in listed.children()] if listed else []
    names = (str(name) for table in tables if table for name, _ in table.children())
    return Suggestions([name for name in names if name not in taken], section[:-1])


def _section_listed_at(path: Path) -> str | None:
    match path:
        case ("service", "extensions"):
            return "extensions"
        case ("service", "pipelines", _, "receivers" | "processors" | "exporters" as section):
            return section
    return None


def _uses(root: Node) -> Iterator[_Use]:
    service = find(root, ("service",))
    pipelines = _keys(service[1], "pipelines") if service else {}
    paths: list[Path] = [
        ("service", "pipelines", name, key) for name in pipelines for key in SECTIONS
    ]
    for path in (("service", "extensions"), *paths):
        section, found = _section_listed_at(path), find(root, path)
        items = found[1].items if found and isinstance(found[1], Sequence) else []
        for index, item in enumerate(items):
            if section and isinstance(item, Scalar) and isinstance(item.value, str):
                yield _Use(section, (*path, index), item)


def _extensions_in_settings(root: Node) -> Iterator[_Use]:
    seen, stack = set[Node](), [("", root)]
    while stack:
        key, node = stack.pop()
        if node in seen:
            continue
        seen.add(node)
        if isinstance(node, Mapping):
            stack += ((name, entry.value) for name, entry in node.entries.items())
        elif isinstance(node, Sequence):
            stack += ((key, item) for item in node.items)
        elif isinstance(node, Scalar) and key in _NAMES_AN_EXTENSION:
            yield _Use("extensions", (), node)


def _name_of(use: _Use, root: Value) -> str | None:
    """Return the name that a list holds, or None if a placeholder leaves it unknown or secret."""
    value = root.at(use.path)
    if value is None or value.holds_secret or has_unset_variable(value):
        return None
    return value.data if isinstance(value.data, str) else None


def _keys(root: Node, section: str) -> dict[str, Scalar]:
    found = find(root, (section,))
    entries = found[1].entries if found and isinstance(found[1], Mapping) else {}
    return {name: entry.key for name, entry in entries.items()}


def _declared(roots: list[Node], section: str) -> dict[str, Scalar]:
    """Return the names that a list may hold. The last config's declaration of a name wins."""
    tables = (_keys(root, name) for root in roots for name in _DECLARED_IN[section])
    return {name: key for table in tables for name, key in table.items()}


def _is_a_part(root: Node, declared: dict[str, dict[str, Scalar]]) -> bool:
    """Say whether a config has no pipelines, or needs a component that only another declares."""
    borrowed = {name: declared[name].keys() - _declared([root], name) for name in SECTIONS}
    needs_another = any(use.scalar.value in borrowed[use.section] for use in _uses(root))
    return needs_another or not has_pipelines(root)


def _may_declare_more(root: Node, section: str) -> bool:
    """Say whether a placeholder, a broken line or a key such as `a::b` may hide a component."""
    if not isinstance(root, Mapping) or root.partial:
        return True
    for name in _DECLARED_IN[section]:
        node = root.entries[name].value if name in root.entries else None
        is_whole = (
            node is None or is_blank(node) or (isinstance(node, Mapping) and not node.partial)
        )
        keys = (*_keys(root, name), *(key for key in root.entries if key.startswith(name)))
        if not is_whole or any("::" in key for key in keys):
            return True
    return False
