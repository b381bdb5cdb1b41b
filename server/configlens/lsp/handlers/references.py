"""Answers find-references requests."""

from lsprotocol import types

from configlens.ide.names.occurrences import references
from configlens.lsp.request_context import RequestContext


def on_references(context: RequestContext, params: types.ReferenceParams) -> list[types.Location]:
    offset = context.offset(params.position)
    return [
        context.location(occurrence.span)
        for occurrence in references(context.workspace, context.analysis, offset, context.preferred)
        if params.context.include_declaration or not occurrence.is_definition
    ]
