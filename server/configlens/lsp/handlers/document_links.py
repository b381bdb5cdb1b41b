"""Answers requests for the clickable links in a document."""

from lsprotocol import types

from configlens.ide.links import links
from configlens.lsp.buffers import uri_for
from configlens.lsp.request_context import RequestContext


def on_document_link(
    context: RequestContext, _: types.DocumentLinkParams
) -> list[types.DocumentLink]:
    found = (
        links(context.workspace, context.analysis, context.preferred) if context.is_checked else []
    )
    return [
        types.DocumentLink(
            context.positions.range(link.span), uri_for(link.target, context.buffers)
        )
        for link in found
    ]
