"""Resolves a config's tree into values, following its references and detecting their cycles."""

import re
from collections.abc import Collection

from configlens.core import limits, work_budget
from configlens.core.deep_recursion import DEEP, on_fresh_stack, stack_is_nearly_full
from configlens.core.findings import Finding, LimitError, too_deep, too_many_values, too_much_text
from configlens.core.paths import Path, format_path
from configlens.core.spans import Span
from configlens.resolution.context import Context
from configlens.resolution.errors import (
    EvaluationFrame,
    cycle_finding,
    malformed_finding,
    malformed_value,
)
from configlens.resolution.evaluator import Evaluator
from configlens.resolution.expression import Malformed, Placeholder, Reference, Template
from configlens.resolution.reference_paths import DeadEnd
from configlens.resolution.reuse import NO_INHERITANCE, PreviousResult, Reuse
from configlens.resolution.secrets import (
    apply_listed,
    conceal_at,
    guess_from_key,
    guess_from_neighbours,
    guess_from_place,
    value_of_variable,
)
from configlens.resolution.values import Target, Unknown, Value, chain_length
from configlens.resolution.wide_collections import WIDE
from configlens.syntax.cursor import find, label_of
from configlens.syntax.tree import Entry, Mapping, Node, Opaque, Scalar, Sequence
from configlens.syntax.yaml.scalars import reread

_INDEX = re.compile(r"[-+]?[0-9]{1,18}")


