"""Answers requests for code actions, such as quick fixes."""

from lsprotocol import types

from configlens.ide.actions.action import Action
from configlens.ide.actions.collect import actions
from configlens.lsp.commands import APPLY_EDIT
from configlens.lsp.diagnostics import to_diagnostic
from configlens.lsp.handlers.workspace_edit import to_workspace_edit
from configlens.lsp.hidden_values import without_values
from configlens.lsp.request_context import RequestContext


def on_code_action(
    context: RequestContext, params: types.CodeActionParams
) -> list[types.CodeAction] | list[types.Command]:
    """Return the actions for a range, of the requested kinds, that the client can apply."""
    is_asked = params.context.trigger_kind != types.CodeActionTriggerKind.Automatic
    start, end = context.offsets(params.range)
    found = actions(
        context.workspace, context.text.file, start, end, context.preferred, is_asked=is_asked
    )
    operations = context.client_capability("workspace.workspace_edit.resource_operations") or ()
    can_create = types.ResourceOperationKind.Create in operations
    kind_prefixes = tuple(f"{kind}." for kind in map(_kind_name, params.context.only or ()))
    usable = [
        action
        for action in found
        if (can_create or not action.creates)
        and f"{action.kind.value}.".startswith(kind_prefixes or "")
    ]
    if context.client_capability("text_document.code_action.code_action_literal_support"):
        return [_to_code_action(context, action) for action in usable]
    if context.client_capability("workspace.apply_edit"):
        return [_to_command(context, action) for action in usable]
    return []


def _to_command(context: RequestContext, action: Action) -> types.Command:
    edit = to_workspace_edit(context, action.edits, action.creates)
    return types.Command(title=action.title, command=APPLY_EDIT, arguments=[action.title, edit])


def _to_code_action(context: RequestContext, action: Action) -> types.CodeAction:
    file = context.text.file
    findings = action.findings if context.shows_values else map(without_values, action.findings)
    diagnostics = [
        to_diagnostic(finding, context.buffers, context.positions, secondary_span)
        for finding in findings
        for secondary_span in ([None] if finding.span.file == file else finding.secondary_spans)
        if secondary_span is None or secondary_span.file == file
    ]
    return types.CodeAction(
        action.title,
        action.kind.value,
        diagnostics or None,
        action.is_preferred or None,
        edit=to_workspace_edit(context, action.edits, action.creates),
    )


def _kind_name(kind: types.CodeActionKind | str) -> str:
    return kind.value if isinstance(kind, types.CodeActionKind) else kind
