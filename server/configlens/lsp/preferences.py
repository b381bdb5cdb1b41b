"""Reads the editor's settings for the server. The defaults apply until the client sends them."""

from concurrent.futures import Future
from typing import Any

from lsprotocol import types

from configlens.lsp.language_server import Server

_SECTION = "configlens"


def on_initialized(ls: Server, _: object) -> None:
    """Ask the client for its settings, if it supports that request."""

    def on_response(response: "Future[Any]") -> None:
        if not response.cancelled() and not response.exception():
            _apply(ls, next(iter(response.result() or ()), None))

    if ls.client_capability("workspace.configuration"):
        params = types.ConfigurationParams([types.ConfigurationItem(section=_SECTION)])
        ls.workspace_configuration(params).add_done_callback(on_response)


def on_change(ls: Server, params: types.DidChangeConfigurationParams) -> None:
    """Apply the settings in the notification, or ask for them if the client sent none."""
    if isinstance(params.settings, dict) and _SECTION in params.settings:
        _apply(ls, params.settings[_SECTION])
    else:
        on_initialized(ls, params)


def _apply(ls: Server, settings: object) -> None:
    """Apply the settings that are given. One that is left out keeps its current value."""
    if not isinstance(settings, dict):
        return
    before = ls.shows_hints, ls.shows_values
    if isinstance(shows_hints := settings.get("inlayHints"), bool):
        ls.shows_hints = shows_hints
    if isinstance(hides_values := settings.get("hideValues"), bool):
        ls.shows_values = not hides_values
    if (ls.shows_hints, ls.shows_values) != before:
        ls.refresh_decorations()
        ls.recheck()