class Resolution:
    """Resolves one merged tree lazily: a value is computed when it is first asked for.

    A method raises `LimitError` if the config as a whole is too large. Any other failure is added
    to `findings`, and the value is unknown.
    """

    def __init__(
        self, root: Node, context: Context, previous_results: Collection[PreviousResult] = ()
    ) -> None:
        self.root = root
        self.context = context
        self.findings: list[Finding] = []
        # `resolve_all` sets this, so that a later resolution can reuse the values.
        self.previous_result: PreviousResult | None = None
        # Values are cached by node, so that aliases share them. A value that contains a relative
        # reference depends on its path, and is cached by node and path.
        self._values: dict[Node | tuple[Node, Path], Value] = {}
        # If this count rises while a node is resolved, the node's value depends on its path.
        self._relative_references = 0
        self._frames: list[EvaluationFrame] = []
        # The nodes whose value depends on their path, and so is made again for each alias.
        self._relative_nodes: set[Node] = set()
        # The total size of the placeholders' results so far. It enforces the size limit early, as
        # the size of a collection is known only once all its children are resolved.
        self._values_placed = 0
        self._reuse = Reuse(previous_results, context, self.look_up) if previous_results else None
        self._has_cycle = False
        # Reuse may have changed where a cycle was entered, and so which values it breaks.
        self.may_differ_from_fresh = False
        self._is_abandoned = False
        self._lists_paths = context.secret_names.has_paths
        schema = context.schema
        self._secret_rules = (schema.root,) if schema and schema.root and schema.has_secrets else ()

    def resolve_all(self) -> Value:
        try:
            root = self._resolve(self.root, ())
        finally:
            self.may_differ_from_fresh = bool(
                self._has_cycle and self._reuse and self._reuse.has_met_failure
            )
            # Drop the earlier results, or each one would keep all those before it in memory.
            self._reuse = None
        self.previous_result = PreviousResult(root, self.context)
        return conceal_at(root, (), self._secret_rules)

    def with_context(self, context: Context) -> "Resolution":
        """Return this resolution for a new context, in which all that it has read is the same."""
        resolution = object.__new__(Resolution)
        vars(resolution).update(vars(self), context=context)
        if self.previous_result:
            resolution.previous_result = PreviousResult(self.previous_result.root, context)
        return resolution

    def abandon(self) -> None:
        """Free the cached values after a limit was exceeded. Every value is unknown from now on."""
        self._values.clear()
        self._is_abandoned = True

    def look_up(self, path: Path) -> Target | DeadEnd:
        """Resolve the value at `path`, without resolving the collections that contain it."""
        entry: Entry | None = None
        parent, node, depth = self.root, self.root, 0
        while depth < len(path) and isinstance(node, Mapping | Sequence):
            parent, step = node, path[depth]
            if isinstance(node, Mapping):
                entry = node.entries.get(step) if isinstance(step, str) else None
                if entry is None:
                    if node.partial:
                        return Target(path, Value(Unknown.FAILED, node), node)
                    return DeadEnd(path[:depth], keys=node.entries)
                node = entry.value
            elif isinstance(step, int) and step < len(node.items):
                entry, node = None, node.items[step]
            else:
                return DeadEnd(path[:depth], length=len(node.items))
            depth += 1
        if depth < len(path) and (start := self._collection_behind(node, path[:depth])):
            found = self.look_up((*start, *path[depth:]))
            if isinstance(found, DeadEnd):
                return found
            value = guess_from_place(found.value, path, self.root, node, self.context.secret_names)
            return Target(path, conceal_at(value, path, self._secret_rules), found.span)
        value = self._resolve(node, path[:depth])
        value = guess_from_place(value, path[:depth], self.root, parent, self.context.secret_names)
        value = conceal_at(value, path[:depth], self._secret_rules)
        return descend(Target(path[:depth], value, label_of(entry, node)), path)

    def locate(self, path_text: str, scope: Path) -> Path | None:
        """Return the absolute path for a reference written at `scope`, or None if invalid."""
        dialect = self.context.dialect
        path = dialect.reference_path(path_text, scope)
        # A path that climbs above the top from here may be valid where an alias repeats it.
        self._relative_references += path is None
        for depth, step in enumerate(path if path and dialect.numeric_keys_index_lists else ()):
            if path and isinstance(step, str) and _INDEX.fullmatch(step):
                length = self._length_at(path[:depth])
                if length is not None and int(step) >= -length:
                    index = int(step) + (length if int(step) < 0 else 0)
                    path = (*path[:depth], index, *path[depth + 1 :])
        return path

    def follow(self, placeholder: Placeholder, path: Path, *, relative: bool) -> Target | DeadEnd:
        """Look up `path` for a placeholder, and note that for caching and for cycle findings."""
        self._relative_references += relative
        if self._frames:
            self._frames[-1].following = placeholder
        return self.look_up(path)

    def _collection_behind(self, node: Node, path: Path) -> Path | None:
        """Return the path that a reference names, if that leads to a written collection.

        A path goes on from there, because to resolve the reference whole could look like a cycle.
        """
        dialect, chain = self.context.dialect, [path]
        while dialect.looks_through_references and self._frames and isinstance(node, Scalar):
            parsed = dialect.parse(node.value) if isinstance(node.value, str) else None
            sole = parsed.sole_placeholder if isinstance(parsed, Template) else None
            text = sole.path.literal if isinstance(sole, Reference) else None
            target = dialect.reference_path(text, chain[-1]) if text else None
            found = find(self.root, target) if target and target not in chain else None
            if not (target and found) or len(chain) > DEEP:
                return None
            node = found[1]
            chain.append(target)
        return chain[1] if chain[1:] and isinstance(node, Mapping | Sequence) else None

    def _length_at(self, path: Path) -> int | None:
        """Return the length of the list at `path`, or None if there is no list.

        A literal list is counted unresolved, because the reference may be inside it.
        """
        written = find(self.root, path)
        if written and not isinstance(written[1], Scalar):
            return len(written[1].items) if isinstance(written[1], Sequence) else None
        found = self.look_up(path)
        is_list = isinstance(found, Target) and isinstance(found.value.data, list)
        return len(list(found.value.children())) if is_list and isinstance(found, Target) else None

    def _resolve(self, node: Node, path: Path) -> Value:
        value = self._values.get(node)
        if value is not None:
            return value
        if self._relative_references and (value := self._values.get((node, path))):
            self._relative_references += 1
            return value
        if self._is_abandoned:
            return Value(Unknown.FAILED, node)
        if node in self._relative_nodes:
            work_budget.spend(
                work_budget.COST_TO_EVALUATE + _child_count(node) * work_budget.COST_TO_VISIT, node
            )
        before = self._relative_references
        # A collection's marks depend on its path if the project file lists secrets by their paths.
        self._relative_references += self._lists_paths and not isinstance(node, Scalar)
        if self._reuse and (reused := self._reuse.value_for(node, path)):
            value, inputs = reused
            self._relative_references += inputs.is_relative
            self.findings += inputs.findings
        else:
            value = self._compute(node, path)
        if value.size > limits.NODES:
            raise too_many_values(node.label)
        if value.length > limits.TOTAL_STRING_LENGTH:
            raise too_much_text(node.label)
        if value.height > limits.NESTING or len(path) > limits.NESTING:
            raise too_deep(node.label)
        if self._relative_references == before:
            self._values[node] = value
        else:
            self._values[node, path] = value
            self._relative_nodes.add(node)
        return value

    def _compute(self, node: Node, path: Path) -> Value:
        if self.context.assignments and (variable := self.context.assignments.get(node)):
            return value_of_variable(variable, node, self.context.secret_names)
        if isinstance(node, Scalar):
            dialect = self.context.dialect
            atom = (
                reread(node, dialect.read_unquoted_scalar)
                if dialect.read_unquoted_scalar
                else node.value
            )
            if not isinstance(atom, str):
                return Value(atom, node)
            if parsed := dialect.parse(atom):
                return self._evaluate(node, path, parsed)
            return Value(Unknown.MISSING if atom == dialect.missing_marker else atom, node)
        if len(path) > limits.NESTING:
            raise too_deep(node.label)
        if isinstance(node, Mapping | Sequence):
            return self._collection(node, path)
        if isinstance(node, Opaque) and node.tag is not None:
            return Value(Unknown.TAGGED, node)
        return malformed_value(node)

    def _collection(self, node: Mapping | Sequence, path: Path) -> Value:
        names = self.context.secret_names
        kept, is_relative, history = (
            self._reuse.inheritance_for(node, path) if self._reuse else NO_INHERITANCE
        )
        self._relative_references += is_relative
        if isinstance(node, Sequence):
            items = [
                kept.get(index) or self._resolve(item, (*path, index))
                for index, item in enumerate(node.items)
            ]
            value = Value(items, node)
        else:
            data = {
                key: kept.get(key)
                or guess_from_key(self._resolve(entry.value, (*path, key)), key, names)
                for key, entry in node.entries.items()
            }
            if self._lists_paths:
                data = {k: apply_listed(data[k], format_path((*path, k)), names) for k in data}
            is_partial = node.partial or not self.context.is_complete
            value = Value(data, node, entries=node.entries, partial=is_partial)
        if _child_count(node) >= WIDE:
            value.history = {} if history is None else history
        return guess_from_neighbours(value, names)

    def _evaluate(self, scalar: Scalar, path: Path, parsed: Template | Malformed) -> Value:
        if isinstance(parsed, Malformed):
            self.findings.append(malformed_finding(scalar, path, parsed))
            return malformed_value(scalar)
        for index, frame in enumerate(self._frames):
            if frame.scalar is scalar and frame.path == path:
                self._has_cycle = True
                if self._reuse and self._reuse.verifying:
                    self._reuse.has_met_failure = True
                self.findings.append(cycle_finding(self._frames[index:]))
                return Value(Unknown.FAILED, scalar)
        if len(self._frames) > limits.REFERENCE_CHAIN:
            raise chain_too_long(self._frames[0].span)
        if len(self._frames) > DEEP and stack_is_nearly_full():
            return on_fresh_stack(self._evaluate, scalar, path, parsed)
        self._frames.append(EvaluationFrame(scalar, path))
        try:
            value = Evaluator(self, scalar, path, self.findings).template(parsed)
        finally:
            self._frames.pop()
        if type_result := self.context.dialect.type_result:
            value = type_result(value, scalar, parsed)
        if chain_length(value) > limits.REFERENCE_CHAIN:
            raise chain_too_long(scalar)
        self._values_placed += value.size
        if self._values_placed > limits.NODES:
            raise too_many_values(scalar)
        return value


def _child_count(node: Node) -> int:
    if isinstance(node, Mapping):
        return len(node.entries)
    return len(node.items) if isinstance(node, Sequence) else 0


def chain_too_long(at: Span) -> LimitError:
    return LimitError(f"A chain of references is longer than {limits.REFERENCE_CHAIN}", at)


def descend(start: Target, path: Path) -> Target | DeadEnd:
    """Follow the rest of `path` inside the already resolved value of `start`."""
    value, span = start.value, start.span
    for depth in range(len(start.path), len(path)):
        step = path[depth]
        child = value.child(step)
        if child is None:
            if isinstance(value.data, Unknown):
                break
            if value.partial:
                return Target(path, Value(Unknown.FAILED, value.node), span)
            hidden = value.is_secret
            keys = (() if hidden else value.data) if isinstance(value.data, dict) else None
            length = len(value.data) if isinstance(value.data, list) else None
            return DeadEnd(path[:depth], keys, length)
        if value.entries and step in value.entries:
            span = value.entries[str(step)].key
        value = child
    return Target(path, value, span)
