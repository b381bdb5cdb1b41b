"""The parameters of the resolver call around the cursor."""

from dataclasses import dataclass

from configlens.core.messages import escape_controls
from configlens.ide.completion.context import OpenPlaceholder, locate, placeholder_at
from configlens.project.analysis import Analysis, Preferred
from configlens.project.workspace import Workspace
from configlens.resolution.syntax_writer import Slot

_REFERENCE_SUMMARY = "Another value of the config"
_REFERENCE_PARAMETER = "path"


@dataclass(frozen=True, slots=True)
class Parameter:
    """It is `start` to `end` of the signature's label."""

    start: int
    end: int
    description: str | None


@dataclass(frozen=True, slots=True)
class Signature:
    label: str
    summary: str
    parameters: list[Parameter]
    # None in an option that the resolver does not name.
    active: int | None


def signature_at(
    workspace: Workspace, analysis: Analysis, offset: int, preferred: Preferred = ()
) -> Signature | None:
    place = locate(workspace, analysis, offset, preferred)
    at = placeholder_at(place) if place else None
    if at is None or at.syntax_writer.outline is None or at.typing.slot is Slot.HEAD:
        return None
    resolver, options = at.resolver, at.options
    if at.typing.resolver and resolver is None:
        return None
    first = resolver.parameter if resolver else _REFERENCE_PARAMETER
    label = ""
    parameters: list[Parameter] = []
    for piece, name in at.syntax_writer.outline(at.typing.resolver, first, list(options)):
        start, label = len(label), label + escape_controls(piece)
        if name is not None:
            parameters.append(Parameter(start, len(label), options.get(name)))
    summary = resolver.summary if resolver else _REFERENCE_SUMMARY
    return Signature(label, summary, parameters, _active(at))


def _active(at: OpenPlaceholder) -> int | None:
    if at.typing.slot is Slot.ARGUMENT:
        return 0
    for index, name in enumerate(at.options, 1):
        is_begun = name.startswith(at.typed) and name not in at.typing.given
        if name == at.typing.option or (at.typing.slot is Slot.OPTION_NAME and is_begun):
            return index
    return None
