"""Receives the client's messages, and answers every request that cannot reach a handler.

pygls drops a request that it cannot convert or that follows `shutdown`, which leaves the client
waiting. So each message is checked here first, and pygls dispatches only the valid ones.
"""

import asyncio
import json
import logging
import threading
from contextlib import suppress
from typing import Any, BinaryIO

from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcMethodNotFound,
    JsonRpcParseError,
    JsonRpcServerNotInitialized,
)
from pygls.io_ import StdoutWriter

from configlens.lsp.conversion import convert
from configlens.lsp.framing import message_bodies
from configlens.lsp.language_server import Server

logger = logging.getLogger(__name__)


class Connection:
    """The link between the server and its one client."""

    def __init__(self, server: Server, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._server = server
        self._bodies = message_bodies(incoming)
        self._writer = StdoutWriter(outgoing)
        self._has_exited = False
        server.protocol.set_writer(self._writer)

    async def run(self) -> None:
        """Handle messages until the client sends `exit` or closes the stream."""
        loop, inbox = asyncio.get_running_loop(), asyncio.Queue[bytes | None]()

        def read() -> None:
            # After `exit`, the loop is closed and refuses further messages.
            with suppress(RuntimeError):
                try:
                    for body in self._bodies:
                        loop.call_soon_threadsafe(inbox.put_nowait, body)
                finally:
                    loop.call_soon_threadsafe(inbox.put_nowait, None)

        threading.Thread(target=read, name="reader", daemon=True).start()
        while not self._has_exited and (body := await inbox.get()) is not None:
            try:
                self._receive(body)
            except Exception:
                logger.exception("A message could not be handled")
            if not inbox.empty():
                # This lets a request's handler see the buffers before a later edit changes them.
                await asyncio.sleep(0)

    def _receive(self, body: bytes) -> None:
        try:
            message = json.loads(body)
        except (ValueError, RecursionError):
            problem = "The message is not valid JSON, or its Content-Length header is wrong"
            self._send_error(None, JsonRpcParseError(problem))
            return
        if not isinstance(message, dict):
            self._send_error(None, JsonRpcInvalidRequest("A message must be a JSON object"))
        elif "method" not in message and ("result" in message or "error" in message):
            self._receive_response(message)
        elif "id" not in message and isinstance(message.get("method"), str):
            self._receive_notification(message)
        elif _has_valid_id(message):
            self._receive_request(message)
        else:
            problem = "A request needs a method, and an id that is an integer or a string"
            self._send_error(None, JsonRpcInvalidRequest(problem))

    def _receive_request(self, message: dict[str, Any]) -> None:
        try:
            self._check_request(message)
            request = self._converted(message)
        except JsonRpcException as error:
            self._send_error(message["id"], error)
        else:
            self._server.protocol.handle_message(request)

    def _check_request(self, message: dict[str, Any]) -> None:
        """Raise the error that answers the request, if it is not allowed at this time."""
        server, method = self._server, message.get("method")
        if message.get("jsonrpc") != "2.0" or not isinstance(method, str):
            raise JsonRpcInvalidRequest('A request needs a method, and "jsonrpc": "2.0"')
        if server.was_shut_down:
            raise JsonRpcInvalidRequest("The server has been shut down")
        if not server.was_initialized and method != types.INITIALIZE:
            raise JsonRpcServerNotInitialized("The first request must be initialize")
        if server.was_initialized and method == types.INITIALIZE:
            raise JsonRpcInvalidRequest("The server is already initialized")
        if not (self._has_handler(method) and server.protocol.get_result_type(method)):
            raise JsonRpcMethodNotFound.of(method)

    def _receive_notification(self, message: dict[str, Any]) -> None:
        server, method = self._server, message["method"]
        if method == types.EXIT:
            self._has_exited = True
        elif method == types.CANCEL_REQUEST and not _has_valid_id(message.get("params")):
            logger.warning("Ignoring %s, because params.id is not valid", method)
        elif (
            server.was_initialized
            and self._has_handler(method)
            and not server.protocol.get_result_type(method)
        ):
            try:
                server.protocol.handle_message(self._converted(message))
            except JsonRpcInvalidParams as error:
                logger.warning("Ignoring %s, because %s", method, error.message)

    def _receive_response(self, message: dict[str, Any]) -> None:
        # The server's own requests have strings as their ids.
        if isinstance(message.get("id"), str):
            outcome = "error" if message.get("error") else "result"
            response = {"jsonrpc": "2.0", "id": message["id"], outcome: message.get(outcome)}
            protocol = self._server.protocol
            protocol.handle_message(protocol.structure_message(response))

    def _has_handler(self, method: str) -> bool:
        features = self._server.protocol.fm
        return (
            method in features.features
            or method in features.builtin_features
            or method == types.CANCEL_REQUEST
        )

    def _converted(self, message: dict[str, Any]) -> Any:
        known_types: tuple[Any, ...] = types.METHOD_TO_TYPES[message["method"]]
        message_type, _, params_type, _ = known_types
        params: object = None
        if params_type:
            params = convert(self._server.converter, message.get("params"), params_type, "params")
        identity = {"id": message["id"]} if "id" in message else {}
        return message_type(params=params, **identity)

    def _send_error(self, request_id: int | str | None, error: JsonRpcException) -> None:
        details = {"code": error.code, "message": error.message}
        body = json.dumps({"jsonrpc": "2.0", "id": request_id, "error": details}).encode()
        self._writer.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))


def _has_valid_id(data: object) -> bool:
    return isinstance(data, dict) and type(data.get("id")) in (int, str)
