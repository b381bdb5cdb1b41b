"""`make bench`: configlens beside yaml-language-server, over stdio, on the same files."""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import median
from unittest import SkipTest

from tests.benchmarks import (
    compose,
    hydra,
    library,
    masking,
    others,
    settings,
    variables,
    workloads,
)
from tests.benchmarks.chart import chart
from tests.benchmarks.measuring import measure
from tests.support.peer import required_peer

BUILD = Path(__file__).parents[2] / "build/bench"
CONFIGLENS = [Path(sys.executable).parent / "configlens", "serve"]
# The peer waits this long on purpose before it validates.
PEER_DELAY = 200
METRICS = ("edit", "hover", "completion", "start", "memory")


def peer_command():
    """Return the command that starts the peer, or None if Node is not there to run it."""
    try:
        return required_peer()
    except SkipTest as reason:
        print(f"Skipped the peer: {reason}", file=sys.stderr)
        return None


def row(label, metric, own_samples, peer_samples):
    def cell(samples):
        worst = sorted(samples)[round(0.95 * (len(samples) - 1))]
        digits = int(median(samples) < 100 and metric != "memory")
        return f"{median(samples):,.{digits}f}" + (f" ({worst:,.{digits}f})" if samples[1:] else "")

    if not peer_samples:
        return f"| {label} | {metric} | {cell(own_samples)} | | |"
    ratio = f"{median(own_samples) / median(peer_samples):.2f}"
    if metric == "edit":
        ratio += f" ({median(own_samples) / max(median(peer_samples) - PEER_DELAY, 0.1):.2f})"
    return f"| {label} | {metric} | {cell(own_samples)} | {cell(peer_samples)} | {ratio} |"


def compare(folder, arguments):
    peer, ratios = None if arguments.alone else peer_command(), {}
    print("| File | Measure | configlens | Peer | Ratio |\n|---|---|--:|--:|--:|")
    for shape in arguments.shapes:
        for lines in arguments.lines:
            if shape == "store" and lines > 10_000:
                continue
            place = folder / f"{shape}-{lines}"
            try:
                workload = workloads.write(place, shape, lines)
            except SkipTest as reason:
                print(f"Skipped {shape}: {reason}", file=sys.stderr)
                break
            rounds_and_starts = (30, 5) if lines <= 10_000 else (5, 1)
            own_samples, peer_samples = (
                command and measure(place, command, workload, *rounds_and_starts)
                for command in (CONFIGLENS, peer)
            )
            for metric in METRICS:
                print(
                    row(
                        f"{shape}, {lines:,}",
                        metric,
                        own_samples[metric],
                        peer_samples and peer_samples[metric],
                    ),
                    flush=True,
                )
                if peer_samples and shape == "flat" and lines in (1_000, 10_000):
                    ratios[f"{metric}, {lines:,} lines"] = median(own_samples[metric]) / median(
                        peer_samples[metric]
                    )
    if ratios:
        BUILD.mkdir(parents=True, exist_ok=True)
        (BUILD / "speed.svg").write_text(chart(dict(sorted(ratios.items()))))


def print_figures(folder, only):
    benchmarks = {
        "long": lambda: others.memory_over_time(folder / "long", CONFIGLENS),
        "fair": lambda: others.beside_a_huge_file(folder / "fair", CONFIGLENS),
        "many": lambda: others.many_files(folder / "many"),
        "toml": lambda: others.toml_beside_yaml(folder / "toml", CONFIGLENS),
        "masking": masking.figures,
        "library": lambda: library.figures(folder / "library"),
        "compose": lambda: compose.figures(folder / "compose", CONFIGLENS),
        "settings": lambda: settings.figures(folder / "settings", CONFIGLENS),
        "hydra": lambda: hydra.figures(folder / "hydra", CONFIGLENS),
        "variables": lambda: variables.figures(folder / "variables", CONFIGLENS),
    }
    print("\n| Measure | Result |\n|---|---|")
    for name in [only] if only else benchmarks:
        try:
            for label, result in benchmarks[name]():
                print(f"| {label} | {result} |", flush=True)
        except SkipTest as reason:
            print(f"Skipped {name}: {reason}", file=sys.stderr)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shapes", nargs="*", default=["flat", "nested", "store"])
    parser.add_argument("--lines", nargs="*", type=int, default=[100, 1_000, 10_000, 100_000])
    parser.add_argument("--alone", action="store_true", help="without the peer")
    parser.add_argument("--table", action="store_true", help="only the table")
    parser.add_argument(
        "--only",
        choices=["compose", "hydra", "library", "masking", "settings", "toml", "variables"],
        help="only this benchmark",
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        if not arguments.only:
            compare(folder, arguments)
        if arguments.only or not arguments.table:
            print_figures(folder, arguments.only)


if __name__ == "__main__":
    main()
