"""Answers completion requests."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from lsprotocol import types

from configlens.core.text import SourceText
from configlens.ide.completion.complete import complete
from configlens.ide.completion.items import Item, Kind
from configlens.ide.markup import Block, to_text
from configlens.lsp.positions import Positions
from configlens.lsp.request_context import RequestContext

_SNIPPET_METACHARACTERS = re.compile(r"[\\$}]")
# Every client knows the kinds up to `Reference`, and `Folder` is not among them.
_KINDS = {
    Kind.KEY: types.CompletionItemKind.Property,
    Kind.VALUE: types.CompletionItemKind.Value,
    Kind.RESOLVER: types.CompletionItemKind.Function,
    Kind.OPTION: types.CompletionItemKind.Keyword,
    Kind.REFERENCE: types.CompletionItemKind.Reference,
    Kind.VARIABLE: types.CompletionItemKind.Variable,
    Kind.FILE: types.CompletionItemKind.File,
    Kind.FOLDER: types.CompletionItemKind.File,
}


def on_completion(
    context: RequestContext, params: types.CompletionParams
) -> types.CompletionList | None:
    trigger = params.context.trigger_character if params.context else None
    offset = context.offset(params.position)
    found = complete(context.workspace, context.analysis, offset, context.preferred, trigger)
    capabilities = (
        context.client_capability("text_document.completion")
        or types.CompletionClientCapabilities()
    )
    converter = _ItemConverter(context.text, context.positions, capabilities, context.markdown)
    shown = found.items if context.shows_values else map(_without_value, found.items)
    items = [converter.item(item, rank) for rank, item in enumerate(shown)]
    return types.CompletionList(is_incomplete=found.is_incomplete, items=items)


def _without_value(item: Item) -> Item:
    """Remove the detail of a reference, which is the value that it would resolve to."""
    return replace(item, detail="") if item.kind is Kind.REFERENCE else item


@dataclass(frozen=True, slots=True)
class _ItemConverter:
    """Converts completion items to LSP, using only the features that the client supports."""

    text: SourceText
    positions: Positions
    client: types.CompletionClientCapabilities
    markdown: Callable[[Sequence[Block]], str]

    def item(self, item: Item, rank: int) -> types.CompletionItem:
        supported = self.client.completion_item or types.ClientCompletionItemOptions()
        is_snippet = supported.snippet_support and (item.after or "\n" in item.text)
        new_text = self._snippet(item) if is_snippet else item.text + item.after
        converted = types.CompletionItem(
            item.label,
            kind=self._kind(item.kind),
            detail=item.detail or None,
            sort_text=f"{rank:03}",
            filter_text=item.filter_text,
            insert_text_format=types.InsertTextFormat.Snippet if is_snippet else None,
            text_edit=self._edit(item.start, item.end, new_text),
        )
        if item.documentation and types.MarkupKind.Markdown in (
            supported.documentation_format or ()
        ):
            markdown = self.markdown(item.documentation)
            converted.documentation = types.MarkupContent(types.MarkupKind.Markdown, markdown)
        elif item.documentation:
            converted.documentation = to_text(item.documentation)
        if item.comma_at is not None:
            converted.additional_text_edits = [self._edit(item.comma_at, item.comma_at, ",")]
        known_tags = supported.tag_support.value_set if supported.tag_support else ()
        if item.is_deprecated and types.CompletionItemTag.Deprecated in known_tags:
            converted.tags = [types.CompletionItemTag.Deprecated]
        return converted

    def _snippet(self, item: Item) -> str:
        """Return the item as a snippet that leaves the cursor before `item.after`.

        The current line's indentation is removed from later lines, because editors add it back.
        """
        line = self.text.line(self.text.position(item.start)[0])
        indent = min(len(line) - len(line.lstrip(" ")), self.text.position(item.start)[1])
        before = item.text.replace("\r\n", "\n").replace("\n" + " " * indent, "\n")
        return "$0".join(
            _SNIPPET_METACHARACTERS.sub(r"\\\g<0>", part) for part in (before, item.after)
        )

    def _kind(self, kind: Kind) -> types.CompletionItemKind:
        known = self.client.completion_item_kind
        if (
            kind is Kind.FOLDER
            and known
            and types.CompletionItemKind.Folder in (known.value_set or ())
        ):
            return types.CompletionItemKind.Folder
        return _KINDS[kind]

    def _edit(self, start: int, end: int, new_text: str) -> types.TextEdit:
        bounds = (self.positions.position(self.text, offset) for offset in (start, end))
        return types.TextEdit(types.Range(*bounds), new_text)
