"""Runs real Hydra and the configlens command line on one composition, and compares them."""

import json
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from tests.frameworks.compose_oracle import Verdict, run_configlens
from tests.support.required import required_hydra

UNRESOLVED = "<unresolved>"
_ABSENT = "<absent>"


class Composed(NamedTuple):
    """What Hydra makes of a primary config and overrides."""

    error: str | None = None
    values: Any = None
    # The key and the text of each interpolation that has a value.
    resolved: Sequence = ()
    configs: Sequence[str] = ()
    groups: Sequence[str] = ()


@contextmanager
def real_hydra():
    """Start Hydra, and yield a function that composes with it. No project's code is run."""
    command = [required_hydra(), "-I", Path(__file__).with_name("hydra_process.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, encoding="utf-8", **pipes) as process:

        def compose(folder, primary, overrides=(), version_base=None) -> Composed:
            request = {"folder": str(folder), "primary": primary, "overrides": list(overrides)}
            process.stdin.write(json.dumps(request | {"version_base": version_base}) + "\n")
            process.stdin.flush()
            return Composed(**json.loads(process.stdout.readline()))

        yield compose


def resolve(folder: Path, primary: str, overrides: Sequence[str] = ()) -> Verdict:
    flags = [f"--override={text}" for text in overrides]
    return run_configlens(folder, "resolve", f"{primary}.yaml", *flags, "--reveal", "--format=json")


def disagreement(expected: Composed, actual: Verdict) -> str | None:
    """Say in one line how the result of `resolve` differs from that of Hydra, if it does."""
    if actual.crashed or actual.accepted != (expected.error is None):
        verdict = f"refuses ({expected.error[:220]})" if expected.error else "accepts"
        return f"Hydra {verdict}; configlens {actual}"
    if expected.error:
        return None
    return "; ".join(list(differences(expected.values, json.loads(actual.output)))[:2]) or None


def differences(expected: Any, actual: Any, path: str = "") -> Iterator[str]:
    if isinstance(expected, dict) and isinstance(actual, dict):
        for key in expected | actual:
            pair = expected.get(key, _ABSENT), actual.get(key, _ABSENT)
            yield from differences(*pair, f"{path}.{key}" if path else key)
    elif isinstance(expected, list) and isinstance(actual, list) and len(expected) == len(actual):
        for index, pair in enumerate(zip(expected, actual, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif expected == UNRESOLVED:
        # A value that Hydra cannot give must be shown as unknown.
        if not any(mark in repr(actual) for mark in ("${", "???", "…")):
            yield f"{path}: Hydra has no value, configlens {actual!r:.200}"
    elif json.dumps(expected) != json.dumps(actual):
        yield f"{path}: Hydra has {expected!r:.200}, configlens {actual!r:.200}"
