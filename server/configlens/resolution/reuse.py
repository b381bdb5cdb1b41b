"""Decides whether a value from an earlier resolution can be reused.

A node never changes, so the same node at the same path gives the same value as long as its
placeholders read the same inputs. The value's origins record those inputs. Reusing a value also
keeps the validation results that are cached on it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import cast

from configlens.core.findings import Finding
from configlens.core.paths import Path, Step
from configlens.core.secret_evidence import may_hold_secrets
from configlens.core.spans import Span
from configlens.resolution.context import Context
from configlens.resolution.expression import Call, Reference, Template, default_of
from configlens.resolution.reference_paths import DeadEnd
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.values import Absent, Origin, Target, Unknown, Value, Variable
from configlens.resolution.wide_collections import results_by_step
from configlens.syntax.tree import Mapping, Sequence

LookUp = Callable[[Path], Target | DeadEnd]


@dataclass(slots=True)
class Inputs:
    """Everything that a value depends on, apart from its own text."""

    # Maps each referenced path to its target, and to whether all references to it are relative.
    targets: dict[Path, tuple[Target, bool]] = field(default_factory=dict)
    # The variables that were read. None stands for one that was not set.
    variables: dict[str, Variable | None] = field(default_factory=dict)
    # The warnings about unset variables, which are reported again when the value is reused.
    findings: list[Finding] = field(default_factory=list)
    # The value contains a relative reference, so it depends on its own path.
    is_relative: bool = False
    # The value has a default with a placeholder, which is checked from the value's path.
    has_computed_default: bool = False
    # The value calls a resolver that the application runs, so it depends on the stubs.
    uses_stubs: bool = False
    # The value must always be resolved again, for example because it read a file, did not find what
    # it referred to, or failed.
    is_volatile: bool = False


NO_INPUTS = Inputs()
_VOLATILE = Inputs(is_volatile=True)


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

    def kept_children(
        self,
        node: Mapping | Sequence,
        earlier: Value,
        path: Path,
        context: Context,
        look_up: LookUp,
    ) -> tuple[dict[Step, Value], bool]:
        """Return the children of `earlier` that still hold in `node`, which replaces it at `path`.

        Also return whether any of them has a relative reference. An item may have moved.
        """

        def inputs_of_child(step: Step, child: Value) -> Inputs | None:
            if earlier.history is None and (moves.get(step) if moves else step) not in kept:
                return None
            if may_lose_its_mark(child, step):
                return _VOLATILE
            inputs = inputs_of(child, (*path, step), self.context)
            return None if inputs is NO_INPUTS else inputs

        kept, moves = _children_in(node, earlier)
        has_same_context = (
            context.variables is self.context.variables and context.stubs == self.context.stubs
        )
        is_relative = False
        for step, inputs in results_by_step(earlier, inputs_of, inputs_of_child).items():
            now = moves.get(step) if moves else step
            if now not in kept:
                continue
            must_verify = inputs.targets or inputs.is_volatile or not has_same_context
            if (
                inputs.findings
                or (now != step and (inputs.is_relative or inputs.has_computed_default))
                or (must_verify and not self.inputs_are_unchanged(inputs, context, look_up))
            ):
                del kept[now]
            elif inputs.is_relative:
                is_relative = True
        return kept, is_relative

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


def may_lose_its_mark(value: Value, key: Step | None) -> bool:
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


def inputs_of(value: Value, path: Path, context: Context) -> Inputs:
    """Return the inputs of a value and of everything inside it, cached on the value.

    The cache can ignore `path`, because a value with a relative reference exists at only one path.
    """
    if value.origin is None and not value.is_collection:
        return _VOLATILE if value.data is Unknown.FAILED else NO_INPUTS
    found: Inputs | None = value.memo.get(inputs_of)
    if found is None:
        found = Inputs()
        if value.origin:
            _collect_inputs(value, found, context)
        else:
            for step, child in value.children():
                if child.origin:
                    _collect_inputs(child, found, context)
                elif (inner := inputs_of(child, (*path, step), context)) is not NO_INPUTS:
                    _merge_inputs(inner, found)
            # A relative reference that stays inside this value adds no outside input.
            found.targets = {
                at: (target, only_relative)
                for at, (target, only_relative) in found.targets.items()
                if not (only_relative and at[: len(path)] == path)
            }
            found.findings = list({id(finding): finding for finding in found.findings}.values())
        found = value.memo[inputs_of] = NO_INPUTS if found == NO_INPUTS else found
    return found


def _collect_inputs(value: Value, found: Inputs, context: Context) -> None:
    origin = value.origin
    found.is_volatile |= value.data is Unknown.FAILED
    if not isinstance(origin, Origin):
        return
    source, expression = origin.source, origin.expression
    for part in origin.parts:
        _collect_inputs(part, found, context)
    if not isinstance(expression, Template) and (default := default_of(expression)):
        found.has_computed_default |= default.literal is None
    if isinstance(expression, Call):
        resolver = context.resolver(expression.name)
        found.is_volatile |= resolver is None or resolver.argument_kind not in (
            None,
            ArgumentKind.VARIABLE,
        )
        found.uses_stubs |= resolver is not None and resolver.options is None
    if isinstance(source, Target) and isinstance(expression, Reference):
        path_text = expression.path.literal
        found.is_relative |= (path_text or ".").startswith(".")
        _add_target(found, source, (path_text or "").startswith("."))
        # A negative index refers to a different item when the list's length changes.
        is_indexed = context.dialect.numeric_keys_index_lists and any(
            type(step) is int for step in source.path
        )
        found.is_volatile |= is_indexed and "-" in (path_text or "-")
    elif isinstance(source, Variable):
        found.variables[source.name] = source
    elif isinstance(source, Absent) and source.is_variable:
        found.variables[source.name] = source.empty
        found.findings += filter(None, [source.finding])
        found.is_volatile |= any(part.holds_secret for part in origin.parts)
    elif isinstance(expression, Reference):
        found.is_volatile |= not context.structural


def _merge_inputs(inner: Inputs, found: Inputs) -> None:
    for target, is_relative in inner.targets.values():
        _add_target(found, target, is_relative)
    found.variables |= inner.variables
    found.findings += inner.findings
    found.is_relative |= inner.is_relative
    found.has_computed_default |= inner.has_computed_default
    found.uses_stubs |= inner.uses_stubs
    found.is_volatile |= inner.is_volatile


def _add_target(found: Inputs, target: Target, is_relative: bool) -> None:
    _, was_relative = found.targets.get(target.path, (target, True))
    found.targets[target.path] = target, is_relative and was_relative


def _same_position(one: Span, other: Span) -> bool:
    return one.fragment is other.fragment and one.low == other.low
