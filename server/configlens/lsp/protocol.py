"""Overrides the handlers that pygls has built in: for the handshake, documents and commands."""

from collections.abc import Generator
from typing import Any

from lsprotocol import types
from pygls.protocol import LanguageServerProtocol, lsp_method

from configlens.core.text import SourceText
from configlens.lsp.buffers import Buffer, file_for
from configlens.lsp.commands import execute
from configlens.lsp.language_server import Server


class Protocol(LanguageServerProtocol):
    """The pygls protocol, with some of its handlers replaced.

    A handler registered with `Server.feature` would run in addition to the built-in one, which
    would keep a second copy of each document and split it into lines at every edit.
    """

    def __init__(self, server: Server, converter: Any) -> None:
        super().__init__(server, converter)
        self.server = server

    @lsp_method(types.INITIALIZE)
    def lsp_initialize(
        self, params: types.InitializeParams
    ) -> Generator[Any, Any, types.InitializeResult]:
        # Most servers know only UTF-16, and Neovim warns if the servers of a buffer disagree.
        general, utf16 = params.capabilities.general, types.PositionEncodingKind.Utf16
        if general and utf16 in (general.position_encodings or ()):
            general.position_encodings = [utf16]
        result = yield from super().lsp_initialize(params)
        capability = self.server.client_capability
        if not capability("text_document.code_action.code_action_literal_support"):
            # Such a client expects a boolean here, and can use an action only as a command.
            result.capabilities.code_action_provider = bool(capability("workspace.apply_edit"))
        self.server.was_initialized = True
        return result

    @lsp_method(types.WORKSPACE_EXECUTE_COMMAND)
    async def lsp_workspace__execute_command(  # type: ignore[override]
        self, params: types.ExecuteCommandParams
    ) -> object:
        # The built-in handler keeps every result in memory, and does not count absent arguments.
        return await execute(self.server, params.command, params.arguments or ())

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        document = params.text_document
        file = file_for(document.uri)
        buffer = Buffer(document.uri, document.version, SourceText(file, document.text))
        self.server.set_buffer(file, buffer)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        server, document = self.server, params.text_document
        file = file_for(document.uri)
        if buffer := server.buffers.get(file):
            edited = buffer.edited(params.content_changes, document.version, server.positions)
            server.set_buffer(file, edited)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: types.DidCloseTextDocumentParams) -> None:
        self.server.set_buffer(file_for(params.text_document.uri), None)
