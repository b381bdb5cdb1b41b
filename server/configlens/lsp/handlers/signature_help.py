"""Answers requests for the signature of the resolver call under the cursor."""

from lsprotocol import types

from configlens.ide.signature import signature_at
from configlens.lsp.request_context import RequestContext


def on_signature_help(
    context: RequestContext, params: types.SignatureHelpParams
) -> types.SignatureHelp | None:
    offset = context.offset(params.position)
    found = signature_at(context.workspace, context.analysis, offset, context.preferred)
    if found is None:
        return None
    parameters = [
        types.ParameterInformation(found.label[each.start : each.end], each.description)
        for each in found.parameters
    ]
    # An index past the end marks no parameter, where none at all would mark the first.
    active = len(parameters) if found.active is None else found.active
    signature = types.SignatureInformation(found.label, found.summary, parameters)
    return types.SignatureHelp([signature], active_signature=0, active_parameter=active)
