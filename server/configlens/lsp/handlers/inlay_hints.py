"""Answers requests for inlay hints, which show resolved values inline."""

from lsprotocol import types

from configlens.ide.inlay_hints import hints
from configlens.lsp.request_context import RequestContext


def on_inlay_hint(context: RequestContext, params: types.InlayHintParams) -> list[types.InlayHint]:
    if not (context.shows_hints and context.shows_values and context.is_checked):
        return []
    return [
        types.InlayHint(
            context.positions.position(context.text, hint.offset),
            hint.label,
            padding_left=True,
        )
        for hint in hints(context.analysis, *context.offsets(params.range), context.preferred)
    ]
