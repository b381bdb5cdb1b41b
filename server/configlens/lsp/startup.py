"""Starts the server, and handles its lifecycle and changes to the workspace.

pygls passes the server to any handler whose first parameter is named `ls`.
"""

import asyncio
import os
import sys
from contextlib import suppress

from lsprotocol import types

from configlens.engine.settings import Options, Settings
from configlens.lsp import gc_policy, preferences
from configlens.lsp.buffers import file_for
from configlens.lsp.commands import COMMANDS
from configlens.lsp.connection import Connection
from configlens.lsp.handlers import registry
from configlens.lsp.language_server import Server
from configlens.lsp.log import start_log
from configlens.lsp.positions import Positions
from configlens.lsp.protocol import Protocol

# No capability says that an editor shows Markdown without rendering it, so these are known by name.
_TERMINAL_EDITORS = ("neovim", "helix")


def serve(*, untrusted: bool = False) -> None:
    """Serve one client over standard input and output, then end the process.

    If `untrusted` is true, the workspace is confined whatever options the client sends.
    """
    start_log()
    server = Server(Protocol)
    if untrusted:
        for worker in server.scheduler.workers:
            worker.confine()
    server.feature(types.INITIALIZE)(_on_initialize)
    server.feature(types.SHUTDOWN)(_on_shutdown)
    server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)(_on_folders_changed)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_on_files_changed)
    server.feature(types.INITIALIZED)(_on_initialized)
    server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)(preferences.on_change)
    registry.register(server)
    for name, command in COMMANDS.items():
        server.command(name)(command)
    gc_policy.after_opening()
    # A message is handed between threads several times, and may wait this long each time.
    sys.setswitchinterval(0.001)
    # A stray print anywhere would corrupt the protocol.
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    with suppress(KeyboardInterrupt):
        asyncio.run(Connection(server, sys.stdin.buffer, output).run())
    # An analysis that is still running must not keep the process alive.
    os._exit(0 if server.was_shut_down else 1)


def _on_initialize(ls: Server, params: types.InitializeParams) -> None:
    encoding = ls.workspace.position_encoding or types.PositionEncodingKind.Utf16
    ls.positions = Positions(types.PositionEncodingKind(encoding).value)
    editor = params.client_info.name.lower() if params.client_info else ""
    ls.shows_raw_markdown = editor in _TERMINAL_EDITORS
    given = params.initialization_options
    options = given if isinstance(given, dict) else {}
    for worker in ls.scheduler.workers:
        if options.get("offline") is True:
            worker.workspace.options = Options(Settings(offline=True), in_editor=True)
        # A mistaken value, such as the string "false", must not grant trust.
        if options.get("trusted") not in (None, True):
            worker.confine()
    ls.shows_hints = options.get("inlayHints") is not False
    ls.shows_values = options.get("hideValues") is not True
    # As a folder like any other, the root can be removed from the workspace later.
    if ls.workspace.root_uri and not ls.workspace.folders:
        ls.workspace.add_folder(types.WorkspaceFolder(ls.workspace.root_uri, "root"))
    _on_folders_changed(ls, params)
    ls.start_watching()


def _on_initialized(ls: Server, params: types.InitializedParams) -> None:
    preferences.on_initialized(ls, params)
    ls.request_file_events()


def _on_shutdown(ls: Server, _: None) -> None:
    ls.was_shut_down = True


def _on_folders_changed(ls: Server, _: object) -> None:
    uris = [folder.uri for folder in ls.workspace.folders.values()]
    for worker in ls.scheduler.workers:
        worker.workspace.roots = tuple(file_for(uri) for uri in uris if uri)
    ls.recheck()


def _on_files_changed(ls: Server, _: types.DidChangeWatchedFilesParams) -> None:
    for worker in ls.scheduler.workers:
        worker.note_file_events()
    ls.recheck()
