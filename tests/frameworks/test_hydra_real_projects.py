"""Each primary config of a real tree, alone and with each single choice, has Hydra's values.

The test suite tries each choice with one primary. To try it with every primary, give folders to
`python -m tests.frameworks.test_hydra_real_projects`.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from unittest import SkipTest

import pytest

from configlens.engine.settings import Options, Settings
from configlens.frameworks.hydra.config_tree import ConfigTree, tree_at
from configlens.frameworks.hydra.location import locate
from configlens.ide.inlay_hints import hints
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.syntax.tree import Mapping, Scalar, Sequence
from tests.frameworks.hydra_oracle import disagreement, real_hydra, resolve
from tests.support.required import required_hydra, required_suite


@dataclass
class Report:
    """The counts for the trees within one folder, and a line for each thing that is wrong."""

    counts: Counter = field(default_factory=Counter)
    disagreements: list[str] = field(default_factory=list)
    without_hint: list[str] = field(default_factory=list)
    # These are the errors in files that are part of a composition which Hydra accepts.
    doubtful_errors: list[str] = field(default_factory=list)


def trees_in(workspace: Workspace, root: Path) -> list[ConfigTree]:
    texts = (workspace.cache.read(str(file)) for file in sorted(root.rglob("*.yaml")))
    locations = (locate(workspace.cache, text, Settings()) for text in texts if text)
    return [tree_at(workspace.cache, one) for one in dict.fromkeys(filter(None, locations))]


def single_choices(folder: Path, groups: list[str]) -> Iterator[str]:
    for key in groups:
        group = folder / key.partition("@")[0]
        for file in sorted(group.rglob("*.yaml")) if not key.startswith("hydra/") else ():
            yield f"{key}='{file.relative_to(group).with_suffix('').as_posix()}'"


def compare_tree(
    compose, workspace: Workspace, tree: ConfigTree, report: Report, *, is_quick
) -> None:
    tried: set[str] = set()
    folder, version = Path(tree.location.folder), None if tree.is_modern else "1.1"
    resolvable: dict[str, set] = {}
    for primary in (name for name in tree.primaries if tree.configs[name].file):
        alone = compose(folder, primary, (), version)
        groups = alone.groups or [path.name for path in folder.iterdir() if path.is_dir()]
        choices = [choice for choice in single_choices(folder, groups) if choice not in tried]
        tried.update(choices if is_quick and not alone.error else ())
        for overrides in ([], *([choice] for choice in choices)):
            expected = compose(folder, primary, overrides, version) if overrides else alone
            actual = resolve(folder, primary, overrides)
            report.counts["refused by Hydra" if expected.error else "composed"] += 1
            # Only the application's own code or plugins could supply such a config to Hydra.
            lacks_code = expected.error and "MissingConfig" in expected.error and actual.accepted
            if lacks_code:
                report.counts["refused for a config that code may supply"] += 1
            elif found := disagreement(expected, actual):
                report.disagreements.append(f"{folder}/{primary} {' '.join(overrides)}: {found}")
            for name in expected.configs:
                config = tree.config_at(name)
                if config and config.file:
                    resolvable.setdefault(config.file, set()).update(map(tuple, expected.resolved))
    for file, resolved in resolvable.items():
        check_file(workspace, file, resolved, report)


def check_file(workspace: Workspace, file: str, resolved: set, report: Report) -> None:
    analysis = workspace.analyse(file)
    offsets = [hint.offset for hint in hints(analysis, 0, len(analysis.parsed.text.content))]
    for key, scalar in _scalars(analysis.parsed.documents[0].root):
        if (key, scalar.value) in resolved:
            report.counts["placeholders"] += 1
            if not any(scalar.start < offset <= scalar.end for offset in offsets):
                report.without_hint.append(f"{file}: {key}: {scalar.value}")
    report.doubtful_errors += (
        f"{Path(file).name}: {finding.message}"
        for finding in analysis.findings
        if finding.severity == "error" and finding.span.file == file
    )


def _scalars(node, key="") -> Iterator[tuple[str, Scalar]]:
    if isinstance(node, Scalar):
        yield key, node
    elif isinstance(node, Mapping):
        for name, entry in node.entries.items():
            yield from _scalars(entry.value, name)
    elif isinstance(node, Sequence):
        for index, item in enumerate(node.items):
            yield from _scalars(item, str(index))


def compare_all(root: Path, *, is_quick: bool = False) -> Report:
    report, workspace = Report(), Workspace(DiskHost({}), Options(), [str(root)])
    with real_hydra() as compose:
        for tree in trees_in(workspace, root):
            compare_tree(compose, workspace, tree, report, is_quick=is_quick)
    return report


@pytest.mark.parametrize(("name", "fewest"), [("diffusion_policy", 40), ("s4", 100), ("hydra", 60)])
def test_every_tree_of_the_suite(name, fewest):
    report = compare_all(required_suite("hydra") / name, is_quick=True)
    assert not report.disagreements, "\n".join(report.disagreements)
    assert not report.doubtful_errors, "\n".join(report.doubtful_errors)
    assert report.counts["composed"] >= fewest
    assert len(report.without_hint) <= 0.05 * report.counts["placeholders"], report.without_hint


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    folders = parser.parse_args().folders
    try:
        required_hydra()
    except SkipTest as reason:
        parser.error(str(reason))
    if absent := [folder for folder in folders if not folder.is_dir()]:
        parser.error(f"{absent[0]} is not a folder")
    disagreements = 0
    for root in folders:
        report = compare_all(root.resolve())
        disagreements += len(report.disagreements)
        print(*report.disagreements, sep="\n")
        print(*(f"no inline value: {line}" for line in report.without_hint), sep="\n")
        print(*(f"error to review: {line}" for line in report.doubtful_errors), sep="\n")
        counts = ", ".join(f"{number:,} {label}" for label, number in report.counts.items())
        wrong = f"{len(report.disagreements)} disagree, {len(report.without_hint)} lack a value"
        print(f"{root}: {counts}; {wrong}", flush=True)
    return int(disagreements > 0)


if __name__ == "__main__":
    sys.exit(main())
