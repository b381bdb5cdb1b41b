"""Checks many files: in batches that are then forgotten, and on every core where that pays."""

import gc
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from configlens.cli.flags import analyse
from configlens.core.findings import Finding
from configlens.project.analysis import Analysis
from configlens.project.source_redaction import SourceRedactions
from configlens.project.workspace import Workspace

_BATCH = 16
_FILES_FOR_A_PROCESS = 48
# What a forked process finds.
_inherited: list[Workspace] = []


@dataclass(slots=True)
class Results:
    files: int = 0
    findings: list[Finding] = field(default_factory=list)
    redactions: SourceRedactions = field(default_factory=SourceRedactions)
    environments: dict[str, None] = field(default_factory=dict)

    def add(self, analysis: Analysis) -> None:
        self.files += 1
        self.findings += analysis.findings
        self.redactions.add(analysis.results if analysis.findings else ())

    def extend(self, other: "Results") -> None:
        self.files += other.files
        self.findings += other.findings
        self.redactions.extend(other.redactions)
        self.environments |= other.environments


# A file, and whether the user named it. One that was only found is checked if it is ours.
Job = tuple[str, bool]


def batches_of(jobs: Sequence[Job]) -> list[Sequence[Job]]:
    return [jobs[start : start + _BATCH] for start in range(0, len(jobs), _BATCH)]


def check_batches(workspace: Workspace, batches: Sequence[Sequence[Job]]) -> Iterator[Results]:
    """The first is checked here, so that the other processes inherit its imports and schemas."""
    yield from (_check(workspace, each) for each in batches[:1])
    # Only there is it safe to fork, and starting afresh would cost more than it gains.
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    processes = min(cores, len(batches) * _BATCH // _FILES_FOR_A_PROCESS)
    if processes < 2:
        yield from (_check(workspace, each) for each in batches[1:])
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    try:
        pool = ProcessPoolExecutor(processes, get_context("fork"), _inherit, (workspace,))
    except (OSError, NotImplementedError):
        # Some sandboxes have no semaphores.
        yield from (_check(workspace, each) for each in batches[1:])
        return
    with pool:
        yield from pool.map(_check_inherited, batches[1:])


def _inherit(workspace: Workspace) -> None:
    gc.freeze()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _inherited.append(workspace)


def _check_inherited(batch: Sequence[Job]) -> Results:
    return _check(_inherited[0], batch)


def _check(workspace: Workspace, batch: Sequence[Job]) -> Results:
    results = Results()
    for file, is_named in batch:
        if is_named or workspace.detect_config(file).is_checked:
            results.add(analyse(workspace, file))
    if results.files:
        workspace.retain(file for file, _ in batch)
    results.environments = workspace.environments
    return results
