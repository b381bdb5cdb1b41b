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
    if context.client_capability(
        "text_document.document_symbol.hierarchical_document_symbol_support"
    ):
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
    kept = found[: context.client_capability("text_document.folding_range.range_limit")]
    return [types.FoldingRange(*each) for each in sorted(kept)]


def _parsed(context: RequestContext) -> ParsedFile | None:
    workspace, file = context.workspace, context.text.file
    return None if workspace.detect_config(file).is_project_file else workspace.parsed(file)


def _kind(symbol: Symbol) -> types.SymbolKind:
    """Only those that every client knows."""
    return _KINDS.get(symbol.kind, types.SymbolKind.Variable)
