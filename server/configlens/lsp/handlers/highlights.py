"""Answers requests to highlight the occurrences of the name under the cursor."""

from lsprotocol import types

from configlens.ide.names.occurrences import highlights
from configlens.lsp.request_context import RequestContext

_KINDS = {True: types.DocumentHighlightKind.Write, False: types.DocumentHighlightKind.Read}


def on_highlight(
    context: RequestContext, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    # A null result makes the editor fall back to highlighting the word.
    if not context.is_checked and "${" not in context.text.content:
        return None
    offset = context.offset(params.position)
    return [
        types.DocumentHighlight(
            context.positions.range(occurrence.span), _KINDS[occurrence.is_definition]
        )
        for occurrence in highlights(context.analysis, offset, context.preferred)
    ] or None
