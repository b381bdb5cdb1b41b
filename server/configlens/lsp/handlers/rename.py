"""Answers rename requests."""

from lsprotocol import types

from configlens.ide.names.rename import RefusalError, prepare_rename, rename
from configlens.lsp.handlers.workspace_edit import to_workspace_edit
from configlens.lsp.request_context import RequestContext, RequestRefusedError


def on_prepare_rename(
    context: RequestContext, params: types.PrepareRenameParams
) -> types.PrepareRenamePlaceholder | None:
    offset = context.offset(params.position)
    name = prepare_rename(context.workspace, context.analysis, offset, context.preferred)
    if name is None:
        return None
    return types.PrepareRenamePlaceholder(context.positions.range(name.span), name.text)


def on_rename(context: RequestContext, params: types.RenameParams) -> types.WorkspaceEdit:
    offset = context.offset(params.position)
    try:
        edits = rename(
            context.workspace,
            context.analysis,
            offset,
            params.new_name,
            context.preferred,
            context.warnings.append,
        )
    except RefusalError as error:
        raise RequestRefusedError(str(error)) from None
    return to_workspace_edit(context, edits)
