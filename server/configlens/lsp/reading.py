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
from configlens.lsp.request_context import Asking
from configlens.project.project_file import is_project_file
from configlens.syntax.tree import ParsedFile

_ROLES = {role: index for index, role in enumerate(Role)}
_KINDS = {
    "object": types.SymbolKind.Module,
    "array": types.SymbolKind.Array,
    "string": types.SymbolKind.String,
    "integer": types.SymbolKind.Number,
    "number": types.SymbolKind.Number,
    "boolean": types.SymbolKind.Boolean,
}


def on_hover(asking: Asking, params: types.HoverParams) -> types.Hover | None:
    found = hover(asking.analysis, asking.offset(params.position), asking.preferred)
    if found is None:
        return None
    if types.MarkupKind.Markdown in (asking.client_has("text_document.hover.content_format") or ()):
        content = types.MarkupContent(types.MarkupKind.Markdown, to_markdown(found.blocks))
    else:
        content = types.MarkupContent(types.MarkupKind.PlainText, to_text(found.blocks))
    return types.Hover(content, asking.positions.range(found.span))


def on_inlay_hint(asking: Asking, params: types.InlayHintParams) -> list[types.InlayHint]:
    if not (asking.shows_hints and asking.is_checked):
        return []
    return [
        types.InlayHint(
            asking.positions.position(asking.text, each.offset),
            each.label,
            padding_left=True,
            padding_right=each.is_inner,
        )
        for each in hints(asking.analysis, *asking.offsets(params.range), asking.preferred)
    ]


def on_semantic_tokens(
    asking: Asking, params: types.SemanticTokensParams | types.SemanticTokensRangeParams
) -> types.SemanticTokens:
    bounds = 0, len(asking.text.content)
    if isinstance(params, types.SemanticTokensRangeParams):
        bounds = asking.offsets(params.range)
    found = tokens(asking.analysis, *bounds, asking.preferred) if asking.is_checked else ()
    data: list[int] = []
    last = types.Position(0, 0)
    for start, end, role in found:
        low, high = (asking.positions.position(asking.text, each) for each in (start, end))
        column = low.character - (last.character if low.line == last.line else 0)
        data += low.line - last.line, column, high.character - low.character, _ROLES[role], 0
        last = low
    return types.SemanticTokens(data)


def on_document_link(asking: Asking, _: types.DocumentLinkParams) -> list[types.DocumentLink]:
    found = links(asking.workspace, asking.analysis, asking.preferred) if asking.is_checked else []
    return [
        types.DocumentLink(asking.positions.range(each.span), uri_for(each.target, asking.buffers))
        for each in found
    ]


def on_document_symbol(
    asking: Asking, _: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    def nested(symbol: Symbol) -> types.DocumentSymbol:
        whole, label = map(asking.positions.range, (symbol.whole, symbol.label))
        children = list(map(nested, symbol.children))
        return types.DocumentSymbol(symbol.name, _kind(symbol), whole, label, children=children)

    def flat(symbols: list[Symbol], container: str | None) -> Iterator[types.SymbolInformation]:
        for each in symbols:
            place = asking.location(each.whole)
            yield types.SymbolInformation(place, each.name, _kind(each), container_name=container)
            yield from flat(each.children, each.name)

    found = symbols(parsed) if (parsed := _parsed(asking)) else []
    if asking.client_has("text_document.document_symbol.hierarchical_document_symbol_support"):
        return list(map(nested, found))
    return list(flat(found, None))


def on_folding_range(
    asking: Asking, _: types.FoldingRangeParams
) -> list[types.FoldingRange] | None:
    parsed = _parsed(asking)
    # With no answer, an editor folds by indentation.
    if parsed is None:
        return None
    found = sorted(folds(parsed), key=lambda each: each[0] - each[1])
    kept = found[: asking.client_has("text_document.folding_range.range_limit")]
    return [types.FoldingRange(*each) for each in sorted(kept)]


def _parsed(asking: Asking) -> ParsedFile | None:
    return None if is_project_file(asking.text.file) else asking.workspace.parsed(asking.text.file)


def _kind(symbol: Symbol) -> types.SymbolKind:
    """Only those that every client knows."""
    return _KINDS.get(symbol.kind, types.SymbolKind.Variable)
