"""Measures configlens and yaml-language-server on the same files, and holds each ratio to a ceiling."""

import sys
from collections import defaultdict
from dataclasses import dataclass
from statistics import median
from unittest import SkipTest

from tests.benchmarks import edits, workloads
from tests.benchmarks.measuring import measure, measure_edits

START, HOVER, COMPLETION, MEMORY = "Start", "Hover", "Completion", "Peak memory, MB"
# The highest ratio that is allowed, by the number of lines.
CEILINGS = {
    START: {1_000: 0.9, 10_000: 1.0},
    HOVER: {100: 1.0, 1_000: 0.7, 10_000: 0.25},
    COMPLETION: {1_000: 0.1, 10_000: 0.1},
    MEMORY: {1_000: 0.45, 10_000: 0.3},
}
EDIT_CEILINGS = {1_000: 0.04, 10_000: 0.04}
_LABELS = {
    "start": START,
    "hover": HOVER,
    "completion": COMPLETION,
    "memory": MEMORY,
    "edit": edits.VALUE,
}
_ROUNDS, _STARTS = 30, 5
# The peer gets fewer rounds of the other edits, as each takes it up to a second.
_OTHER_ROUNDS, _PEERS_OTHER_ROUNDS = 9, 3


@dataclass(frozen=True)
class Figure:
    """One measure of one file. Each number is the median over the runs."""

    shape: str
    lines: int
    measure: str
    own: float
    peer: float | None
    ratio: float | None

    @property
    def row(self):
        cells = [f"{self.shape}, {self.lines:,}", self.measure, _number(self.own)]
        cells += [_number(self.peer), f"{self.ratio:.3f}"] if self.ratio else ["", ""]
        ceiling = CEILINGS.get(self.measure, EDIT_CEILINGS).get(self.lines)
        verdict = (
            self.ratio and ceiling and f"{ceiling}, {'held' if self.ratio <= ceiling else 'MISSED'}"
        )
        return f"| {' | '.join(cells)} | {verdict or ''} |"


def figures(folder, own, peer, shapes, sizes, runs):
    for shape in shapes:
        # One file of the largest size shows the growth, as the peer takes minutes over it.
        for lines in (lines for lines in sizes if lines <= 10_000 or shape == shapes[0]):
            place = folder / f"{shape}-{lines}"
            try:
                workload = workloads.write(place, shape, lines)
            except SkipTest as reason:
                print(f"Skipped {shape}: {reason}", file=sys.stderr)
                break
            pairs = defaultdict(list)
            for _ in range(runs if lines <= 10_000 else 1):
                ours = _run(place, own, workload, lines, is_peer=False)
                theirs = _run(place, peer, workload, lines, is_peer=True) if peer else {}
                for label, figure in ours.items():
                    # The peer reads no env file, so that edit is compared with one of the config.
                    pairs[label].append((figure, theirs.get(label) or theirs.get(edits.VALUE)))
            for label, found in pairs.items():
                peer_figure = peer and median(other for _, other in found)
                ratio = peer and median(figure / other for figure, other in found)
                yield Figure(
                    shape, lines, label, median(one for one, _ in found), peer_figure, ratio
                )


def _run(folder, command, workload, lines, *, is_peer):
    """Return the median of each measure in one run of one server."""
    rounds_and_starts = (_ROUNDS, _STARTS) if lines <= 10_000 else (5, 1)
    samples = measure(folder, command, workload, *rounds_and_starts)
    samples = {label: samples[key] for key, label in _LABELS.items()}
    if lines in EDIT_CEILINGS:
        left_out = (edits.VALUE, edits.VARIABLE) if is_peer else (edits.VALUE,)
        others = [edit for edit in edits.edits_of(workload) if edit.label not in left_out]
        samples |= measure_edits(
            folder,
            command,
            workload,
            others,
            _PEERS_OTHER_ROUNDS if is_peer else _OTHER_ROUNDS,
            counts_errors=not is_peer,
        )
    return {label: median(values) for label, values in samples.items()}


def _number(value):
    return f"{value:,.{2 if value < 2 else int(value < 50)}f}"
