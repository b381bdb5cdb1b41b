"""configlens refuses generated env files only where pydantic-settings does, and gets its values.

`make settings-differential` compares many projects. The test suite compares the first few.
"""

import argparse
import contextlib
import dataclasses
import json
import os
import sys
import tempfile
import types
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path, PurePath
from typing import NamedTuple
from unittest import mock

import pydantic
import pydantic_core
import pytest
from pydantic_settings import SettingsError

from configlens.core.findings import Code, Severity
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.resolution.values import Unknown
from tests.frameworks.settings_projects import HEADER, generate

# A validator decides these fields' values, and configlens runs no code.
DECIDED_BY_CODE = {"tags"}
LACKING_CODES = (Code.MISSING_KEY, Code.POSSIBLE_TYPO)
LEAST_FOUND = 0.98


class Comparison(NamedTuple):
    # This is "accepted", "refused", "lacking" (only required fields are missing) or "invalid".
    verdict: str
    report: str | None = None


def run_pydantic_settings(folder, environ):
    """Return the verdict on the class in `folder`, and its values or its complaint."""
    module = sys.modules["generated"] = types.ModuleType("generated")
    with mock.patch.dict(os.environ, environ, clear=True), contextlib.chdir(folder):
        try:
            with warnings.catch_warnings(action="ignore"):
                exec(compile((folder / "settings.py").read_text(), "", "exec"), vars(module))
                return "accepted", plain(module.Settings())
        except pydantic.ValidationError as error:
            is_lacking = all(one["type"] == "missing" for one in error.errors())
            return "lacking" if is_lacking else "refused", str(error)
        except SettingsError as error:
            return "refused", str(error)
        except (TypeError, pydantic.PydanticUserError) as error:
            return "invalid", str(error)


def plain(value):
    if isinstance(value, pydantic.BaseModel):
        return {name: plain(inner) for name, inner in value}
    if dataclasses.is_dataclass(value) and not isinstance(value, pydantic.NameEmail):
        return plain(vars(value))
    if isinstance(value, dict):
        return {key: plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if isinstance(value, set):
        return {json.dumps(plain(item)) for item in value}
    if isinstance(value, pydantic.SecretStr):
        return value.get_secret_value()
    if isinstance(value, PurePath):
        return value.as_posix()
    return pydantic_core.to_jsonable_python(value, fallback=str)


def difference(theirs, ours, path=""):
    """Describe the first place where the values differ."""
    if isinstance(theirs, set) and isinstance(ours, list):
        theirs, ours = sorted(theirs), sorted(map(json.dumps, ours))
    if isinstance(theirs, list) and isinstance(ours, list):
        theirs, ours = dict(enumerate(theirs)), dict(enumerate(ours))
    if isinstance(theirs, dict) and isinstance(ours, dict):
        keys = [key for key in theirs | ours if key not in DECIDED_BY_CODE]
        inner = (difference(theirs.get(k, ...), ours.get(k, ...), f"{path}/{k}") for k in keys)
        return next(filter(None, inner), None)
    is_same = repr(theirs) == repr(ours)
    return None if is_same else f"{path}: pydantic-settings has {theirs!r}, configlens {ours!r}"


def compare(seed):
    project = generate(seed)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        for file, content in project.files.items():
            (folder / file).write_text(content, encoding="utf-8")
        verdict, detail = run_pydantic_settings(folder, project.environ)
        workspace = Workspace(DiskHost(project.environ), roots=[str(folder)])
        files = [str(folder / file) for file in project.files if file != "pyproject.toml"]
        assert all(workspace.detect(file).is_checked for file in files), seed
        of_class, *of_files = map(workspace.analyse, files)
    # A mistake in the process environment is an error only where the class itself is named.
    counted = [of_class] if project.environ else of_files
    found = [finding for analysis in counted for finding in analysis.findings]
    errors = [f.message for a in (of_class, *of_files) for f in a.findings if f.severity == "error"]
    report = None
    if verdict == "accepted":
        value = of_class.views()[0].active.value
        report = f"false error: {errors[0]}" if errors else difference(detail, value.plain)
    elif verdict != "invalid":
        enough = LACKING_CODES if verdict == "lacking" else ()
        is_found = any(f.severity is Severity.ERROR or f.code in enough for f in found)
        report = None if is_found else f"missed: {detail}"
    source = project.files.pop("settings.py").removeprefix(HEADER)
    return Comparison(verdict, report and f"seed {seed}: {report}\n{source}{project}\n")


@pytest.mark.parametrize("first_seed", [0, 150])
def test_generated_classes(first_seed):
    comparisons = [compare(seed) for seed in range(first_seed, first_seed + 150)]
    verdicts = Counter(comparison.verdict for comparison in comparisons)
    assert min(verdicts["accepted"], verdicts["refused"]) >= 40
    reports = [comparison.report for comparison in comparisons if comparison.report]
    assert not reports, "\n".join(reports)


@pytest.mark.parametrize(
    ("theirs", "ours", "report"),
    [
        ({"a": [1, {"b": "x"}]}, {"a": [1, {"b": "x"}]}, None),
        ({"a": {"1", "2"}}, {"a": [2, 1]}, None),
        ({"a": 1}, {"a": 1.0}, "/a: pydantic-settings has 1, configlens 1.0"),
        ({"a": [1]}, {"a": [1, 1]}, "/a/1"),
        ({"a": 1}, {"a": Unknown.COMPUTED}, "/a"),
    ],
)
def test_the_comparison_sees_types_and_unknowns(theirs, ours, report):
    found = difference(theirs, ours)
    assert found is None if report is None else found.startswith(report)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    with ProcessPoolExecutor() as pool:
        comparisons = list(pool.map(compare, seeds, chunksize=50))
    print(*filter(None, (comparison.report for comparison in comparisons)), sep="\n")
    totals = Counter(comparison.verdict for comparison in comparisons)
    wrong = Counter(comparison.verdict for comparison in comparisons if comparison.report)
    for verdict, total in sorted(totals.items()):
        print(f"{verdict}: {total:,}, of which configlens disagrees on {wrong[verdict]:,}")
    return bool(wrong["accepted"]) or wrong["refused"] > totals["refused"] * (1 - LEAST_FOUND)


if __name__ == "__main__":
    sys.exit(main())
