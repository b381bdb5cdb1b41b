"""Decides whether a value from an earlier resolution can be reused.

A node never changes, so the same node at the same path gives the same value as long as its
placeholders read the same inputs. Reusing a value also keeps the validation results that are
cached on it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple, cast

from configlens.core.paths import Path, Step
from configlens.core.secret_evidence import may_hold_secrets
from configlens.core.spans import Span
from configlens.resolution.context import Context
from configlens.resolution.reference_paths import DeadEnd
from configlens.resolution.value_inputs import NO_INPUTS, VOLATILE, Inputs, inputs_of
from configlens.resolution.values import Target, Unknown, Value
from configlens.resolution.wide_collections import results_by_step
from configlens.syntax.tree import Mapping, Node, Sequence

# This is a number of values.
_LARGE = 5_000

LookUp = Callable[[Path], Target | DeadEnd]


@dataclass(frozen=True, slots=True)
class PreviousResult:
    """The result of an earlier resolution, from before an edit or from another environment."""

    root: Value
    context: Context

    def is_compatible_with(self, context: Context) -> bool:
        earlier = self.context
        return (
            earlier.dialect is context.dialect
            and earlier.schema is context.schema
            and earlier.secret_names == context.secret_names
            and (earlier.structural, earlier.completeness)
            == (context.structural, context.completeness)
            and earlier.resolvers.keys() == context.resolvers.keys()
            and not (earlier.assignments or context.assignments)
        )

    def at(self, path: Path) -> Value | None:
        """Return the value that is written at `path`.

        This does not look inside a placeholder's result, whose children are written elsewhere.
        """
        value = self.root
        for step in path:
            child = None if value.origin else value.child(step)
            if child is None:
                return None
            value = child
        return value

    def prepare(self) -> None:
        """Find the inputs of all the values now, which the first edit would otherwise wait for."""
        inputs_of(self.root, (), self.context)

    def inputs_are_unchanged(self, inputs: Inputs, context: Context, look_up: LookUp) -> bool:
        variables, earlier = context.variables, self.context.variables
        if inputs.is_volatile or (inputs.uses_stubs and context.stubs != self.context.stubs):
            return False
        if variables is not earlier and (
            inputs.findings
            or (variables.partial, variables.has_hidden) != (earlier.partial, earlier.has_hidden)
            or any(variables.get(name) != previous for name, previous in inputs.variables.items())
        ):
            return False
        for path, (previous, _) in inputs.targets.items():
            current = look_up(path)
            if (
                isinstance(current, DeadEnd)
                or current.value is not previous.value
                or not _same_position(current.span, previous.span)
            ):
                return False
        return True


class Inheritance(NamedTuple):
    """What a collection takes over from the one that was at its path."""

    children: dict[Step, Value]
    # One of those children has a relative reference.
    is_relative: bool = False
    history: dict[object, Any] | None = None


NO_INHERITANCE = Inheritance({})


class Reuse:
    """Finds the earlier values that still hold in one resolution, whose `look_up` it is given."""

    def __init__(
        self, results: Iterable[PreviousResult], context: Context, look_up: LookUp
    ) -> None:
        self._results = [result for result in results if result.is_compatible_with(context)]
        self._context = context
        self._look_up = look_up
        self._targets: dict[Path, Target | DeadEnd] = {}
        # The nodes whose earlier value is being verified. This stops a cycle from looping.
        self.verifying: set[Node] = set()
        # Verifying has come upon a cycle, or upon a value that one may have broken.
        self.has_met_failure = False

    def value_for(self, node: Node, path: Path) -> tuple[Value, Inputs] | None:
        """Return the node's earlier value with its inputs, if those have not changed."""
        for result in self._results:
            value = result.at(path)
            if value is None or value.node is not node or node in self.verifying:
                continue
            if _may_lose_its_mark(value, path[-1] if path else None):
                continue
            # New variables likely change a large value, so gathering its inputs would be wasted.
            lacks_inputs = value.size > _LARGE and value.recall(inputs_of) is None
            if lacks_inputs and result.context.variables is not self._context.variables:
                continue
            inputs = inputs_of(value, path, self._context)
            self.verifying.add(node)
            is_unchanged = inputs is NO_INPUTS or result.inputs_are_unchanged(
                inputs, self._context, self._target
            )
            self.verifying.remove(node)
            if is_unchanged:
                return value, inputs
        return None

    def inheritance_for(self, node: Mapping | Sequence, path: Path) -> Inheritance:
        """Return the earlier children that still hold in a changed collection. Items may move."""
        kind = dict if isinstance(node, Mapping) else list
        for result in self._results:
            earlier = result.at(path)
            if earlier is None or earlier.origin or type(earlier.data) is not kind:
                continue
            if self._context.secret_names.has_paths or node in self.verifying:
                return Inheritance({}, history=earlier.history)
            self.verifying.add(node)
            inheritance = self._inheritance(result, earlier, node, path)
            self.verifying.remove(node)
            return inheritance
        return NO_INHERITANCE

    def _inheritance(
        self, result: PreviousResult, earlier: Value, node: Mapping | Sequence, path: Path
    ) -> Inheritance:
        context = self._context
        kept, moves = _children_in(node, earlier)

        def inputs_of_child(step: Step, child: Value) -> Inputs | None:
            # A history keeps these results for later, so it needs them for every child.
            if earlier.history is None and (moves.get(step) if moves else step) not in kept:
                return None
            if _may_lose_its_mark(child, step):
                return VOLATILE
            inputs = inputs_of(child, (*path, step), context)
            return None if inputs is NO_INPUTS else inputs

        has_same_context = (
            context.variables is result.context.variables and context.stubs == result.context.stubs
        )
        is_relative, same_variables = False, set[str]()
        for step, inputs in results_by_step(earlier, inputs_of, inputs_of_child).items():
            new_step = moves.get(step) if moves else step
            if new_step not in kept:
                continue
            is_known = has_same_context or (
                not inputs.uses_stubs and same_variables.issuperset(inputs.variables)
            )
            must_verify = inputs.targets or inputs.is_volatile or not is_known
            if (
                inputs.findings
                or (new_step != step and (inputs.is_relative or inputs.has_computed_default))
                or (must_verify and not result.inputs_are_unchanged(inputs, context, self._target))
            ):
                del kept[new_step]
                continue
            is_relative |= inputs.is_relative
            if not is_known:
                same_variables.update(inputs.variables)
        return Inheritance(kept, is_relative, earlier.history)

    def _target(self, path: Path) -> Target | DeadEnd:
        """Look up a value to which an earlier one referred. Thousands may refer to the same."""
        if path not in self._targets:
            found = self._targets[path] = self._look_up(path)
            if isinstance(found, Target) and (value := found.value).holds_unknown:
                self.has_met_failure |= value.is_collection or value.data is Unknown.FAILED
        return self._targets[path]


def _may_lose_its_mark(value: Value, key: Step | None) -> bool:
    """Say whether a secret in the value may be one only because of its key or its neighbour.

    That may have changed, and an alias may use the same node under another key.
    """
    return bool(value.secrecy) or (
        value.holds_secret
        and (isinstance(value.data, list) or (isinstance(key, str) and may_hold_secrets(key)))
    )


def _children_in(
    node: Mapping | Sequence, earlier: Value
) -> tuple[dict[Step, Value], dict[Step, Step]]:
    """Return the earlier children whose nodes are in `node`, and each item's new index."""
    if isinstance(node, Mapping):
        entries = node.entries
        return {
            key: child
            for key, child in earlier.children()
            if key in entries and entries[key].value is child.node
        }, {}
    indexes = dict(zip(node.items, count()))
    items = cast("list[Value]", earlier.data)
    moves = {old: indexes[item.node] for old, item in enumerate(items) if item.node in indexes}
    return {new: items[old] for old, new in moves.items()}, cast("dict[Step, Step]", moves)


def _same_position(one: Span, other: Span) -> bool:
    return one.fragment is other.fragment and one.low == other.low
