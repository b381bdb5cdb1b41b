"""Whether a value that an earlier resolution made is still the right one.

A node never changes, so the same node at the same path gives the same value for as long as what
its placeholders read is the same. Its origins say what that is. Reusing the value brings along
all that validation has worked out about it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from configlens.core.findings import Finding
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.resolution.context import Context
from configlens.resolution.expression import Call, Reference
from configlens.resolution.reference_paths import DeadEnd
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.values import Absent, Origin, Target, Unknown, Value, Variable


@dataclass(slots=True)
class Inputs:
    """What a value was made from, apart from its own text."""

    # Each target, and whether only relative references name it.
    targets: dict[Path, tuple[Target, bool]] = field(default_factory=dict)
    variables: dict[str, Variable | None] = field(default_factory=dict)
    # The warnings about unset variables, which come back with the value.
    findings: list[Finding] = field(default_factory=list)
    is_relative: bool = False
    is_deferred: bool = False
    # It read a file, or missed something, or failed. Only asking again can tell.
    is_volatile: bool = False


NO_INPUTS = Inputs()


@dataclass(frozen=True, slots=True)
class PreviousResult:
    """The whole result of an earlier resolution, or of another environment's."""

    root: Value
    context: Context

    def suits(self, context: Context) -> bool:
        mine = self.context
        return (
            mine.dialect is context.dialect
            and mine.schema is context.schema
            and (mine.structural, mine.completeness) == (context.structural, context.completeness)
            and mine.resolvers.keys() == context.resolvers.keys()
            and not (mine.assignments or context.assignments)
        )

    def at(self, path: Path) -> Value | None:
        """Only what is written there: the parts of a reference's value belong to its target."""
        value = self.root
        for step in path:
            child = None if value.origin else value.child(step)
            if child is None:
                return None
            value = child
        return value

    def still_holds(
        self, inputs: Inputs, context: Context, look_up: Callable[[Path], Target | DeadEnd]
    ) -> bool:
        variables, earlier = context.variables, self.context.variables
        if inputs.is_volatile or (inputs.is_deferred and context.stubs != self.context.stubs):
            return False
        if variables is not earlier and (
            inputs.findings
            or variables.partial != earlier.partial
            or any(variables.get(name) != was for name, was in inputs.variables.items())
        ):
            return False
        for path, (was, _) in inputs.targets.items():
            now = look_up(path)
            if (
                isinstance(now, DeadEnd)
                or now.value is not was.value
                or not _same(now.span, was.span)
            ):
                return False
        return True


def inputs_of(value: Value, path: Path, context: Context) -> Inputs:
    """A value with a relative reference is only ever at one path, so the memo needs no `path`."""
    if value.origin is None and not value.is_collection:
        return Inputs(is_volatile=True) if value.data is Unknown.FAILED else NO_INPUTS
    found: Inputs | None = value.memo.get(inputs_of)
    if found is None:
        found = Inputs()
        if value.origin:
            _note(value, found, context)
        else:
            for step, child in value.children():
                if child.origin:
                    _note(child, found, context)
                elif (inner := inputs_of(child, (*path, step), context)) is not NO_INPUTS:
                    _add(inner, found)
            found.targets = {
                at: each
                for at, each in found.targets.items()
                if not (each[1] and at[: len(path)] == path)
            }
            found.findings = list({id(each): each for each in found.findings}.values())
        found = value.memo[inputs_of] = NO_INPUTS if found == NO_INPUTS else found
    return found


def _note(value: Value, found: Inputs, context: Context) -> None:
    origin = value.origin
    found.is_volatile |= value.data is Unknown.FAILED
    if not isinstance(origin, Origin):
        return
    source, expression = origin.source, origin.expression
    for part in origin.parts:
        _note(part, found, context)
    if isinstance(expression, Call):
        resolver = context.resolver(expression.name)
        found.is_volatile |= resolver is None or resolver.argument_kind not in (
            None,
            ArgumentKind.VARIABLE,
        )
        found.is_deferred |= resolver is not None and resolver.options is None
    if isinstance(source, Target) and isinstance(expression, Reference):
        typed = expression.path.literal
        found.is_relative |= (typed or ".").startswith(".")
        _add_target(found, source, (typed or "").startswith("."))
        # An index from the end names another item once the list grows.
        is_indexed = context.dialect.numeric_keys_index_lists and any(
            type(s) is int for s in source.path
        )
        found.is_volatile |= is_indexed and "-" in (typed or "-")
    elif isinstance(source, Variable):
        found.variables[source.name] = source
    elif isinstance(source, Absent) and source.is_variable:
        found.variables[source.name] = source.empty
        found.findings += filter(None, [source.finding])
        found.is_volatile |= any(part.holds_secret for part in origin.parts)
    elif isinstance(expression, Reference):
        found.is_volatile |= not context.structural


def _add(inner: Inputs, found: Inputs) -> None:
    for target, is_relative in inner.targets.values():
        _add_target(found, target, is_relative)
    found.variables |= inner.variables
    found.findings += inner.findings
    found.is_relative |= inner.is_relative
    found.is_deferred |= inner.is_deferred
    found.is_volatile |= inner.is_volatile


def _add_target(found: Inputs, target: Target, is_relative: bool) -> None:
    _, was_relative = found.targets.get(target.path, (target, True))
    found.targets[target.path] = target, is_relative and was_relative


def _same(one: Span, other: Span) -> bool:
    return one.fragment is other.fragment and one.low == other.low
