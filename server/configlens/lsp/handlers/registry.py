"""Lists every request about a document with the handler that answers it.

A handler's module is imported at its first request, so that it does not delay the first
diagnostics.
"""

from functools import cache
from pkgutil import resolve_name
from typing import Any

from lsprotocol import types

from configlens.ide.kinds import ActionKind, Role
from configlens.lsp.language_server import Server

_LEGEND = types.SemanticTokensLegend([role.value for role in Role], [])
_COMPLETION = types.CompletionOptions(trigger_characters=list("${:.,=/[\"' "))
_SIGNATURES = types.SignatureHelpOptions([":", ",", "="], retrigger_characters=["}"])
_ACTIONS = types.CodeActionOptions([kind.value for kind in ActionKind])

# Each row has the LSP method, its handler as `module:function`, and the options to advertise.
_FEATURES = (
    (types.TEXT_DOCUMENT_HOVER, "hover:on_hover", None),
    (types.TEXT_DOCUMENT_INLAY_HINT, "inlay_hints:on_inlay_hint", None),
    (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, "semantic_tokens:on_semantic_tokens", _LEGEND),
    (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, "semantic_tokens:on_semantic_tokens", _LEGEND),
    (types.TEXT_DOCUMENT_DOCUMENT_LINK, "document_links:on_document_link", None),
    (types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, "outline:on_document_symbol", None),
    (types.TEXT_DOCUMENT_FOLDING_RANGE, "outline:on_folding_range", None),
    (types.TEXT_DOCUMENT_COMPLETION, "completion:on_completion", _COMPLETION),
    (types.TEXT_DOCUMENT_SIGNATURE_HELP, "signature_help:on_signature_help", _SIGNATURES),
    (types.TEXT_DOCUMENT_DEFINITION, "definition:on_definition", None),
    (types.TEXT_DOCUMENT_REFERENCES, "references:on_references", None),
    (types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, "highlights:on_highlight", None),
    (types.TEXT_DOCUMENT_PREPARE_RENAME, "rename:on_prepare_rename", None),
    (types.TEXT_DOCUMENT_RENAME, "rename:on_rename", None),
    (types.TEXT_DOCUMENT_CODE_ACTION, "code_actions:on_code_action", _ACTIONS),
)


def register(server: Server) -> None:
    for method, name, options in _FEATURES:
        server.feature(method, options)(_lazy_handler(server, f"{__package__}.{name}"))


def _lazy_handler(server: Server, name: str) -> Any:
    load = cache(lambda: resolve_name(name))

    async def handle(params: Any) -> object:
        uri = params.text_document.uri
        return await server.ask(uri, lambda context: load()(context, params))

    return handle
