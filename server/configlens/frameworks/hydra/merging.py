"""Merges a composition's configs as OmegaConf 2.3 does, and applies the overrides of values."""

from dataclasses import replace

from configlens.core import limits, work_budget
from configlens.core.findings import Code, Finding, Related, too_deep
from configlens.core.messages import escape_controls, near_miss, quote
from configlens.core.paths import Path, name_path
from configlens.core.spans import Span
from configlens.frameworks.hydra.outline import MANDATORY
from configlens.frameworks.hydra.override_syntax import Override
from configlens.resolution.context import Context
from configlens.resolution.resolution import Resolution
from configlens.resolution.values import Origin, Target, Unknown, Value
from configlens.syntax.cursor import find
from configlens.syntax.tree import Entry, Mapping, Node, Opaque, Scalar, Sequence, Style


class _RefusedError(Exception):
    """Hydra refuses an override. The arguments are the message and the help."""


class Merger:
    """Builds one composition's tree. Nodes of the files are shared until they must be changed."""

    def __init__(self, start: Span, context: Context) -> None:
        self._context = context
        self._own: set[Node] = set()
        self._lent: dict[Node, Node] = {}
        self.root = self._new_mapping(start)
        self.findings: list[Finding] = []

    def add(self, content: Node, package: Path, *, is_repeated: bool = False) -> None:
        """Merge a config's content into the tree, under the keys of its package.

        Hydra reads each config once, and does not copy one that it merges at the top level. If such
        a config is repeated, it therefore comes with the changes that were made to it meanwhile.
        """
        if len(package) > limits.NESTING:
            raise too_deep(content)
        if content in self._lent:
            content = self._copied(self._lent[content]) if package else self._lent[content]
        elif is_repeated and not package:
            content = self._lent.setdefault(content, self._copied(content, is_whole=True))
        for key in reversed(package):
            entry = Entry(_key_at(content.label, str(key)), content)
            content = Mapping(
                content.fragment, content.low, content.high, [entry], {entry.name: entry}
            )
        if isinstance(content, Mapping):
            self._merge_into(self.root, content, ())
        elif isinstance(content, Opaque):
            self.root.partial = True
        else:
            message = "A config at the top level must be a mapping"
            self.findings.append(Finding(Code.WRONG_STRUCTURE, message, content.label))

    def apply(self, override: Override) -> None:
        try:
            if override.prefix == "~":
                self._delete(override)
            elif override.value is not None:
                self._set(override, override.value)
        except _RefusedError as error:
            message, help = error.args
            if not self.root.partial:
                self.findings.append(Finding(Code.BAD_REFERENCE, message, override.span, help=help))

    def _merge_into(self, target: Mapping, source: Mapping, path: Path) -> None:
        if len(path) > limits.NESTING:
            raise too_deep(source)
        work_budget.spend(len(source.entries) * work_budget.COST_TO_VISIT, source)
        target.partial |= source.partial
        for name, entry in tuple(source.entries.items()):
            earlier = target.entries.get(name)
            if earlier is None:
                target.entries[name] = entry
            elif not _is_mandatory(entry.value):
                self._merge_entry(target, earlier, entry, (*path, name))

    def _merge_entry(self, target: Mapping, earlier: Entry, entry: Entry, path: Path) -> None:
        old, new = earlier.value, entry.value
        if isinstance(new, Mapping | Sequence) and _is_interpolation(old):
            old = self._dereferenced(old, path)
        if isinstance(new, Mapping) and isinstance(old, Mapping | Opaque):
            owned = self._owned(old) if isinstance(old, Mapping) else self._new_mapping(new, True)
            target.entries[entry.name] = Entry(earlier.key, owned)
            self._merge_into(owned, new, path)
            return
        if isinstance(new, Sequence) and isinstance(old, Sequence) and old in self._own:
            old.fragment, old.low, old.high, old.items = new.fragment, new.low, new.high, new.items
            entry = Entry(entry.key, old)
        elif _is_mapping_and_list(old, new) or _is_mapping_and_list(new, old):
            self.findings.append(_clash(earlier, entry, path))
        target.entries[entry.name] = entry

    def _dereferenced(self, node: Node, path: Path) -> Node:
        """Return a copy of the collection that a reference leads to, as the tree stands now."""
        value = self._value_at(path)
        if value is None or not (value.is_collection or value.data is Unknown.DEFERRED):
            return node
        while isinstance(value.origin, Origin) and isinstance(value.origin.source, Target):
            value = value.origin.source.value
        if value.origin is None and isinstance(value.node, Mapping | Sequence):
            return self._copied(value.node)
        return Opaque(node.fragment, node.low, node.high)

    def _value_at(self, path: Path) -> Value | None:
        found = Resolution(self.root, self._context).look_up(path)
        return found.value if isinstance(found, Target) else None

    def _set(self, override: Override, value: Node) -> None:
        path, may_add = self._path_of(override.key), bool(override.prefix)
        is_collection = isinstance(value, Mapping | Sequence)
        if override.prefix == "+" and self._has_value(path) and not is_collection:
            message = f"{escape_controls(override.key)} is already in the config"
            raise _RefusedError(message, "remove the +, or write ++")
        parent = self._container_for(path, override, may_add=may_add)
        old = find(parent, path[-1:])
        if isinstance(parent, Sequence) and isinstance(path[-1], int):
            replacement = self._merged_override(parent.items[path[-1]], value, path, override)
            parent.items[path[-1]] = replacement
        elif isinstance(parent, Mapping):
            new = self._merged_override(old[1], value, path, override) if old else value
            parent.entries[str(path[-1])] = Entry(_key_at(override.span, str(path[-1])), new)

    def _merged_override(self, old: Node, new: Node, path: Path, override: Override) -> Node:
        if not (isinstance(old, Mapping | Sequence) and isinstance(new, Mapping | Sequence)):
            return new
        if isinstance(old, Mapping) != isinstance(new, Mapping):
            kind = "a mapping" if isinstance(old, Mapping) else "a list"
            raise _RefusedError(f"{name_path(path)} is {kind}", f"give it {kind}")
        if isinstance(old, Sequence) or isinstance(new, Sequence):
            return new
        if not override.prefix:
            _require_known_keys(old, new, path)
        owned = self._owned(old)
        self._merge_into(owned, new, path)
        return owned

    def _container_for(
        self, path: Path, override: Override, *, may_add: bool
    ) -> Mapping | Sequence:
        """Return the collection that holds the last step, made ready to be changed."""
        parent: Mapping | Sequence = self.root
        may_add |= path[0] == "hydra"
        for depth, step in enumerate(path):
            found = find(parent, (step,))
            may_add |= isinstance(parent, Mapping) and parent.partial
            if found is None and not (may_add and isinstance(parent, Mapping)):
                raise _no_such_key(parent, path[: depth + 1], override)
            if depth == len(path) - 1:
                break
            node = found[1] if found else None
            child: Mapping | Sequence = self._new_mapping(override.span, isinstance(node, Opaque))
            if isinstance(node, Mapping):
                child = self._owned(node)
            elif isinstance(node, Sequence):
                child = replace(node, items=list(node.items))
            if isinstance(parent, Mapping):
                key = found[0].key if found and found[0] else _key_at(override.span, str(step))
                parent.entries[str(step)] = Entry(key, child)
            elif isinstance(step, int):
                parent.items[step] = child
            parent = child
        return parent

    def _delete(self, override: Override) -> None:
        path, key = self._path_of(override.key), escape_controls(override.key)
        if not self._has_value(path) or find(self.root, path) is None:
            raise _RefusedError(f"There is no {key} to remove", "a null cannot be removed either")
        value = self._value_at(path)
        expected = (
            Resolution(override.value, self._context).resolve_all() if override.value else None
        )
        is_compared = value and expected and expected.data is not None and not value.holds_unknown
        if value and expected and is_compared and value.plain != expected.plain:
            raise _RefusedError(f"{key} has another value", f"write ~{key} to remove any value")
        parent = self._container_for(path, override, may_add=False)
        if isinstance(parent, Mapping):
            del parent.entries[str(path[-1])]
        elif isinstance(path[-1], int):
            del parent.items[path[-1]]

    def _has_value(self, path: Path) -> bool:
        value = self._value_at(path)
        if value and value.data is Unknown.FAILED and _is_interpolation(value.node):
            message = f"Hydra reads {name_path(path)} first, and its placeholder fails"
            raise _RefusedError(message, "to replace it without reading it, start with ++")
        return value is not None and value.data is not None and value.data is not Unknown.MISSING

    def _path_of(self, key: str) -> Path:
        """Split a dotted key. A number is an index where it leads into a list."""
        path: Path = ()
        for step in key.split("."):
            found = find(self.root, path)
            is_index = (
                step.isdecimal() and len(step) < 19 and found and isinstance(found[1], Sequence)
            )
            path = (*path, int(step) if is_index else step)
        return path

    def _new_mapping(self, at: Span, is_partial: bool = False) -> Mapping:
        mapping = Mapping(at.fragment, at.low, at.high, [], {}, is_partial)
        self._own.add(mapping)
        return mapping

    def _owned(self, mapping: Mapping) -> Mapping:
        if mapping in self._own:
            return mapping
        copy = self._new_mapping(mapping, mapping.partial)
        copy.pairs, copy.entries = mapping.pairs, dict(mapping.entries)
        return copy

    def _copied(self, node: Node, *, is_whole: bool = False) -> Node:
        """Copy the collections that may still change, or all of them with `is_whole`."""
        if not (isinstance(node, Mapping | Sequence) and (is_whole or node in self._own)):
            return node
        if isinstance(node, Sequence):
            self._own.add(items := replace(node))
            return items
        work_budget.spend(len(node.entries) * work_budget.COST_TO_MAKE, node)
        copy = self._new_mapping(node, node.partial)
        copy.pairs = node.pairs
        for name, entry in node.entries.items():
            copy.entries[name] = Entry(entry.key, self._copied(entry.value, is_whole=is_whole))
        return copy


