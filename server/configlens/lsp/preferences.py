"""The editor's settings for the server. Until the client tells of them, the defaults hold."""

from concurrent.futures import Future
from typing import Any

from lsprotocol import types

from configlens.lsp.language_server import Server

_SECTION = "configlens"


def on_initialized(ls: Server, _: object) -> None:
    def take(answer: "Future[Any]") -> None:
        if not answer.cancelled() and not answer.exception():
            adopt(ls, next(iter(answer.result() or ()), None))

    if ls.client_capability("workspace.configuration"):
        params = types.ConfigurationParams([types.ConfigurationItem(section=_SECTION)])
        ls.workspace_configuration(params).add_done_callback(take)


def on_change(ls: Server, params: types.DidChangeConfigurationParams) -> None:
    """Some clients send the settings along, and others wait to be asked."""
    if isinstance(params.settings, dict) and _SECTION in params.settings:
        adopt(ls, params.settings[_SECTION])
    else:
        on_initialized(ls, params)


def adopt(ls: Server, settings: object) -> None:
    wanted = settings.get("inlayHints") if isinstance(settings, dict) else None
    if isinstance(wanted, bool) and wanted != ls.shows_hints:
        ls.shows_hints = wanted
        ls.refresh_decorations()
