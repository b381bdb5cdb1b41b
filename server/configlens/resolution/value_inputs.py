"""Works out from a value's origins what it depends on, apart from its own text."""

from dataclasses import dataclass, field

from configlens.core.findings import Finding
from configlens.core.paths import Path
from configlens.resolution.context import Context
from configlens.resolution.expression import Call, Reference, Template, default_of
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.values import Absent, Origin, Target, Unknown, Value, Variable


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
VOLATILE = Inputs(is_volatile=True)


def inputs_of(value: Value, path: Path, context: Context) -> Inputs:
    """Return the inputs of a value and of everything inside it, cached on the value.

    The cache can ignore `path`, because a value with a relative reference exists at only one path.
    """
    if value.origin is None and not value.is_collection:
        return VOLATILE if value.data is Unknown.FAILED else NO_INPUTS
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
