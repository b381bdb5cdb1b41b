"""What is shown on and around the text: hover, inlay hints, colours, links and the outline."""

from collections.abc import Iterator

from lsprotocol import types

from configlens.ide.hover import hover
from configlens.ide.inlay_hints import hints
from configlens.ide.kinds import Role
from configlens.ide.links import links
from configlens.ide.markup import to_markdown, to_text
from configlens.ide.outline import Symbol, folds, symbols
from configlens.ide.semantic_tokens import tokens
from configlens.lsp.buffers import uri_for
from configlens.lsp.request_context import RequestContext
from configlens.syntax.parsed_file import ParsedFile

_ROLES = {role: index for index, role in enumerate(Role)}
_KINDS = {
    "object": types.SymbolKind.Module,
    "array": types.SymbolKind.Array,
    "string": types.SymbolKind.String,
    "integer": types.SymbolKind.Number,
    "number": types.SymbolKind.Number,
    "boolean": types.SymbolKind.Boolean,
}


def on_hover(context: RequestContext, params: types.HoverParams) -> types.Hover | None:
    found = hover(context.analysis, context.offset(params.position), context.preferred)
    if found is None:
        return None
    if types.MarkupKind.Markdown in (
        context.client_has("text_document.hover.content_format") or ()
    ):
        content = types.MarkupContent(types.MarkupKind.Markdown, to_markdown(found.blocks))
    else:
        content = types.MarkupContent(types.MarkupKind.PlainText, to_text(found.blocks))
    return types.Hover(content, context.positions.range(found.span))


def on_inlay_hint(context: RequestContext, params: types.InlayHintParams) -> list[types.InlayHint]:
    if not (context.shows_hints and context.is_checked):
        return []
    return [
        types.InlayHint(
            context.positions.position(context.text, each.offset),
            each.label,
            padding_left=True,
            padding_right=each.is_inner,
        )
        for each in hints(context.analysis, *context.offsets(params.range), context.preferred)
    ]


def on_semantic_tokens(
    context: RequestContext, params: types.SemanticTokensParams | types.SemanticTokensRangeParams
) -> types.SemanticTokens:
    bounds = 0, len(context.text.content)
    if isinstance(params, types.SemanticTokensRangeParams):
        bounds = context.offsets(params.range)
    found = tokens(context.analysis, *bounds, context.preferred) if context.is_checked else ()
    data: list[int] = []
    last = types.Position(0, 0)
    for start, end, role in found:
        low, high = (context.positions.position(context.text, each) for each in (start, end))
        column = low.character - (last.character if low.line == last.line else 0)
        data += low.line - last.line, column, high.character - low.character, _ROLES[role], 0
        last = low
    return types.SemanticTokens(data)


def on_document_link(
    context: RequestContext, _: types.DocumentLinkParams
) -> list[types.DocumentLink]:
    found = (
        links(context.workspace, context.analysis, context.preferred) if context.is_checked else []
    )
    return [
        types.DocumentLink(
            context.positions.range(each.span), uri_for(each.target, context.buffers)
        )
        for each in found
    ]


def on_document_symbol(
    context: RequestContext, _: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    def nested(symbol: Symbol) -> types.DocumentSymbol:
        whole, label = map(context.positions.range, (symbol.whole, symbol.label))
        children = list(map(nested, symbol.children))
        return types.DocumentSymbol(symbol.name, _kind(symbol), whole, label, children=children)

    def flat(symbols: list[Symbol], container: str | None) -> Iterator[types.SymbolInformation]:
        for each in symbols:
            place = context.location(each.whole)
            yield types.SymbolInformation(place, each.name, _kind(each), container_name=container)
            yield from flat(each.children, each.name)

    found = symbols(parsed) if (parsed := _parsed(context)) else []
    if context.client_has("text_document.document_symbol.hierarchical_document_symbol_support"):
        return list(map(nested, found))
    return list(flat(found, None))


def on_folding_range(
    context: RequestContext, _: types.FoldingRangeParams
) -> list[types.FoldingRange] | None:
    parsed = _parsed(context)
    # With no answer, an editor folds by indentation.
    if parsed is None:
        return None
    found = sorted(folds(parsed), key=lambda each: each[0] - each[1])
    kept = found[: context.client_has("text_document.folding_range.range_limit")]
    return [types.FoldingRange(*each) for each in sorted(kept)]


def _parsed(context: RequestContext) -> ParsedFile | None:
    workspace, file = context.workspace, context.text.file
    return None if workspace.detect_config(file).is_project_file else workspace.parsed(file)


def _kind(symbol: Symbol) -> types.SymbolKind:
    """Only those that every client knows."""
    return _KINDS.get(symbol.kind, types.SymbolKind.Variable)
