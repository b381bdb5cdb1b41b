"""Divides the documents between two workers, so that a huge file does not delay a small one."""

from collections.abc import Callable

from configlens.lsp.buffers import Buffers
from configlens.lsp.diagnostics import Diagnostics
from configlens.lsp.worker import Worker
from configlens.project.system_host.remote_schemas import RemoteSchemas

# This is about 5,000 lines, whose first analysis takes a tenth of a second.
_LARGE_CHARACTERS = 100_000


class Scheduler:
    """Assigns each open document to the fast worker or the slow one.

    A document that is large, or part of a large config, stays with the slow worker until closed.
    """

    def __init__(self, on_arrival: Callable[[], None]) -> None:
        """Create the workers. `on_arrival` is called, on any thread, after a schema download."""
        remote = RemoteSchemas(wait=False, on_arrival=on_arrival)
        self.workers = self._fast, self._slow = Worker(remote), Worker(remote)
        self._large: set[str] = set()

    def assign(self, buffers: Buffers) -> None:
        """Move large documents to the slow worker, and forget those that were closed."""
        lengths = self._fast.report.lengths
        self._large = {
            file
            for file, buffer in buffers.items()
            if file in self._large
            or max(len(buffer.text.content), lengths.get(file, 0)) > _LARGE_CHARACTERS
        }

    def worker_for(self, file: str) -> Worker:
        return self._slow if file in self._large else self._fast

    def diagnostics(self, buffers: Buffers) -> tuple[Diagnostics, set[str]]:
        """Return both workers' diagnostics, and the files whose diagnostics are out of date."""
        merged: Diagnostics = {}
        stale_files = {
            file
            for file in buffers
            if self.worker_for(file).report.buffers.get(file) is not buffers[file]
        }
        stale_files |= {
            file for file in buffers if file not in self.worker_for(file).report.documents
        }
        for report in (worker.report for worker in self.workers):
            for file, diagnostics in report.diagnostics.items():
                if report.buffers.get(file) is not buffers.get(file):
                    stale_files.add(file)
                known = set(map(repr, merged.get(file, ())))
                added = [
                    diagnostic
                    for diagnostic in diagnostics
                    if not known or repr(diagnostic) not in known
                ]
                merged[file] = [*merged.get(file, ()), *added]
        return merged, stale_files
