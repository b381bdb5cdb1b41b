"""Answers hover requests."""

from lsprotocol import types

from configlens.ide.hover import hover
from configlens.ide.markup import to_markdown, to_text
from configlens.lsp.request_context import RequestContext


def on_hover(context: RequestContext, params: types.HoverParams) -> types.Hover | None:
    result = hover(context.analysis, context.offset(params.position), context.preferred)
    if result is None:
        return None
    if types.MarkupKind.Markdown in (
        context.client_capability("text_document.hover.content_format") or ()
    ):
        content = types.MarkupContent(types.MarkupKind.Markdown, to_markdown(result.blocks))
    else:
        content = types.MarkupContent(types.MarkupKind.PlainText, to_text(result.blocks))
    return types.Hover(content, context.positions.range(result.span))
