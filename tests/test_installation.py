"""configlens works when it is installed away from its checkout."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.client import Client
from tests.support.required import required_program
from tests.support.systems import IS_WINDOWS

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options)


def from_wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def from_git(folder):
    shutil.copytree(ROOT / "server", folder / "server")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.com")
    for step in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        run(required_program("git"), *step, cwd=folder)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_check_and_serve(tmp_path, source):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    scripts, suffix = (
        (tmp_path / "venv/Scripts", ".exe") if IS_WINDOWS else (tmp_path / "venv/bin", "")
    )
    run(scripts / f"pip{suffix}", "install", "--no-compile", source(tmp_path / "source"))
    program = scripts / f"configlens{suffix}"
    example = Path(shutil.copytree(ROOT / "examples/quickstart", tmp_path / "example"))

    command = [program, "check", "config.yaml", "--format", "json"]
    env = {"SYSTEMROOT": os.environ["SYSTEMROOT"]} if IS_WINDOWS else {}
    checked = subprocess.run(command, cwd=example, capture_output=True, env=env, check=False)
    assert checked.returncode == 1
    assert [each["path"] for each in json.loads(checked.stdout)] == ["cache.port"]

    with Client(example, command=[program, "serve"]) as client:
        client.open("config.yaml")
        client.settled("config.yaml", ["coercion-failed"])
        assert client.hover("config.yaml", 9, 3).startswith("**database.port** = `6543`")
