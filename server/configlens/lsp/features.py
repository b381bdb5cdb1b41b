"""Every request about a document, and the function that answers it.

A function's module is imported when it is first asked for, so that none delays the first
diagnostics.
"""

from pkgutil import resolve_name
from typing import Any

from lsprotocol import types

from configlens.ide.kinds import ActionKind, Role
from configlens.lsp.state import Server

_LEGEND = types.SemanticTokensLegend([role.value for role in Role], [])
_COMPLETION = types.CompletionOptions(trigger_characters=list("${:.,=/[\"' "))
_SIGNATURES = types.SignatureHelpOptions([":", ",", "="], retrigger_characters=["}"])
_ACTIONS = types.CodeActionOptions([kind.value for kind in ActionKind])

_FEATURES = (
    (types.TEXT_DOCUMENT_HOVER, "reading:on_hover", None),
    (types.TEXT_DOCUMENT_INLAY_HINT, "reading:on_inlay_hint", None),
    (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, "reading:on_semantic_tokens", _LEGEND),
    (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, "reading:on_semantic_tokens", _LEGEND),
    (types.TEXT_DOCUMENT_DOCUMENT_LINK, "reading:on_document_link", None),
    (types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, "reading:on_document_symbol", None),
    (types.TEXT_DOCUMENT_FOLDING_RANGE, "reading:on_folding_range", None),
    (types.TEXT_DOCUMENT_COMPLETION, "completion:on_completion", _COMPLETION),
    (types.TEXT_DOCUMENT_SIGNATURE_HELP, "completion:on_signature_help", _SIGNATURES),
    (types.TEXT_DOCUMENT_DEFINITION, "navigation:on_definition", None),
    (types.TEXT_DOCUMENT_REFERENCES, "navigation:on_references", None),
    (types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, "navigation:on_highlight", None),
    (types.TEXT_DOCUMENT_PREPARE_RENAME, "changing:on_prepare_rename", None),
    (types.TEXT_DOCUMENT_RENAME, "changing:on_rename", None),
    (types.TEXT_DOCUMENT_CODE_ACTION, "changing:on_code_action", _ACTIONS),
)


def register(server: Server) -> None:
    for method, name, options in _FEATURES:
        server.feature(method, options)(_handler(server, f"{__package__}.{name}"))


def _handler(server: Server, name: str) -> Any:
    async def handle(params: Any) -> object:
        uri = params.text_document.uri
        return await server.ask(uri, lambda context: resolve_name(name)(context, params))

    return handle
