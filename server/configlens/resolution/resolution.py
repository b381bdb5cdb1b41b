"""Resolves one tree: walks it, follows references into it, and finds their cycles."""

import re
from collections.abc import Iterable

from configlens.core import limits, work_budget
from configlens.core.deep_recursion import DEEP, on_fresh_stack, stack_is_nearly_full
from configlens.core.findings import Finding, LimitError, too_deep, too_many_values, too_much_text
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.resolution.context import Context
from configlens.resolution.errors import Active, cycle_finding, malformed_finding, malformed_value
from configlens.resolution.evaluator import Evaluator
from configlens.resolution.expression import Malformed, Placeholder, Template
from configlens.resolution.reference_paths import DeadEnd
from configlens.resolution.reuse import NO_INPUTS, PreviousResult, inputs_of
from configlens.resolution.secrets import conceal_at, guess_from_key, is_secret_name, mark
from configlens.resolution.values import Secrecy, Target, Unknown, Value, chain_of
from configlens.syntax.cursor import find, label_of
from configlens.syntax.tree import Entry, Mapping, Node, Opaque, Scalar, Sequence
from configlens.syntax.yaml.scalars import reread

_INDEX = re.compile(r"[-+]?[0-9]{1,18}")


class Resolution:
    """Lazy: a value is resolved when it is first asked for, with only what it needs.

    Asking raises `LimitError` if the config as a whole is too large. Any other failure is a
    finding, and the value is unknown.
    """

    def __init__(
        self, root: Node, context: Context, previous_results: Iterable[PreviousResult] = ()
    ) -> None:
        self.root = root
        self.context = context
        self.findings: list[Finding] = []
        # Set once everything is resolved.
        self.previous_result: PreviousResult | None = None
        # By node alone, so that aliases share a value, unless it has a relative reference.
        self._values: dict[Node | tuple[Node, Path], Value] = {}
        self._relative_references = 0
        self._active: list[Active] = []
        # The nodes whose value depends on their path, and so is made again for each alias.
        self._relative_nodes: set[Node] = set()
        # What placeholders have given so far. The size of their parents is known only much later.
        self._values_placed = 0
        self._previous_results = [each for each in previous_results if each.suits(context)]
        self._verifying: set[Node] = set()
        self._is_abandoned = False
        schema = context.schema
        self._secret_rules = (schema.root,) if schema and schema.root and schema.has_secrets else ()

    def resolve_all(self) -> Value:
        try:
            root = self._resolve(self.root, ())
        finally:
            # Or every result would keep all the earlier ones alive.
            self._previous_results = []
        self.previous_result = PreviousResult(root, self.context)
        return conceal_at(root, (), self._secret_rules)

    def abandon(self) -> None:
        """After a limit: gives the memory back, and from now on every value is unknown."""
        self._values.clear()
        self._is_abandoned = True

    def look_up(self, path: Path) -> Target | DeadEnd:
        """The value at `path`. Nothing on the way there is resolved but placeholders."""
        entry: Entry | None = None
        node, depth = self.root, 0
        while depth < len(path) and isinstance(node, Mapping | Sequence):
            step = path[depth]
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
        value = self._resolve(node, path[:depth])
        key = next((step for step in reversed(path[:depth]) if isinstance(step, str)), "")
        value = conceal_at(guess_from_key(value, key), path[:depth], self._secret_rules)
        return descend(Target(path[:depth], value, label_of(entry, node)), path)

    def locate(self, typed: str, scope: Path) -> Path | None:
        """The path that a reference at `scope` names."""
        dialect = self.context.dialect
        path = dialect.reference_path(typed, scope)
        for depth, step in enumerate(path if path and dialect.numeric_keys_index_lists else ()):
            if path and isinstance(step, str) and _INDEX.fullmatch(step):
                length = self._length_at(path[:depth])
                if length is not None and int(step) >= -length:
                    index = int(step) + (length if int(step) < 0 else 0)
                    path = (*path[:depth], index, *path[depth + 1 :])
        return path

    def follow(self, by: Placeholder, path: Path, *, relative: bool) -> Target | DeadEnd:
        self._relative_references += relative
        if self._active:
            self._active[-1].following = by
        return self.look_up(path)

    def _length_at(self, path: Path) -> int | None:
        """Of a list. One that is written out is not resolved, as the asker may be in it."""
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
                work_budget.COST_TO_EVALUATE + _width(node) * work_budget.COST_TO_VISIT, node
            )
        before = self._relative_references
        value = (self._reuse(node, path) if self._previous_results else None) or self._compute(
            node, path
        )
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

    def _reuse(self, node: Node, path: Path) -> Value | None:
        for previous_result in self._previous_results:
            value = previous_result.at(path)
            if value is None or value.node is not node or node in self._verifying:
                continue
            if value.holds_secret and path and is_secret_name(str(path[-1])):
                # Its key has marked it, and an alias may have the same node under another key.
                continue
            inputs = inputs_of(value, path, self.context)
            if inputs is NO_INPUTS:
                return value
            self._verifying.add(node)
            holds = previous_result.still_holds(inputs, self.context, self.look_up)
            self._verifying.remove(node)
            if holds:
                self._relative_references += inputs.is_relative
                self.findings += inputs.findings
                return value
        return None

    def _compute(self, node: Node, path: Path) -> Value:
        if self.context.assignments and (variable := self.context.assignments.get(node)):
            secret = variable.holds_secret or is_secret_name(variable.name)
            return mark(Value(variable.value, node), Secrecy.DECLARED if secret else Secrecy.PUBLIC)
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
        if isinstance(node, Mapping):
            data = {
                key: guess_from_key(self._resolve(entry.value, (*path, key)), key)
                for key, entry in node.entries.items()
            }
            return Value(
                data,
                node,
                entries=node.entries,
                partial=node.partial or not self.context.is_complete,
            )
        if isinstance(node, Sequence):
            items = [self._resolve(item, (*path, index)) for index, item in enumerate(node.items)]
            return Value(items, node)
        if isinstance(node, Opaque) and node.tag is not None:
            return Value(Unknown.TAGGED, node)
        return malformed_value(node)

    def _evaluate(self, scalar: Scalar, path: Path, parsed: Template | Malformed) -> Value:
        if isinstance(parsed, Malformed):
            self.findings.append(malformed_finding(scalar, path, parsed))
            return malformed_value(scalar)
        for index, active in enumerate(self._active):
            if active.scalar is scalar and active.path == path:
                self.findings.append(cycle_finding(self._active[index:]))
                return Value(Unknown.FAILED, scalar)
        if len(self._active) > limits.REFERENCE_CHAIN:
            raise chain_too_long(self._active[0].span)
        # The application's own resolvers may rely on the caller's thread, so they never leave it.
        if len(self._active) > DEEP and not self.context.resolvers and stack_is_nearly_full():
            return on_fresh_stack(self._evaluate, scalar, path, parsed)
        self._active.append(Active(scalar, path))
        try:
            value = Evaluator(self, scalar, path, self.findings).template(parsed)
        finally:
            self._active.pop()
        if chain_of(value) > limits.REFERENCE_CHAIN:
            raise chain_too_long(scalar)
        self._values_placed += value.size
        if self._values_placed > limits.NODES:
            raise too_many_values(scalar)
        return value


def _width(node: Node) -> int:
    if isinstance(node, Mapping):
        return len(node.entries)
    return len(node.items) if isinstance(node, Sequence) else 0


def chain_too_long(at: Span) -> LimitError:
    return LimitError(f"A chain of references is longer than {limits.REFERENCE_CHAIN}", at)


def descend(start: Target, path: Path) -> Target | DeadEnd:
    """Go on into what a placeholder gave."""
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
