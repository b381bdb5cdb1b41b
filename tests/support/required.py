"""Finds the programs and public suites that tests need but that the project does not ship.

A test is skipped, with the reason, when one is absent. Under `CI=true` the test fails instead, so
that a green run means that every comparison was made.

`make conformance` and `make bench` use this module without pytest, so it skips by raising
`unittest.SkipTest`, which pytest understands too.
"""

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NoReturn
from unittest import SkipTest

_DEFAULT_SUITES = Path(__file__).parents[3] / "shared/suites"
_HYDRAS_PYTHON = Path(__file__).parents[2] / "build/hydra/bin/python"


class MissingRequirementError(AssertionError):
    """A program or a suite is absent under `CI=true`."""


def required_program(name: str, *, at_least: tuple[int, ...] = ()) -> Path:
    """Return the path of a program on PATH. `at_least` is the oldest version that will do."""
    found = shutil.which(name)
    if found is None:
        _skip_or_fail(f"{name} is not on PATH")
    program = Path(found).absolute()
    if at_least and (version := _version_of(program)) < at_least:
        actual = f"is version {_dotted(version)}" if version else "does not report a version"
        _skip_or_fail(f"{name} {_dotted(at_least)} or newer is needed, but {program} {actual}")
    return program


def required_suite(name: str) -> Path:
    """Return the folder of a public suite. A folder that holds no file counts as absent."""
    folder = Path(os.environ.get("CONFIGLENS_SUITES") or _DEFAULT_SUITES).absolute() / name
    if not any(path.is_file() for path in folder.rglob("[!.]*")):
        state = "is empty" if folder.is_dir() else "is missing"
        _skip_or_fail(
            f"the suite {folder} {state}: set CONFIGLENS_SUITES to the folder of the public suites"
        )
    return folder


def required_hydra() -> Path:
    """Return the interpreter of the environment that has real Hydra."""
    if os.name == "nt":
        raise SkipTest("only make installs real Hydra, and Windows has no make")
    if not _HYDRAS_PYTHON.is_file():
        _skip_or_fail("Hydra is not installed: `make test` installs it")
    return _HYDRAS_PYTHON


def _skip_or_fail(reason: str) -> NoReturn:
    if os.environ.get("CI", "").lower() in ("true", "1"):
        raise MissingRequirementError(f"{reason} (nothing may be skipped under CI=true)")
    raise SkipTest(reason)


def _version_of(program: Path) -> tuple[int, ...]:
    """Return the first version number that `--version` prints, or `()` if there is none."""
    try:
        output = subprocess.check_output(
            [program, "--version"], stdin=subprocess.DEVNULL, errors="replace", timeout=60
        )
    except (OSError, subprocess.SubprocessError):
        return ()
    number = re.search(r"\d+(\.\d+)+", output)
    return tuple(map(int, number[0].split("."))) if number else ()


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))
