"""Answers requests to highlight the occurrences of the name under the cursor."""

from lsprotocol import types

from configlens.ide.names.occurrences import highlights
from configlens.lsp.request_context import RequestContext

_KINDS = {True: types.DocumentHighlightKind.Write, False: types.DocumentHighlightKind.Read}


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
