"""The `workspace/executeCommand` commands, which do the work of every editor's own."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from pygls.exceptions import JsonRpcInvalidParams

from configlens.ide.resolved_view import preview
from configlens.ide.status import status
from configlens.lsp.language_server import Server
from configlens.lsp.request_context import RequestContext


async def info(ls: Server, uri: str) -> dict[str, Any] | None:
    def answer(context: RequestContext) -> dict[str, Any]:
        reason = context.workspace.detect(context.text.file).reason
        return asdict(
            status(context.analysis if reason.is_checked else None, reason, context.preferred)
        )

    ls.announces_changes = True
    return await ls.ask(uri, answer)


async def resolved(ls: Server, uri: str) -> dict[str, str] | None:
    ls.announces_changes = True
    return await ls.ask(uri, lambda context: {"text": preview(context.analysis, context.preferred)})


async def select_environment(ls: Server, uri: str, name: str) -> dict[str, Any] | None:
    known = await ls.ask(uri, lambda context: context.analysis.environments) or []
    if name not in known:
        raise JsonRpcInvalidParams(f"This file's environments are: {', '.join(known) or 'none'}")
    ls.preferred = (name, *(each for each in ls.preferred if each != name))
    ls.announce_change()
    ls.refresh_decorations()
    return await info(ls, uri)


COMMANDS: dict[str, Callable[..., object]] = {
    "configlens.info": info,
    "configlens.resolved": resolved,
    "configlens.selectEnvironment": select_environment,
}
