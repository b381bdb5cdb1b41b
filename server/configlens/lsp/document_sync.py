"""Keeps the server's buffers in step with the documents that the client has open."""

from typing import Any

from lsprotocol import types
from pygls.protocol import LanguageServerProtocol, lsp_method

from configlens.core.text import SourceText
from configlens.lsp.buffers import Buffer, file_for
from configlens.lsp.language_server import Server


class DocumentSyncProtocol(LanguageServerProtocol):
    """The pygls protocol, with its handlers for opening, changing and closing overridden.

    A handler registered with `Server.feature` would run in addition to the built-in one, which
    would keep a second copy of each document and split it into lines at every edit.
    """

    def __init__(self, server: Server, converter: Any) -> None:
        super().__init__(server, converter)
        self.server = server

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