def _is_mapping_and_list(first: Node, second: Node) -> bool:
    return isinstance(first, Mapping) and isinstance(second, Sequence)


def _is_mandatory(node: Node) -> bool:
    return isinstance(node, Scalar) and node.value == MANDATORY


def _is_interpolation(node: Node) -> bool:
    return isinstance(node, Scalar) and isinstance(node.value, str) and "${" in node.value


def _key_at(span: Span, name: str) -> Scalar:
    """Make a key that no file writes, such as one of a package."""
    return Scalar(span.fragment, span.low, span.low, name, Style.TYPED)


def _clash(earlier: Entry, entry: Entry, path: Path) -> Finding:
    new, old = ("list", "mapping") if isinstance(entry.value, Sequence) else ("mapping", "list")
    return Finding(
        Code.WRONG_STRUCTURE,
        f"Hydra cannot merge a {new} into the {old} at {name_path(path)}",
        entry.key,
        path=path,
        help=f"write a {old} here",
        related=(Related(earlier.key, f"the {old} is written here"),),
    )


def _require_known_keys(old: Mapping, new: Mapping, path: Path) -> None:
    for name, entry in new.entries.items() if not old.partial else ():
        earlier = old.entries.get(name)
        if earlier is None:
            raise _RefusedError(
                f"{name_path(path)} has no key {quote(name)}", "start with + to add it"
            )
        if isinstance(earlier.value, Mapping) and isinstance(entry.value, Mapping):
            _require_known_keys(earlier.value, entry.value, (*path, name))


def _no_such_key(parent: Node, path: Path, override: Override) -> _RefusedError:
    meant = near_miss(str(path[-1]), parent.entries) if isinstance(parent, Mapping) else None
    help = f"to add it, write +{escape_controls(override.key)}=…"
    help = f"did you mean {quote(meant)}? Otherwise, {help}" if meant else help
    message = f"There is no {name_path(path)} to override"
    return _RefusedError(message, help if isinstance(parent, Mapping) else None)
