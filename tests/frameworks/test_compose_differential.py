"""configlens accepts a generated project exactly when Compose does, and gives the same values.

`make compose-differential` compares many projects. The test suite compares the first few.
"""

import argparse
import json
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple
from unittest import SkipTest

import pytest

from tests.frameworks.compose_oracle import Verdict, disagreement, resolve, run_compose
from tests.frameworks.compose_projects import Project, generate
from tests.support.required import required_program


class Comparison(NamedTuple):
    accepted: bool
    report: str | None


def compare(seed: int) -> Comparison:
    project = generate(seed)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve() / "project"
        project.write(folder)
        expected = run_compose(folder, project.files)
        found = disagreement(folder, project.files[0], expected, resolve(folder, project.files))
    heading = f"seed {seed} ({' '.join(project.files)}; {project.mistake or 'no mistake'})"
    return Comparison(expected.accepted, found and f"{heading}\n  {found}")


@pytest.mark.parametrize("first_seed", [0, 30])
def test_generated_projects(first_seed):
    comparisons = [compare(seed) for seed in range(first_seed, first_seed + 30)]
    accepted = sum(comparison.accepted for comparison in comparisons)
    assert accepted >= 10
    assert len(comparisons) - accepted >= 8
    reports = [comparison.report for comparison in comparisons if comparison.report]
    assert not reports, "\n".join(reports)


@pytest.mark.parametrize(
    ("settings", "report"),
    [
        ({"ports": ["80:80"], "user": "$me"}, None),
        ({"ports": [{"target": 80, "published": "80"}], "user": "$me"}, None),
        ({"ports": ["81:80"], "user": "$me"}, "services.a.ports[0].published: Compose has '80'"),
        ({"ports": ["80:80"], "user": "$$me"}, "services.a.user"),
        ({"ports": ["80:80"]}, "configlens '<absent>'"),
        ({"ports": ["80a"]}, "given the output of resolve, Compose refuses"),
    ],
)
def test_the_comparison_sees_values_and_not_their_form(tmp_path, settings, report):
    text = "services: {a: {image: x, ports: ['${PORT}:80'], user: $$me}}"
    Project({"compose.yaml": text, ".env": "PORT=80"}, ["compose.yaml"]).write(tmp_path)
    actual = Verdict(True, json.dumps({"services": {"a": {"image": "x", **settings}}}), "")
    found = disagreement(tmp_path, "compose.yaml", run_compose(tmp_path, ["compose.yaml"]), actual)
    assert report in found if report else found is None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="save disagreeing projects here")
    arguments = parser.parse_args()
    try:
        required_program("docker-compose")
    except SkipTest as reason:
        parser.error(str(reason))
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    accepted = disagreements = 0
    with ProcessPoolExecutor() as pool:
        for seed, comparison in zip(seeds, pool.map(compare, seeds), strict=True):
            accepted += comparison.accepted
            if comparison.report:
                disagreements += 1
                print(comparison.report, flush=True)
                if arguments.keep:
                    generate(seed).write(arguments.keep / str(seed) / "project")
    print(
        f"{len(seeds):,} projects: Compose accepts {accepted:,} and refuses"
        f" {len(seeds) - accepted:,}; configlens disagrees on {disagreements:,}."
    )
    return int(disagreements > 0)


if __name__ == "__main__":
    sys.exit(main())
