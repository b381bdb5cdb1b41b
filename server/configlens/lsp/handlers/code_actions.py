"""Answers requests for code actions, such as quick fixes."""

from lsprotocol import types

from configlens.ide.actions.action import Action
from configlens.ide.actions.collect import actions
from configlens.lsp.diagnostics import to_diagnostic
from configlens.lsp.handlers.workspace_edit import to_workspace_edit
from configlens.lsp.request_context import RequestContext


def on_code_action(
    context: RequestContext, params: types.CodeActionParams
) -> list[types.CodeAction]:
    is_asked = params.context.trigger_kind != types.CodeActionTriggerKind.Automatic
    start, end = context.offsets(params.range)
    found = actions(
        context.workspace, context.text.file, start, end, context.preferred, is_asked=is_asked
    )
    operations = context.client_capability("workspace.workspace_edit.resource_operations") or ()
    can_create = types.ResourceOperationKind.Create in operations
    kinds = tuple(f"{kind}." for kind in map(_text_of, params.context.only or ()))
    return [
        _action(context, each)
        for each in found
        if (can_create or not each.creates) and f"{each.kind.value}.".startswith(kinds or "")
    ]


def _action(context: RequestContext, action: Action) -> types.CodeAction:
    here = context.text.file
    diagnostics = [
        to_diagnostic(each, context.buffers, context.positions, secondary_span)
        for each in action.findings
        for secondary_span in ([None] if each.span.file == here else each.secondary_spans)
        if secondary_span is None or secondary_span.file == here
    ]
    return types.CodeAction(
        action.title,
        action.kind.value,
        diagnostics or None,
        action.is_preferred or None,
        edit=to_workspace_edit(context, action.edits, action.creates),
    )


def _text_of(kind: types.CodeActionKind | str) -> str:
    return kind.value if isinstance(kind, types.CodeActionKind) else kind
