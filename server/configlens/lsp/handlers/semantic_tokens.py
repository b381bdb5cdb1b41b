"""Answers requests for semantic tokens, which colour the parts of a placeholder."""

from lsprotocol import types

from configlens.ide.kinds import Role
from configlens.ide.semantic_tokens import tokens
from configlens.lsp.request_context import RequestContext

_ROLE_INDEXES = {role: index for index, role in enumerate(Role)}


def on_semantic_tokens(
    context: RequestContext, params: types.SemanticTokensParams | types.SemanticTokensRangeParams
) -> types.SemanticTokens:
    """Return the tokens in LSP's encoding: five integers each, relative to the token before."""
    bounds = 0, len(context.text.content)
    if isinstance(params, types.SemanticTokensRangeParams):
        bounds = context.offsets(params.range)
    found = tokens(context.analysis, *bounds, context.preferred) if context.is_checked else ()
    data: list[int] = []
    previous = types.Position(0, 0)
    for start, end, role in found:
        token_start, token_end = (
            context.positions.position(context.text, offset) for offset in (start, end)
        )
        column = token_start.character - (
            previous.character if token_start.line == previous.line else 0
        )
        data += (
            token_start.line - previous.line,
            column,
            token_end.character - token_start.character,
            _ROLE_INDEXES[role],
            0,
        )
        previous = token_start
    return types.SemanticTokens(data)
