"""The requests that are answered with edits: rename and code actions."""

from collections.abc import Iterable, Sequence

from lsprotocol import types

from configlens.ide.actions.action import Action
from configlens.ide.actions.collect import actions
from configlens.ide.edits import Edit
from configlens.ide.names.rename import RefusalError, prepare_rename, rename
from configlens.lsp.buffers import uri_for
from configlens.lsp.diagnostics import to_diagnostic
from configlens.lsp.request_context import Refused, RequestContext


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
            context.workspace, context.analysis, offset, params.new_name, context.preferred
        )
    except RefusalError as error:
        raise Refused(str(error)) from None
    return _workspace_edit(context, edits)


def on_code_action(
    context: RequestContext, params: types.CodeActionParams
) -> list[types.CodeAction]:
    is_asked = params.context.trigger_kind != types.CodeActionTriggerKind.Automatic
    start, end = context.offsets(params.range)
    found = actions(
        context.workspace, context.text.file, start, end, context.preferred, is_asked=is_asked
    )
    operations = context.client_has("workspace.workspace_edit.resource_operations") or ()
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
        edit=_workspace_edit(context, action.edits, action.creates),
    )


def _workspace_edit(
    context: RequestContext, edits: Iterable[Edit], creates: Sequence[str] = ()
) -> types.WorkspaceEdit:
    buffers = context.buffers
    by_file: dict[str, list[types.TextEdit]] = {}
    for edit in edits:
        converted = types.TextEdit(context.positions.range(edit.span), edit.text)
        by_file.setdefault(edit.span.file, []).append(converted)
    if not creates:
        return types.WorkspaceEdit({uri_for(file, buffers): each for file, each in by_file.items()})
    changes: list[types.CreateFile | types.TextDocumentEdit] = [
        types.CreateFile(uri_for(file, buffers)) for file in creates
    ]
    for file, each in by_file.items():
        version = buffers[file].version if file in buffers else None
        document = types.OptionalVersionedTextDocumentIdentifier(uri_for(file, buffers), version)
        changes.append(types.TextDocumentEdit(document, each))
    return types.WorkspaceEdit(document_changes=changes)


def _text_of(kind: types.CodeActionKind | str) -> str:
    return kind.value if isinstance(kind, types.CodeActionKind) else kind
