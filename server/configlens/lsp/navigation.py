"""Definition, references and highlights."""

from lsprotocol import types

from configlens.ide.names.definition import definition
from configlens.ide.names.occurrences import highlights, references
from configlens.lsp.request_context import RequestContext

_KINDS = {True: types.DocumentHighlightKind.Write, False: types.DocumentHighlightKind.Read}


def on_definition(
    context: RequestContext, params: types.DefinitionParams
) -> list[types.Location] | list[types.LocationLink] | None:
    offset = context.offset(params.position)
    found = definition(context.workspace, context.analysis, offset, context.preferred)
    if found is None:
        return None
    places = [context.location(each) for each in found.targets]
    if not context.client_has("text_document.definition.link_support"):
        return places
    origin = context.positions.range(found.origin)
    return [types.LocationLink(each.uri, each.range, each.range, origin) for each in places]


def on_references(context: RequestContext, params: types.ReferenceParams) -> list[types.Location]:
    offset = context.offset(params.position)
    return [
        context.location(each.span)
        for each in references(context.workspace, context.analysis, offset, context.preferred)
        if params.context.include_declaration or not each.is_definition
    ]


def on_highlight(
    context: RequestContext, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    # With no answer, an editor highlights the word.
    if not context.is_checked and "${" not in context.text.content:
        return None
    return [
        types.DocumentHighlight(context.positions.range(each.span), _KINDS[each.is_definition])
        for each in highlights(context.analysis, context.offset(params.position), context.preferred)
    ] or None
