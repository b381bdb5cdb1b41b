"""The `workspace/executeCommand` commands, which the editor plugins call to implement theirs."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from pygls.exceptions import JsonRpcInvalidParams

from configlens.ide.resolved_view import preview
from configlens.ide.status import status
from configlens.lsp.language_server import Server
from configlens.lsp.request_context import RequestContext


async def info(ls: Server, uri: str) -> dict[str, Any] | None:
    """Return how the document is checked, or why it is not."""

    def answer(context: RequestContext) -> dict[str, Any]:
        reason = context.workspace.detect(context.text.file).reason
        return asdict(
            status(context.analysis if reason.is_checked else None, reason, context.preferred)
        )

    ls.announces_changes = True
    return await ls.ask(uri, answer)


async def resolved(ls: Server, uri: str) -> dict[str, str] | None:
    """Return the text of the document's resolved view."""
    ls.announces_changes = True
    return await ls.ask(uri, lambda context: {"text": preview(context.analysis, context.preferred)})


async def select_environment(ls: Server, uri: str, name: str) -> dict[str, Any] | None:
    """Show values for the named environment from now on, and return the new status."""
    environments = await ls.ask(uri, lambda context: context.analysis.environments) or []
    if name not in environments:
        raise JsonRpcInvalidParams(
            f"This file's environments are: {', '.join(environments) or 'none'}"
        )
    ls.preferred = (name, *(other for other in ls.preferred if other != name))
    ls.announce_change()
    ls.refresh_decorations()
    return await info(ls, uri)


COMMANDS: dict[str, Callable[..., object]] = {
    "configlens.info": info,
    "configlens.resolved": resolved,
    "configlens.selectEnvironment": select_environment,
}
