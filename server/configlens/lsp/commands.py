"""The `workspace/executeCommand` commands, which the editor plugins call to implement theirs.

A command imports its feature when it first runs, so that this does not delay the first diagnostics.
"""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import asdict, replace
from inspect import signature
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from configlens.lsp.conversion import convert
from configlens.lsp.language_server import Server
from configlens.lsp.request_context import RequestContext, RequestRefusedError

APPLY_EDIT = "configlens.applyEdit"
# Each picked environment is evaluated at every edit, so only the latest stay picked.
_MOST_PICKED = 2
_MOST_LISTED = 12


async def info(ls: Server, uri: str) -> dict[str, Any] | None:
    """Return how the document is checked, or why it is not."""

    def answer(context: RequestContext) -> dict[str, Any]:
        from configlens.ide.status import status

        reason = context.workspace.detect(context.text.file).reason
        analysis = context.analysis if reason.is_checked else None
        names = context.workspace.environments_of(analysis) if analysis else []
        return asdict(status(analysis, reason, context.preferred, names))

    ls.announces_changes = True
    return await ls.ask(uri, answer)


async def resolved(
    ls: Server, uri: str, environment: str = "", compared_with: str = ""
) -> dict[str, str] | None:
    """Return the text of the resolved view, or of one side of a comparison of two environments."""
    named = tuple(filter(None, (environment, compared_with)))

    def answer(context: RequestContext) -> dict[str, str]:
        from configlens.ide.resolved_view import preview

        workspace, options = context.workspace, context.workspace.options
        known = workspace.environments_of(context.analysis) if named else []
        if any(name not in known for name in named):
            raise RequestRefusedError(_list_environments(known))
        try:
            if any(name not in context.analysis.environments for name in named):
                workspace.options = replace(options, picked_environments=tuple(sorted(named)))
            text = preview(context.analysis, named[:1] or context.preferred, compared_with)
        finally:
            workspace.options = options
        return {"text": text}

    ls.announces_changes = True
    return await ls.ask(uri, answer)


async def select_environment(ls: Server, uri: str, name: str) -> dict[str, Any] | None:
    """Show values for the named environment from now on, and return the new status."""

    def names(context: RequestContext) -> tuple[list[str], list[str]]:
        return context.analysis.environments, context.workspace.environments_of(context.analysis)

    evaluated, environments = await ls.ask(uri, names) or ([], [])
    if name not in environments:
        raise JsonRpcInvalidParams(_list_environments(environments))
    ls.preferred = (name, *(other for other in ls.preferred if other != name))
    if any(worker.picked for worker in ls.scheduler.workers) or name not in evaluated:
        for worker in ls.scheduler.workers:
            worker.picked = ls.preferred[:_MOST_PICKED]
        ls.recheck()
    ls.announce_change()
    ls.refresh_decorations()
    return await info(ls, uri)


def _list_environments(names: list[str]) -> str:
    more = len(names) - _MOST_LISTED
    listed = [*names[:_MOST_LISTED], *([f"and {more:,} more"] if more > 0 else [])]
    return f"This file's environments are: {', '.join(listed) or 'none'}"


async def apply_edit(ls: Server, title: str, edit: types.WorkspaceEdit) -> None:
    """Have the client apply a code action, which it was given in the form of this command."""
    if not ls.client_capability("workspace.apply_edit"):
        raise JsonRpcInvalidParams(f"{APPLY_EDIT} needs a client that has workspace/applyEdit")
    ls.workspace_apply_edit(types.ApplyWorkspaceEditParams(edit, title))


COMMANDS: dict[str, Callable[..., Awaitable[object]]] = {
    "configlens.info": info,
    "configlens.resolved": resolved,
    "configlens.selectEnvironment": select_environment,
    APPLY_EDIT: apply_edit,
}


async def execute(ls: Server, name: str, arguments: Sequence[object]) -> object:
    """Check the arguments against the signature of the named command, and run it."""
    if name not in COMMANDS:
        raise JsonRpcInvalidParams(f"Unknown command. The commands are: {', '.join(COMMANDS)}")
    _, *parameters = signature(COMMANDS[name]).parameters.values()
    required = [parameter for parameter in parameters if parameter.default is parameter.empty]
    if not len(required) <= len(arguments) <= len(parameters):
        names = ", ".join(p.name if p in required else f"[{p.name}]" for p in parameters)
        raise JsonRpcInvalidParams(f"{name} takes these arguments: {names}")
    converted = [
        convert(ls.converter, argument, parameter.annotation, parameter.name)
        for argument, parameter in zip(arguments, parameters, strict=False)
    ]
    return await COMMANDS[name](ls, *converted)
