"""Converts the edits of a rename or a code action to an LSP workspace edit."""

from collections.abc import Iterable, Sequence

from lsprotocol import types

from configlens.ide.edits import Edit
from configlens.lsp.buffers import uri_for
from configlens.lsp.request_context import RequestContext


def to_workspace_edit(
    context: RequestContext, edits: Iterable[Edit], creates: Sequence[str] = ()
) -> types.WorkspaceEdit:
    """Group the edits by file. The files in `creates` are created before any edit is applied.

    If the client supports it, each edit names the version of the text that it was made for.
    """
    buffers = context.buffers
    by_file: dict[str, list[types.TextEdit]] = {}
    for edit in edits:
        converted = types.TextEdit(context.positions.range(edit.span), edit.text)
        by_file.setdefault(edit.span.file, []).append(converted)
    if not (creates or context.client_capability("workspace.workspace_edit.document_changes")):
        return types.WorkspaceEdit(
            {uri_for(file, buffers): file_edits for file, file_edits in by_file.items()}
        )
    changes: list[types.CreateFile | types.TextDocumentEdit] = [
        types.CreateFile(uri_for(file, buffers)) for file in creates
    ]
    for file, file_edits in by_file.items():
        version = buffers[file].version if file in buffers else None
        document = types.OptionalVersionedTextDocumentIdentifier(uri_for(file, buffers), version)
        changes.append(types.TextDocumentEdit(document, file_edits))
    return types.WorkspaceEdit(document_changes=changes)
