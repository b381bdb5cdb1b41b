"""Signature help: shows the parameters of the resolver call around the cursor."""

from dataclasses import dataclass

from configlens.core.messages import escape_controls
from configlens.ide.completion.context import OpenPlaceholder, context_at, placeholder_at
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.project.workspace import Workspace
from configlens.resolution.syntax_writer import Slot

_REFERENCE_SUMMARY = "Another value of the config"
_REFERENCE_PARAMETER = "path"


@dataclass(frozen=True, slots=True)
class Parameter:
    """A parameter, which occupies `start` to `end` of the signature's label."""

    start: int
    end: int
    description: str | None


@dataclass(frozen=True, slots=True)
class Signature:
    """The signature of a resolver call or a reference."""

    label: str
    summary: str
    parameters: list[Parameter]
    # This is the index of the parameter at the cursor, or None in an unknown option.
    active: int | None


def signature_at(
    workspace: Workspace, analysis: Analysis, offset: int, preferred: PreferredEnvironments = ()
) -> Signature | None:
    """Return the signature of the placeholder around the cursor, which may be unfinished."""
    context = context_at(workspace, analysis, offset, preferred)
    placeholder = placeholder_at(context) if context else None
    if (
        placeholder is None
        or placeholder.syntax_writer.outline is None
        or placeholder.unfinished.slot is Slot.HEAD
    ):
        return None
    resolver, options = placeholder.resolver, placeholder.options
    if placeholder.unfinished.resolver and resolver is None:
        return None
    first = resolver.parameter if resolver else _REFERENCE_PARAMETER
    label = ""
    parameters: list[Parameter] = []
    for piece, name in placeholder.syntax_writer.outline(
        placeholder.unfinished.resolver, first, list(options)
    ):
        start, label = len(label), label + escape_controls(piece)
        if name is not None:
            parameters.append(Parameter(start, len(label), options.get(name)))
    summary = resolver.summary if resolver else _REFERENCE_SUMMARY
    return Signature(label, summary, parameters, _active_parameter(placeholder))


def _active_parameter(placeholder: OpenPlaceholder) -> int | None:
    if placeholder.unfinished.slot is Slot.ARGUMENT:
        return 0
    for index, name in enumerate(placeholder.options, 1):
        is_being_typed = (
            name.startswith(placeholder.typed) and name not in placeholder.unfinished.given
        )
        if name == placeholder.unfinished.option or (
            placeholder.unfinished.slot is Slot.OPTION_NAME and is_being_typed
        ):
            return index
    return None
