"""Runs a workspace on a thread of its own, so that analysis never blocks the protocol."""

import asyncio
import logging
import threading
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TypeVar

from configlens.core.text import SourceText
from configlens.engine.merge_findings import in_order
from configlens.engine.settings import Options
from configlens.lsp.buffers import Buffers
from configlens.lsp.diagnostics import Diagnostics, by_file
from configlens.lsp.positions import Positions
from configlens.project.analysis import Analysis
from configlens.project.system_host.disk import DiskHost
from configlens.project.system_host.remote_schemas import RemoteSchemas
from configlens.project.workspace import Workspace

T = TypeVar("T")

_STACK_BYTES = 64 * 2**20

logger = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Report:
    """The diagnostics of some documents, in whichever files they land, as of `buffers`."""

    buffers: Buffers = field(default_factory=dict)
    documents: Collection[str] = ()
    # The very same object as last time if nothing was analysed again.
    diagnostics: Diagnostics = field(default_factory=dict)
    # The analysis of some document has changed, although its text has not.
    changed_unseen: bool = False
    # For each document, how much text its analysis takes in.
    lengths: dict[str, int] = field(default_factory=dict)


class Worker:
    """Spans move when a file is parsed again, so none leaves the thread: jobs return LSP types."""

    def __init__(self, remote: RemoteSchemas) -> None:
        self.host = DiskHost(fetch=remote.fetch, is_polled=True)
        self.workspace = Workspace(self.host, Options(in_editor=True))
        self.report = Report()
        self.is_busy = False
        self.is_due = asyncio.Event()
        threading.stack_size(_STACK_BYTES)
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="analysis")
        self._analyses: dict[SourceText, Analysis | None] = {}

    async def run(self, buffers: Buffers, job: Callable[[Workspace], T]) -> T:
        """The job sees these buffers, and the disk as it is when its turn comes."""

        def run_job() -> T:
            self.host.buffers = {file: buffer.text for file, buffer in buffers.items()}
            self.workspace.open_files = frozenset(buffers)
            self.workspace.refresh()
            return job(self.workspace)

        return await asyncio.get_running_loop().run_in_executor(self._thread, run_job)

    async def diagnose(self, buffers: Buffers, own: Collection[str], positions: Positions) -> None:
        """Renews the report, for the documents in `own`."""

        def job(workspace: Workspace) -> Report:
            seen = {buffers[file].text: _analyse_if_ours(workspace, file) for file in own}
            self.host.retain(workspace.retain(own))
            before, self._analyses = self._analyses, seen
            analyses = list(filter(None, seen.values()))
            diagnostics = self.report.diagnostics
            if seen != before:
                findings = in_order(finding for each in analyses for finding in each.findings)
                diagnostics = by_file(findings, buffers, positions)
            changed_unseen = any(
                before.get(text, each) is not each and not (each and each.is_env_file)
                for text, each in seen.items()
            )
            return Report(
                buffers, own, diagnostics, changed_unseen, {a.file: a.length for a in analyses}
            )

        self.is_busy = True
        try:
            self.report = await self.run(buffers, job)
        finally:
            self.is_busy = False


def _analyse_if_ours(workspace: Workspace, file: str) -> Analysis | None:
    try:
        return workspace.analyse(file) if workspace.detect(file).is_checked else None
    except Exception:
        logger.exception("Cannot analyse %s", file)
        return None
