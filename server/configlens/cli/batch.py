"""Checks many files in batches, in several processes when there are enough files.

After each batch the cache drops what earlier batches needed, which keeps memory use flat.
"""

import gc
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from configlens.cli.flags import analyse
from configlens.cli.untrusted import HeldBack, held_back_in
from configlens.core.findings import Finding
from configlens.project.analysis import Analysis
from configlens.project.source_redaction import SourceRedactions
from configlens.project.workspace import Workspace

_BATCH_SIZE = 16
_MIN_FILES_PER_PROCESS = 48
# In a worker process, this holds the workspace that it inherited from its parent.
_worker_workspace: list[Workspace] = []


@dataclass(slots=True)
class Results:
    """The findings of some checked files, and what the report needs to print them."""

    files: int = 0
    findings: list[Finding] = field(default_factory=list)
    redactions: SourceRedactions = field(default_factory=SourceRedactions)
    environments: dict[str, None] = field(default_factory=dict)
    held_back: HeldBack = field(default_factory=set)

    def add(self, analysis: Analysis) -> None:
        self.files += 1
        self.findings += analysis.findings
        if analysis.findings:
            self.redactions.add_analysis(analysis)

    def extend(self, other: "Results") -> None:
        self.files += other.files
        self.findings += other.findings
        self.redactions.extend(other.redactions)
        self.environments |= other.environments
        self.held_back |= other.held_back


# A file, and whether the user named it. A file found in a folder is checked only if it is detected.
Job = tuple[str, bool]


def batches_of(jobs: Sequence[Job]) -> list[Sequence[Job]]:
    return [jobs[start : start + _BATCH_SIZE] for start in range(0, len(jobs), _BATCH_SIZE)]


def check_batches(workspace: Workspace, batches: Sequence[Sequence[Job]]) -> Iterator[Results]:
    """Yield the results of each batch, in order.

    The first batch is checked in this process, so that the workers inherit its imports and schemas.
    """
    yield from (_check(workspace, batch) for batch in batches[:1])
    # Forking is safe only on Linux, and spawning fresh processes would cost more than it saves.
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    processes = min(cores, len(batches) * _BATCH_SIZE // _MIN_FILES_PER_PROCESS)
    if processes < 2:
        yield from (_check(workspace, batch) for batch in batches[1:])
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    try:
        pool = ProcessPoolExecutor(processes, get_context("fork"), _start_worker, (workspace,))
    except (OSError, NotImplementedError):
        # Some sandboxes have no semaphores.
        yield from (_check(workspace, batch) for batch in batches[1:])
        return
    with pool:
        yield from pool.map(_check_in_worker, batches[1:])


def _start_worker(workspace: Workspace) -> None:
    gc.freeze()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _worker_workspace.append(workspace)


def _check_in_worker(batch: Sequence[Job]) -> Results:
    return _check(_worker_workspace[0], batch)


def _check(workspace: Workspace, batch: Sequence[Job]) -> Results:
    results = Results()
    for file, is_named in batch:
        if is_named or workspace.detect_config(file).is_checked:
            results.add(analyse(workspace, file))
    if results.files:
        workspace.retain(file for file, _ in batch)
    results.environments = workspace.environments
    results.held_back = held_back_in(workspace)
    return results
