"""Answers hover requests."""

from lsprotocol import types

from configlens.ide.hover import cautious_hover, hover
from configlens.ide.markup import to_text
from configlens.lsp.request_context import RequestContext


def on_hover(context: RequestContext, params: types.HoverParams) -> types.Hover | None:
    offset = context.offset(params.position)
    if context.is_checked:
        result = hover(context.workspace, context.analysis, offset, context.preferred)
    else:
        result = cautious_hover(context.workspace, context.analysis, offset)
    if result is None:
        return None
    if types.MarkupKind.Markdown in (
        context.client_capability("text_document.hover.content_format") or ()
    ):
        content = types.MarkupContent(types.MarkupKind.Markdown, context.markdown(result.blocks))
    else:
        content = types.MarkupContent(types.MarkupKind.PlainText, to_text(result.blocks))
    return types.Hover(content, context.positions.range(result.span))
