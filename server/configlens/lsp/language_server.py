"""What the server knows between messages, and the loop that keeps diagnostics current."""

import asyncio
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from lsprotocol import types
from pygls.capabilities import get_capability  # type: ignore[attr-defined]
from pygls.exceptions import JsonRpcInternalError
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from configlens.core.work_budget import Inputs, WorkBudget
from configlens.lsp import gc_policy
from configlens.lsp.buffers import Buffer, Buffers, file_named
from configlens.lsp.diagnostics import Outbox
from configlens.lsp.positions import Positions
from configlens.lsp.request_context import NothingToSayError, Refused, RequestContext
from configlens.lsp.scheduler import Scheduler
from configlens.lsp.worker import Worker
from configlens.project.workspace import Workspace
from configlens.version import VERSION

T = TypeVar("T")

# Many clients send no file events, so the files that were read are looked at this often.
_POLL_SECONDS = 0.5

_REFRESHES = {
    "inlay_hint": types.WORKSPACE_INLAY_HINT_REFRESH,
    "semantic_tokens": types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
}

logger = logging.getLogger(__name__)


class Server(LanguageServer):
    def __init__(self, protocol_class: type[LanguageServerProtocol]) -> None:
        super().__init__("configlens", VERSION, protocol_cls=protocol_class)
        self.scheduler = Scheduler(self._recheck_from_any_thread)
        self.positions = Positions()
        # Replaced and never changed, so the analysis thread can hold on to a version.
        self.buffers: Buffers = {}
        # The environments that the user has picked, latest first.
        self.preferred: tuple[str, ...] = ()
        # Set by the commands, as only a client that uses them has views to refresh.
        self.announces_changes = False
        self.shows_hints = True
        self.was_shut_down = False
        self._has_closed = False
        self._outbox = Outbox()
        self._watchers: list[asyncio.Task[None]] = []

    def client_capability(self, dotted_path: str) -> Any:
        """Return one of the client's capabilities, or None if the client left it out."""
        return get_capability(self.client_capabilities, dotted_path)

    def set_buffer(self, file: str, buffer: Buffer | None) -> None:
        others = {name: each for name, each in self.buffers.items() if name != file}
        self.buffers = {file: buffer, **others} if buffer else others
        self.recheck()

    def recheck(self) -> None:
        self.scheduler.assign(self.buffers)
        for worker in self.scheduler.workers:
            worker.is_due.set()

    def announce_change(self) -> None:
        if self.announces_changes:
            self.protocol.notify("$/configlens/changed", {})

    def start_watching(self) -> None:
        if not self._watchers:
            self._watchers = [asyncio.create_task(self._watch(e)) for e in self.scheduler.workers]

    async def ask(self, uri: str, answer: Callable[[RequestContext], T]) -> T | None:
        """As of the edits that have come so far. None if there is no such document."""
        file, buffers = file_named(uri), self.buffers
        terms = self.positions, self.preferred, self.client_capability, self.shows_hints

        def job(workspace: Workspace) -> T | None:
            text = workspace.cache.read(file)
            inputs = Inputs(len(text.content) if text else 0)
            with suppress(NothingToSayError), WorkBudget(inputs):
                return answer(RequestContext(workspace, text, buffers, *terms)) if text else None
            return None

        try:
            return await self.scheduler.worker_for(file).run(buffers, job)
        except Refused:
            raise
        except Exception as error:
            # pygls would send the exception's text to the client, and that may quote a value.
            logger.exception("A request for %s failed", file)
            raise JsonRpcInternalError(f"Internal error: {type(error).__name__}") from None

    def refresh_decorations(self) -> None:
        """For a change that the editor cannot know of, as the document itself is the same."""
        for capability, method in _REFRESHES.items():
            if self.client_capability(f"workspace.{capability}.refresh_support"):
                self.protocol.send_request(method)

    def report_server_error(self, error: Exception, source: object) -> None:
        """To the log only: a pop-up at every keystroke helps nobody."""
        logger.error("A message could not be handled", exc_info=error)

    def _recheck_from_any_thread(self) -> None:
        if self._watchers:
            self._watchers[0].get_loop().call_soon_threadsafe(self.recheck)

    async def _watch(self, worker: Worker) -> None:
        """Edits that arrive during an analysis are all served by the next one."""
        client_was_alive = _is_alive(self.process_id)
        while True:
            with suppress(TimeoutError):
                await asyncio.wait_for(worker.is_due.wait(), _POLL_SECONDS)
            worker.is_due.clear()
            if client_was_alive and not _is_alive(self.process_id):
                os._exit(1)
            try:
                await self._publish(worker)
            except Exception:
                logger.exception("Cannot publish diagnostics")

    async def _publish(self, worker: Worker) -> None:
        buffers, last = self.buffers, worker.report
        own = [file for file in buffers if self.scheduler.worker_for(file) is worker]
        if not (own or last.documents):
            return
        await worker.diagnose(buffers, own, self.positions)
        diagnostics, behind = self.scheduler.diagnostics(self.buffers)
        for update in self._outbox.updates(diagnostics, self.buffers, behind):
            self.text_document_publish_diagnostics(update)
        if worker.report.diagnostics is not last.diagnostics:
            self.announce_change()
        if worker.report.changed_unseen:
            self.refresh_decorations()
        if len(own) > len(last.documents):
            gc_policy.after_opening()
        elif len(own) < len(last.documents):
            self._has_closed = True
        if not any(each.is_busy for each in self.scheduler.workers):
            (gc_policy.after_closing if self._has_closed else gc_policy.after_editing)()
            self._has_closed = False


def _is_alive(process_id: int | None) -> bool:
    """False too where it cannot be told: on Windows, or from inside a container."""
    if not process_id or process_id < 0 or os.name != "posix":
        return False
    try:
        os.kill(process_id, 0)
    except (OSError, OverflowError) as error:
        return isinstance(error, PermissionError)
    return True
