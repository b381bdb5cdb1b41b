"""Starts the server, and keeps it in step with the client's documents and folders."""

import os
import sys

from lsprotocol import types

from configlens.core.text import SourceText
from configlens.engine.settings import Options, Settings
from configlens.lsp import gc_policy, preferences
from configlens.lsp.buffers import Buffer, file_named
from configlens.lsp.commands import COMMANDS
from configlens.lsp.handlers import registry
from configlens.lsp.language_server import Server
from configlens.lsp.log import start_log
from configlens.lsp.positions import Positions


def serve() -> None:
    start_log()
    server = Server()
    server.feature(types.INITIALIZE)(_on_initialize)
    server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)(_on_folders)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_on_files)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_on_open)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_on_change)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_on_close)
    server.feature(types.INITIALIZED)(preferences.on_initialized)
    server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)(preferences.on_change)
    registry.register(server)
    for name, command in COMMANDS.items():
        server.command(name)(command)
    gc_policy.after_opening()
    # Each message passes between threads several times, and waits this long at each pass.
    sys.setswitchinterval(0.001)
    # A stray print anywhere would corrupt the protocol.
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    server.start_io(sys.stdin.buffer, output)
    # An analysis that is still running must not keep the process alive.
    os._exit(0 if server.protocol.was_shut_down else 1)


def _on_initialize(ls: Server, params: types.InitializeParams) -> None:
    encoding = ls.workspace.position_encoding or types.PositionEncodingKind.Utf16
    ls.positions = Positions(types.PositionEncodingKind(encoding).value)
    options = params.initialization_options
    if isinstance(options, dict) and options.get("offline") is True:
        for worker in ls.scheduler.workers:
            worker.workspace.options = Options(Settings(offline=True), in_editor=True)
    ls.shows_hints = not (isinstance(options, dict) and options.get("inlayHints") is False)
    _on_folders(ls, params)
    ls.start_watching()


def _on_folders(ls: Server, _: object) -> None:
    uris = [folder.uri for folder in ls.workspace.folders.values()] or [ls.workspace.root_uri]
    for worker in ls.scheduler.workers:
        worker.workspace.roots = tuple(file_named(uri) for uri in uris if uri)
    ls.recheck()


def _on_files(ls: Server, _: types.DidChangeWatchedFilesParams) -> None:
    ls.recheck()


def _on_open(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    document = params.text_document
    file = file_named(document.uri)
    ls.set_buffer(file, Buffer(document.uri, document.version, SourceText(file, document.text)))


def _on_change(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    file = file_named(params.text_document.uri)
    if buffer := ls.buffers.get(file):
        version = params.text_document.version
        ls.set_buffer(file, buffer.edited(params.content_changes, version, ls.positions))


def _on_close(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.set_buffer(file_named(params.text_document.uri), None)
