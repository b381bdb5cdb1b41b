"""Answers go-to-definition requests."""

from lsprotocol import types

from configlens.ide.names.definition import definition
from configlens.lsp.request_context import RequestContext


def on_definition(
    context: RequestContext, params: types.DefinitionParams
) -> list[types.Location] | list[types.LocationLink] | None:
    offset = context.offset(params.position)
    found = definition(context.workspace, context.analysis, offset, context.preferred)
    if found is None:
        return None
    locations = [context.location(target) for target in found.targets]
    if not context.client_capability("text_document.definition.link_support"):
        return locations
    origin = context.positions.range(found.origin)
    return [
        types.LocationLink(location.uri, location.range, location.range, origin)
        for location in locations
    ]
