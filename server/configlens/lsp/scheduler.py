"""Two engines, so that a huge file does not keep a small one waiting."""

from collections.abc import Callable

from configlens.lsp.buffers import Buffers
from configlens.lsp.diagnostics import Diagnostics
from configlens.lsp.worker import Worker
from configlens.project.system_host.remote_schemas import RemoteSchemas

# About 5,000 lines, whose first analysis takes a tenth of a second.
_LARGE = 100_000


class Scheduler:
    """A document that is large, or part of a large config, is in the slow lane until closed."""

    def __init__(self, on_arrival: Callable[[], None]) -> None:
        """`on_arrival` is called, from any thread, when a remote schema has come."""
        remote = RemoteSchemas(wait=False, on_arrival=on_arrival)
        self.workers = self._fast, self._slow = Worker(remote), Worker(remote)
        self._large: set[str] = set()

    def assign(self, buffers: Buffers) -> None:
        lengths = self._fast.report.lengths
        self._large = {
            file
            for file, buffer in buffers.items()
            if file in self._large or max(len(buffer.text.content), lengths.get(file, 0)) > _LARGE
        }

    def worker_for(self, file: str) -> Worker:
        return self._slow if file in self._large else self._fast

    def diagnostics(self, buffers: Buffers) -> tuple[Diagnostics, set[str]]:
        """Those of both lanes, and the files for which a lane is still behind."""
        merged: Diagnostics = {}
        behind = {f for f in buffers if self.worker_for(f).report.buffers.get(f) is not buffers[f]}
        behind |= {f for f in buffers if f not in self.worker_for(f).report.documents}
        for report in (each.report for each in self.workers):
            for file, found in report.diagnostics.items():
                if report.buffers.get(file) is not buffers.get(file):
                    behind.add(file)
                known = set(map(repr, merged.get(file, ())))
                more = [each for each in found if not known or repr(each) not in known]
                merged[file] = [*merged.get(file, ()), *more]
        return merged, behind
