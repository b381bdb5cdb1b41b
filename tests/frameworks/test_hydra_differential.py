"""configlens composes a generated tree exactly when Hydra does, and gives the same values.

`make hydra-differential` compares many trees. The test suite compares the first few.
"""

import argparse
import shlex
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple
from unittest import SkipTest

import pytest

from tests.frameworks.compose_oracle import Verdict
from tests.frameworks.hydra_oracle import UNRESOLVED, Composed, disagreement, real_hydra, resolve
from tests.frameworks.hydra_projects import generate
from tests.support.required import required_hydra

BATCH = 50


class Comparison(NamedTuple):
    accepted: bool
    report: str | None


def compare_batch(seeds) -> list[Comparison]:
    with real_hydra() as compose:
        return list(_compare(compose, seeds))


def _compare(compose, seeds) -> Iterator[Comparison]:
    for seed in seeds:
        project = generate(seed)
        with tempfile.TemporaryDirectory() as name:
            folder = project.write(Path(name).resolve())
            expected = compose(folder, "config", project.overrides, project.version_base)
            found = disagreement(expected, resolve(folder, "config", project.overrides))
        heading = f"seed {seed} (version {project.version_base}; {shlex.join(project.overrides)})"
        yield Comparison(expected.error is None, found and f"{heading}\n  {found}")


@pytest.mark.parametrize("first_seed", [0, BATCH])
def test_generated_trees(first_seed):
    comparisons = compare_batch(range(first_seed, first_seed + BATCH))
    assert 10 <= sum(comparison.accepted for comparison in comparisons) <= BATCH - 10
    reports = [comparison.report for comparison in comparisons if comparison.report]
    assert not reports, "\n".join(reports)


@pytest.mark.parametrize(
    ("output", "report"),
    [
        ('{"a": 1, "b": "${c}"}', None),
        ('{"a": "1", "b": "${c}"}', "a: Hydra has 1, configlens '1'"),
        ('{"a": 1, "b": 2}', "b: Hydra has no value, configlens 2"),
        ('{"a": 1, "b": "${c}", "c": 3}', "c: Hydra has '<absent>', configlens 3"),
    ],
)
def test_the_comparison_sees_types_extra_keys_and_invented_values(output, report):
    expected = Composed(values={"a": 1, "b": UNRESOLVED})
    assert disagreement(expected, Verdict(True, output, "")) == report


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    arguments = parser.parse_args()
    try:
        required_hydra()
    except SkipTest as reason:
        parser.error(str(reason))
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    batches = [seeds[start : start + BATCH] for start in range(0, len(seeds), BATCH)]
    accepted = disagreements = 0
    with ProcessPoolExecutor() as pool:
        for comparison in (one for batch in pool.map(compare_batch, batches) for one in batch):
            accepted += comparison.accepted
            if comparison.report:
                disagreements += 1
                print(comparison.report, flush=True)
    print(
        f"{len(seeds):,} trees: Hydra composes {accepted:,} and refuses"
        f" {len(seeds) - accepted:,}; configlens disagrees on {disagreements:,}."
    )
    return int(disagreements > 0)


if __name__ == "__main__":
    sys.exit(main())
