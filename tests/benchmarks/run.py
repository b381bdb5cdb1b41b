"""`make bench`: configlens beside yaml-language-server, over stdio, on the same files."""

import argparse
import sys
import tempfile
from pathlib import Path
from unittest import SkipTest

from tests.benchmarks import (
    comparison,
    compose,
    edits,
    hydra,
    library,
    masking,
    others,
    settings,
    tuning,
    variables,
)
from tests.benchmarks.chart import chart
from tests.support.peer import required_peer

BUILD = Path(__file__).parents[2] / "build/bench"
CONFIGLENS = [Path(sys.executable).parent / "configlens", "serve"]
CHARTED = {
    comparison.START: "start",
    comparison.HOVER: "hover",
    comparison.COMPLETION: "completion",
    comparison.MEMORY: "memory",
    edits.VALUE: "edit",
}
# Each of these takes a folder, the server's command and a scale, and yields labelled figures.
SCALED = {
    "compose": compose.figures,
    "settings": settings.figures,
    "variables": variables.figures,
    "hydra": hydra.figures,
    "library": library.figures,
    "check": others.many_files,
    "idle": others.idle,
    "masking": masking.figures,
}
UNSCALED = {
    "toml": others.toml_beside_yaml,
    "memory": others.memory_over_time,
    "fairness": others.beside_a_huge_file,
    "tuning": tuning.figures,
}


def peer_command():
    """Return the command that starts the peer, or None if Node is not there to run it."""
    try:
        return required_peer()
    except SkipTest as reason:
        print(f"Skipped the peer: {reason}", file=sys.stderr)
        return None


def compare(folder, arguments):
    peer, ratios = None if arguments.alone else peer_command(), {}
    print("| File | Measure | configlens | Peer | Ratio | Ceiling |\n|---|---|--:|--:|--:|---|")
    sizes = arguments.shapes, arguments.lines, arguments.runs
    for figure in comparison.figures(folder, CONFIGLENS, peer, *sizes):
        print(figure.row, flush=True)
        is_charted = figure.measure in CHARTED and figure.lines in comparison.EDIT_CEILINGS
        if peer and is_charted and figure.shape == arguments.shapes[0]:
            ratios[f"{CHARTED[figure.measure]}, {figure.lines:,} lines"] = figure.ratio
    if ratios:
        BUILD.mkdir(parents=True, exist_ok=True)
        (BUILD / "speed.svg").write_text(chart(dict(sorted(ratios.items()))))


def print_figures(folder, names):
    print("\n| Measure | Result | At ten times the size |\n|---|---|---|")
    for name in names:
        try:
            if name in SCALED:
                usual, large = (
                    dict(SCALED[name](folder / f"{name}-{scale}", CONFIGLENS, scale))
                    for scale in (1, 10)
                )
            else:
                usual, large = dict(UNSCALED[name](folder / name, CONFIGLENS)), {}
        except SkipTest as reason:
            print(f"Skipped {name}: {reason}", file=sys.stderr)
            continue
        for label, result in usual.items():
            print(f"| {label} | {result} | {large.get(label, '')} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--shapes",
        nargs="*",
        default=["nested", "wide", "store"],
        choices=["nested", "wide", "store", "flat"],
    )
    parser.add_argument("--lines", nargs="*", type=int, default=[100, 1_000, 10_000, 100_000])
    parser.add_argument("--runs", type=int, default=3, help="how often to measure each file")
    parser.add_argument("--alone", action="store_true", help="without the peer")
    parser.add_argument("--table", action="store_true", help="only the comparison with the peer")
    parser.add_argument("--only", nargs="+", choices=[*SCALED, *UNSCALED], help="only these parts")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        if not arguments.only:
            compare(folder, arguments)
        if arguments.only or not arguments.table:
            print_figures(folder, arguments.only or [*SCALED, *UNSCALED])


if __name__ == "__main__":
    main()
