"""Runs real Compose and the configlens command line on one project, and compares them."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import chdir
from pathlib import Path
from typing import Any, NamedTuple

from click.testing import CliRunner
from ruamel.yaml import YAML

from configlens.cli.commands import commands
from tests.support.required import required_program

_ABSENT = "<absent>"


class Verdict(NamedTuple):
    accepted: bool
    output: str
    message: str
    crashed: bool = False

    def __str__(self) -> str:
        if self.accepted:
            return "accepts"
        return f"{'crashes' if self.crashed else 'refuses'} ({self.message[:220]})"


def run_compose(folder: Path, files: Sequence[str | Path], output: str = "json") -> Verdict:
    """Run `config`, which needs no Docker engine. The files must include nothing remote."""
    flags = [flag for file in files for flag in ("-f", file)]
    command = [required_program("docker-compose"), "--profile", "*", *flags]
    done = subprocess.run(
        [*command, "config", "--format", output],
        cwd=folder,
        env={},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    # Compose accepts an SSH key with a path, but fails to print it as JSON.
    if output == "json" and "error calling MarshalJSON" in done.stderr:
        verdict = run_compose(folder, files, "yaml")
        return verdict._replace(output=json.dumps(YAML(typ="safe").load(verdict.output)))
    lines = [line for line in done.stderr.splitlines() if "level=warning" not in line]
    return Verdict(done.returncode == 0, done.stdout, " ".join(lines).replace(f"{folder}/", ""))


def run_configlens(folder: Path, *arguments: str) -> Verdict:
    with chdir(folder):
        result = CliRunner().invoke(commands, arguments, env=dict.fromkeys(os.environ))
    if result.exception and not isinstance(result.exception, SystemExit):
        return Verdict(False, "", repr(result.exception), crashed=True)
    lines = result.output.splitlines()
    start = next((row for row, line in enumerate(lines) if "error" in line.lower()), 0)
    message = " ".join(" ".join(lines[start : start + 2]).split())
    return Verdict(result.exit_code == 0, result.stdout, message)


def resolve(folder: Path, files: Sequence[str]) -> Verdict:
    return run_configlens(folder, "resolve", *files, "--reveal", "--format", "json")


def disagreement(folder: Path, first_file: str, expected: Verdict, actual: Verdict) -> str | None:
    """Say in one line how the verdict of `resolve` differs from that of Compose, if it does."""
    if actual.crashed or actual.accepted != expected.accepted:
        return f"Compose {expected}; configlens {actual}"
    if not expected.accepted:
        return None
    try:
        resolved = json.loads(actual.output)
    except ValueError as error:
        return f"the output of resolve is not one JSON document: {error}"
    with tempfile.NamedTemporaryFile(dir=(folder / first_file).parent, suffix=".json") as saved:
        saved.write(json.dumps(_escaped(resolved), ensure_ascii=False, indent=1).encode())
        saved.flush()
        reread = run_compose(folder, [saved.name])
    if not reread.accepted:
        return f"given the output of resolve, Compose {reread}"
    found = list(differences(_project(expected), _project(reread)))
    more = f"; and {len(found) - 2} more" if found[2:] else ""
    return ("; ".join(found[:2]) + more).replace(f"{folder}/", "") or None


def differences(expected: Any, actual: Any, path: str = "") -> Iterator[str]:
    if isinstance(expected, dict) and isinstance(actual, dict):
        for key in expected | actual:
            pair = expected.get(key, _ABSENT), actual.get(key, _ABSENT)
            yield from differences(*pair, f"{path}.{key}" if path else key)
    elif isinstance(expected, list) and isinstance(actual, list) and len(expected) == len(actual):
        for index, pair in enumerate(zip(expected, actual, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif json.dumps(expected) != json.dumps(actual):
        yield f"{path}: Compose has {expected!r:.200}, configlens {actual!r:.200}"


def _escaped(data: Any) -> Any:
    """Double each dollar sign in the values. Compose does not interpolate keys."""
    if isinstance(data, dict):
        return {key: _escaped(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_escaped(item) for item in data]
    return data.replace("$", "$$") if isinstance(data, str) else data


def _project(verdict: Verdict) -> Any:
    project = json.loads(verdict.output)
    for service in project.get("services", {}).values():
        # Compose keeps these keys in a Go map, so their order changes from run to run.
        service.get("build", {}).get("ssh", []).sort()
    return project
