"""Answers requests for semantic tokens, which colour the parts of a placeholder."""

from lsprotocol import types

from configlens.ide.kinds import Role
from configlens.ide.semantic_tokens import tokens
from configlens.lsp.request_context import RequestContext

_ROLES = {role: index for index, role in enumerate(Role)}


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
