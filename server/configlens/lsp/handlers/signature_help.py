"""Answers requests for the signature of the resolver call under the cursor."""

from lsprotocol import types

from configlens.ide.signature import signature_at
from configlens.lsp.request_context import RequestContext


def on_signature_help(
    context: RequestContext, params: types.SignatureHelpParams
) -> types.SignatureHelp | None:
    offset = context.offset(params.position)
    call = signature_at(context.workspace, context.analysis, offset, context.preferred)
    if call is None:
        return None
    parameters = [
        types.ParameterInformation(
            call.label[parameter.start : parameter.end], parameter.description
        )
        for parameter in call.parameters
    ]
    # An index past the end highlights no parameter. Omitting it would highlight the first.
    active = len(parameters) if call.active is None else call.active
    signature = types.SignatureInformation(call.label, call.summary, parameters)
    return types.SignatureHelp([signature], active_signature=0, active_parameter=active)
