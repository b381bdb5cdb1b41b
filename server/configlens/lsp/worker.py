"""Runs a workspace on a thread of its own, so that analysis never blocks the protocol."""

import asyncio
import logging
import os
import threading
import time
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TypeVar

from configlens.core.text import SourceText
from configlens.engine.host import PendingError
from configlens.engine.merge_findings import sorted_findings
from configlens.engine.settings import Options
from configlens.lsp.buffers import Buffers
from configlens.lsp.diagnostics import Diagnostics, diagnostics_by_file
from configlens.lsp.hidden_values import without_values
from configlens.lsp.positions import Positions
from configlens.project.analysis import Analysis
from configlens.project.system_host.confined import ConfinedHost
from configlens.project.system_host.disk import DiskHost
from configlens.project.system_host.remote_schemas import RemoteSchemas
from configlens.project.workspace import Workspace

T = TypeVar("T")

_STACK_BYTES = 64 * 2**20
# The first diagnostics of a valid config need none of these.
_LATER_IMPORTS = (
    "jsonschema",
    f"{__package__}.handlers.hover",
    f"{__package__}.handlers.completion",
)

logger = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Report:
    """The result of analysing a worker's documents, with the text that they had in `buffers`.

    The diagnostics may be in other files than those documents, such as an env file or a schema.
    """

    buffers: Buffers = field(default_factory=dict)
    documents: Collection[str] = ()
    # This is the same object as in the previous report if nothing was analysed again.
    diagnostics: Diagnostics = field(default_factory=dict)
    # This is true if the analysis of a document has changed, although its text has not.
    changed_indirectly: bool = False
    # This maps each document to the number of characters in its layers and env files.
    lengths: dict[str, int] = field(default_factory=dict)
    # A document is left out, because a search of the project's files must end first.
    is_pending: bool = False


class Worker:
    """A workspace, and the single thread on which its jobs run.

    Spans move when a file is parsed again, so jobs must return LSP types and never a span.
    """

    def __init__(self, remote: RemoteSchemas) -> None:
        self.host = DiskHost(fetch=remote.fetch, is_polled=True)
        self.workspace = Workspace(self.host, Options(in_editor=True))
        self.report = Report()
        # These environments are evaluated even if a config evaluates them only on request.
        self.picked: tuple[str, ...] = ()
        self.is_busy = False
        # This is the processor time that the last poll of the files took.
        self.poll_seconds = 0.0
        self.is_due = asyncio.Event()
        threading.stack_size(_STACK_BYTES)
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="analysis")
        self._analyses: dict[SourceText, Analysis | None] = {}
        self._showed_values = True
        self._files_changed: Callable[[], bool] = lambda: False

    def confine(self) -> None:
        """Withhold everything outside the workspace's folders. Call this before the first job."""
        self.workspace = Workspace(ConfinedHost(self.host, ()), self.workspace.options)

    async def run(self, buffers: Buffers, job: Callable[[Workspace], T]) -> T:
        """Run a job on the thread. It sees these buffers, and the disk as it is when it starts."""

        def run_job() -> T:
            self.host.buffers = {file: buffer.text for file, buffer in buffers.items()}
            self.workspace.open_files = frozenset(buffers)
            if self.workspace.options.picked_environments != self.picked:
                options = replace(self.workspace.options, picked_environments=self.picked)
                self.workspace.options = options
            _update_readable_folders(self.workspace)
            self.workspace.refresh()
            return job(self.workspace)

        return await asyncio.get_running_loop().run_in_executor(self._thread, run_job)

    async def is_outdated(self) -> bool:
        """Say whether the report is incomplete, or a file that it depends on has changed."""

        def poll() -> bool:
            started = time.thread_time()
            try:
                return self._files_changed()
            except PendingError:
                return True
            finally:
                self.poll_seconds = time.thread_time() - started

        if self.report.is_pending or not self.report.documents:
            return self.report.is_pending
        return await asyncio.get_running_loop().run_in_executor(self._thread, poll)

    def prepare_for_edits(self) -> None:
        """Use a quiet moment for the work that the first edit, hover and completion would do."""

        def prepare() -> None:
            with suppress(PendingError):
                self.host.preload(_LATER_IMPORTS)
            for analysis in filter(None, self._analyses.values()):
                for result in analysis.results:
                    if previous := result.resolution.previous_result:
                        previous.prepare()

        if self.report.documents:
            self._thread.submit(prepare)

    def note_file_events(self) -> None:
        """Have the next job repeat the searches that are otherwise repeated only now and then."""
        self._thread.submit(self.host.expire_searches)

    async def diagnose(
        self, buffers: Buffers, documents: Collection[str], positions: Positions, shows_values: bool
    ) -> None:
        """Analyse the documents, and replace `report` with the result."""

        def job(workspace: Workspace) -> Report:
            current: dict[SourceText, Analysis | None] = {}
            for file in documents:
                with suppress(PendingError):
                    current[buffers[file].text] = _analyse_if_checked(workspace, file)
            self._files_changed = workspace.cache.watch()
            finished = [text.file for text in current]
            if len(finished) == len(documents):
                self.host.retain(workspace.retain(documents))
            previous, self._analyses = self._analyses, current
            analyses = list(filter(None, current.values()))
            diagnostics = self.report.diagnostics
            if current != previous or shows_values != self._showed_values:
                self._showed_values = shows_values
                findings = sorted_findings(
                    finding for analysis in analyses for finding in analysis.findings
                )
                shown = findings if shows_values else map(without_values, findings)
                diagnostics = diagnostics_by_file(shown, buffers, positions)
            changed_indirectly = any(
                previous.get(text, analysis) is not analysis
                and not (analysis and analysis.is_env_file and not analysis.has_own_schema)
                for text, analysis in current.items()
            )
            return Report(
                buffers,
                finished,
                diagnostics,
                changed_indirectly,
                {analysis.file: analysis.length for analysis in analyses},
                is_pending=len(finished) < len(documents),
            )

        self.is_busy = True
        try:
            self.report = await self.run(buffers, job)
        finally:
            self.is_busy = False


def _update_readable_folders(workspace: Workspace) -> None:
    """Confine an untrusted workspace to its folders, or else to those of the open files."""
    host = workspace.cache.host
    if isinstance(host, ConfinedHost):
        folders = workspace.roots or map(os.path.dirname, workspace.open_files)
        # A document or a folder that is not on disk has a URI in place of a path.
        roots = tuple(sorted(set(filter(os.path.isabs, folders))))
        if roots != host.roots:
            host.roots = roots


def _analyse_if_checked(workspace: Workspace, file: str) -> Analysis | None:
    try:
        return workspace.analyse(file) if workspace.detect(file).is_checked else None
    except PendingError:
        raise
    except Exception:
        logger.exception("Cannot analyse %s", file)
        return None
