"""Answers requests for a document's structure: its symbols and its folding ranges."""

from collections.abc import Iterator

from lsprotocol import types

from configlens.ide.outline import Symbol, folds, symbols
from configlens.lsp.request_context import RequestContext
from configlens.syntax.parsed_file import ParsedFile

_KINDS = {
    "object": types.SymbolKind.Module,
    "array": types.SymbolKind.Array,
    "string": types.SymbolKind.String,
    "integer": types.SymbolKind.Number,
    "number": types.SymbolKind.Number,
    "boolean": types.SymbolKind.Boolean,
}


def on_document_symbol(
    context: RequestContext, _: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    """Return the symbols as a tree, or as a flat list if the client cannot show a tree."""

    def nested(symbol: Symbol) -> types.DocumentSymbol:
        whole, label = map(context.positions.range, (symbol.whole, symbol.label))
        children = list(map(nested, symbol.children))
        return types.DocumentSymbol(symbol.name, _kind(symbol), whole, label, children=children)

    def flat(symbols: list[Symbol], container: str | None) -> Iterator[types.SymbolInformation]:
        for symbol in symbols:
            location = context.location(symbol.whole)
            yield types.SymbolInformation(
                location, symbol.name, _kind(symbol), container_name=container
            )
            yield from flat(symbol.children, symbol.name)

    found = symbols(parsed) if (parsed := _parsed(context)) else []
    if context.client_capability(
        "text_document.document_symbol.hierarchical_document_symbol_support"
    ):
        return list(map(nested, found))
    return list(flat(found, None))


def on_folding_range(
    context: RequestContext, _: types.FoldingRangeParams
) -> list[types.FoldingRange] | None:
    """Return the folding ranges. If the client limits their number, keep the longest."""
    parsed = _parsed(context)
    # A null result makes the editor fall back to folding by indentation.
    if parsed is None:
        return None
    longest_first = sorted(folds(parsed), key=lambda fold: fold[0] - fold[1])
    kept = longest_first[: context.client_capability("text_document.folding_range.range_limit")]
    return [types.FoldingRange(*fold) for fold in sorted(kept)]


def _parsed(context: RequestContext) -> ParsedFile | None:
    """Return the parsed document, or None for a project file, which gets no outline."""
    workspace, file = context.workspace, context.text.file
    return None if workspace.detect_config(file).is_project_file else workspace.parsed(file)


def _kind(symbol: Symbol) -> types.SymbolKind:
    """Return the symbol's LSP kind, using only kinds that every client supports."""
    return _KINDS.get(symbol.kind, types.SymbolKind.Variable)
