"""The server's state between messages, and the loop that keeps diagnostics current."""

import asyncio
import logging
import os
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

from lsprotocol import types
from pygls.capabilities import get_capability  # type: ignore[attr-defined]
from pygls.exceptions import JsonRpcInternalError
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from configlens.core.work_budget import Inputs, WorkBudget
from configlens.engine.host import PendingError
from configlens.lsp import file_changes, gc_policy
from configlens.lsp.buffers import Buffer, Buffers, file_for
from configlens.lsp.conversion import create_converter
from configlens.lsp.diagnostics import Outbox, without_related_information
from configlens.lsp.positions import Positions
from configlens.lsp.processes import is_alive
from configlens.lsp.request_context import NoAnalysisError, RequestContext, RequestRefusedError
from configlens.lsp.scheduler import Scheduler
from configlens.lsp.worker import Worker
from configlens.project.workspace import Workspace
from configlens.version import VERSION

T = TypeVar("T")

# Work that waits for a search in the background is tried again at this interval.
_RETRY_SECONDS = 0.025

_REFRESH_REQUESTS = {
    "inlay_hint": types.WORKSPACE_INLAY_HINT_REFRESH,
    "semantic_tokens": types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
}

logger = logging.getLogger(__name__)


class Server(LanguageServer):
    """The language server, which holds the open documents and passes work to the workers."""

    def __init__(self, protocol_class: type[LanguageServerProtocol]) -> None:
        self.converter = create_converter()
        super().__init__(
            "configlens",
            VERSION,
            protocol_cls=protocol_class,
            converter_factory=lambda: self.converter,
        )
        self.scheduler = Scheduler(self._recheck_from_any_thread)
        self.positions = Positions()
        # This mapping is replaced, never mutated, so an analysis thread can keep a snapshot.
        self.buffers: Buffers = {}
        # These are the environments that the user has picked, latest first.
        self.preferred: tuple[str, ...] = ()
        # The commands set this, because only a client that uses them has views to refresh.
        self.announces_changes = False
        # This is the `inlayHints` setting.
        self.shows_hints = True
        # The `hideValues` setting clears this. It governs every value that appears unasked.
        self.shows_values = True
        self.shows_raw_markdown = False
        self.has_file_events = False
        self.was_initialized = False
        self.was_shut_down = False
        self._document_was_closed = False
        self._edited_characters = 0
        self._outbox = Outbox()
        self._watchers: list[asyncio.Task[None]] = []

    def client_capability(self, dotted_path: str) -> Any:
        """Return one of the client's capabilities, or None if the client left it out."""
        return get_capability(self.client_capabilities, dotted_path)

    def set_buffer(self, file: str, buffer: Buffer | None) -> None:
        """Store a document's new text, or close it if `buffer` is None, and then recheck."""
        others = {name: other for name, other in self.buffers.items() if name != file}
        self.buffers = {file: buffer, **others} if buffer else others
        self._edited_characters += len(buffer.text.content) if buffer else 0
        self.recheck()

    def recheck(self) -> None:
        """Wake the workers to bring the diagnostics up to date."""
        self.scheduler.assign(self.buffers)
        for worker in self.scheduler.workers:
            worker.is_due.set()

    def announce_change(self) -> None:
        """Tell the editor plugin to refresh its status bar and its resolved views."""
        if self.announces_changes:
            self.protocol.notify("$/configlens/changed", {})

    def start_watching(self) -> None:
        """Start each worker's diagnostics loop, unless it is already running."""
        if not self._watchers:
            self._watchers = [
                asyncio.create_task(self._watch(worker)) for worker in self.scheduler.workers
            ]

    def request_file_events(self) -> None:
        """Ask the client to report changes to files, if it can."""

        def on_response(response: "Future[Any]") -> None:
            self.has_file_events = not response.cancelled() and not response.exception()

        if self.client_capability("workspace.did_change_watched_files.dynamic_registration"):
            request = self.client_register_capability(file_changes.registration())
            request.add_done_callback(on_response)

    async def ask(self, uri: str, answer: Callable[[RequestContext], T]) -> T | None:
        """Run `answer` on the document's worker, with every edit received so far applied.

        Return None if the document does not exist, or if `answer` needs an analysis and the
        document has none. If the document's detection waits for a search, so does this.
        """
        file, buffers, warnings = file_for(uri), self.buffers, list[str]()
        client_state = (
            self.positions,
            self.preferred,
            self.client_capability,
            self.shows_hints,
            self.shows_values,
            self.shows_raw_markdown,
            warnings,
        )

        def job(workspace: Workspace) -> T | None:
            text = workspace.cache.read(file)
            inputs = Inputs(len(text.content) if text else 0)
            with suppress(NoAnalysisError), WorkBudget(inputs):
                return (
                    answer(RequestContext(workspace, text, buffers, *client_state))
                    if text
                    else None
                )
            return None

        while True:
            try:
                result = await self.scheduler.worker_for(file).run(buffers, job)
            except PendingError:
                await asyncio.sleep(_RETRY_SECONDS)
                # Going back to older text would undo the other documents' reuse of their results.
                others = {name: other for name, other in self.buffers.items() if name != file}
                buffers = {file: buffers[file], **others} if file in buffers else others
            except RequestRefusedError:
                raise
            except Exception as error:
                # pygls would send the exception's text to the client, and that may quote a value.
                logger.exception("A request for %s failed", file)
                raise JsonRpcInternalError(f"Internal error: {type(error).__name__}") from None
            else:
                for text in warnings:
                    self.window_show_message(
                        types.ShowMessageParams(types.MessageType.Warning, text)
                    )
                return result

    def refresh_decorations(self) -> None:
        """Ask the editor to request inlay hints and semantic tokens again.

        The editor cannot tell that they have changed when the document's own text has not.
        """
        for capability, method in _REFRESH_REQUESTS.items():
            if self.client_capability(f"workspace.{capability}.refresh_support"):
                self.protocol.send_request(method)

    def report_server_error(self, error: Exception, source: object) -> None:
        """Log the error. By default pygls shows a pop-up, which could recur at every keystroke."""
        logger.error("A message could not be handled", exc_info=error)

    def _recheck_from_any_thread(self) -> None:
        if self._watchers:
            self._watchers[0].get_loop().call_soon_threadsafe(self.recheck)

    async def _watch(self, worker: Worker) -> None:
        """Publish the worker's diagnostics after each change or poll, and exit with the editor.

        Edits that arrive during an analysis are all covered by the next one.
        """
        client_was_alive = is_alive(self.process_id)
        quiet_polls = 0
        while True:
            seconds = file_changes.seconds_until_poll(
                quiet_polls, worker.poll_seconds, has_events=self.has_file_events
            )
            with suppress(TimeoutError):
                async with asyncio.timeout(_RETRY_SECONDS if worker.report.is_pending else seconds):
                    await worker.is_due.wait()
            if client_was_alive and not is_alive(self.process_id):
                os._exit(1)
            try:
                if worker.is_due.is_set() or await worker.is_outdated():
                    quiet_polls = 0
                    worker.is_due.clear()
                    await self._publish(worker)
                else:
                    quiet_polls += 1
                    if quiet_polls == 1:
                        worker.prepare_for_edits()
            except Exception:
                logger.exception("Cannot publish diagnostics")

    async def _publish(self, worker: Worker) -> None:
        """Analyse the worker's documents, send what has changed, and then reclaim memory."""
        buffers, previous = self.buffers, worker.report
        documents = [file for file in buffers if self.scheduler.worker_for(file) is worker]
        if not (documents or previous.documents or previous.is_pending):
            return
        await worker.diagnose(buffers, documents, self.positions, self.shows_values)
        diagnostics, stale_files = self.scheduler.diagnostics(self.buffers)
        if self.client_capability("text_document.publish_diagnostics.related_information") is False:
            diagnostics = without_related_information(diagnostics)
        for update in self._outbox.updates(diagnostics, self.buffers, stale_files):
            self.text_document_publish_diagnostics(update)
        if worker.report.diagnostics is not previous.diagnostics:
            self.announce_change()
        if worker.report.changed_indirectly:
            self.refresh_decorations()
        if len(worker.report.documents) > len(previous.documents):
            gc_policy.after_opening()
        elif len(worker.report.documents) < len(previous.documents):
            self._document_was_closed = True
        if any(other.is_busy for other in self.scheduler.workers):
            return
        if self._document_was_closed:
            gc_policy.after_closing()
            self._document_was_closed = False
        elif gc_policy.after_editing(self._edited_characters):
            self._edited_characters = 0
