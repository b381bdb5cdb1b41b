"""Definition, references and highlights."""

from lsprotocol import types

from configlens.ide.names.definition import definition
from configlens.ide.names.occurrences import highlights, references
from configlens.lsp.request_context import Asking

_KINDS = {True: types.DocumentHighlightKind.Write, False: types.DocumentHighlightKind.Read}


def on_definition(
    asking: Asking, params: types.DefinitionParams
) -> list[types.Location] | list[types.LocationLink] | None:
    offset = asking.offset(params.position)
    found = definition(asking.workspace, asking.analysis, offset, asking.preferred)
    if found is None:
        return None
    places = [asking.location(each) for each in found.targets]
    if not asking.client_has("text_document.definition.link_support"):
        return places
    origin = asking.positions.range(found.origin)
    return [types.LocationLink(each.uri, each.range, each.range, origin) for each in places]


def on_references(asking: Asking, params: types.ReferenceParams) -> list[types.Location]:
    offset = asking.offset(params.position)
    return [
        asking.location(each.span)
        for each in references(asking.workspace, asking.analysis, offset, asking.preferred)
        if params.context.include_declaration or not each.is_definition
    ]


def on_highlight(
    asking: Asking, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    # With no answer, an editor highlights the word.
    if not asking.is_checked and "${" not in asking.text.content:
        return None
    return [
        types.DocumentHighlight(asking.positions.range(each.span), _KINDS[each.is_definition])
        for each in highlights(asking.analysis, asking.offset(params.position), asking.preferred)
    ] or None
