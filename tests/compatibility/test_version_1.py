"""What was written for release 50e8966 (format version 1) still gives that release's results.

`version_1/` holds a project, a program, and in `results.json` what that release gave for them.
Its files are never updated. Wording may improve, so messages and helps are not compared.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.client import Client

RELEASE = Path(__file__).parent / "version_1"
RESULTS = json.loads((RELEASE / "results.json").read_text("utf-8"))
WORDING = ("message", "help", "summary", "details", "reason")
# These files are now detected as Hydra's, so references that the release left open have values.
COMPOSED = {
    "resolve conf/config.yaml --format json": {
        "model": {"size": 8, "double": 8, "port": "6543", "base": "/srv"},
        "port": "6543",
        "size": 8,
        "fast": True,
    },
    "resolve conf/model/small.yaml": 'size: 8\ndouble: 8\nport: "6543"\nbase: /srv\n',
}


@pytest.fixture
def project(tmp_path):
    return Path(shutil.copytree(RELEASE / "project", tmp_path / "project"))


def without_wording(data):
    if isinstance(data, dict):
        return {
            key: type(value).__name__ if key in WORDING else without_wording(value)
            for key, value in data.items()
        }
    return [without_wording(item) for item in data] if isinstance(data, list) else data


def run_python(project, *arguments):
    env = {
        name: os.environ[name]
        for name in ("PATH", "PYTHONPATH", "SYSTEMROOT")
        if name in os.environ
    }
    return subprocess.run(
        [sys.executable, *arguments], cwd=project, env=env, capture_output=True, encoding="utf-8"
    )


def result_of_command(project, line):
    done = run_python(project, "-m", "configlens", *shlex.split(line))
    if "--format json" in line and done.stdout:
        output = without_wording(json.loads(done.stdout))
    elif "--format sarif" in line:
        output = without_wording(json.loads(done.stdout)["runs"][0]["results"])
    elif "--format github" in line:
        output = [command.split("::")[1] for command in done.stdout.splitlines()]
    elif line.startswith(("check", "explain")):
        # The start of each line is a place, a path or a label, and the rest is wording.
        starts = (text.split(": ")[0].split(" · ")[0] for text in done.stdout.splitlines())
        output = [text for text in starts if text and not text.startswith(" ")][:1]
    else:
        output = done.stdout
    return {"exit": done.returncode, "output": output}


def result_of_editor_commands(project):
    with Client(project) as client:
        base, workflow = client.uri("config/base.yaml"), client.uri("workflow.yaml")
        client.open("config/base.yaml")
        results = [
            client.command("configlens.info", base),
            client.command("configlens.info", workflow),
            client.command("configlens.resolved", base),
            client.command("configlens.selectEnvironment", base, "prod"),
            client.command("configlens.resolved", base),
        ]
    # The comments of the resolved view are wording too.
    for result in results:
        if "text" in result:
            result["text"] = [line for line in result["text"].splitlines() if line[0] != "#"]
    return without_wording(results)


def assert_holds(released, now):
    """Later releases may add keys to a JSON object."""
    if isinstance(released, dict) and isinstance(now, dict) and "code" in released:
        now = {key: now.get(key) for key in released}
    if isinstance(released, list) and isinstance(now, list) and len(released) == len(now):
        for pair in zip(released, now, strict=True):
            assert_holds(*pair)
    else:
        assert now == released


def test_the_program(project):
    done = run_python(project, RELEASE / "program.py")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == RESULTS["program"]


@pytest.mark.parametrize("line", RESULTS["command lines"])
def test_a_command_line(project, line):
    released, now = RESULTS["command lines"][line], result_of_command(project, line)
    if line in COMPOSED:
        assert result_of_command(project, f"{line} --framework none") == released
        released = released | {"output": COMPOSED[line]}
    assert now["exit"] == released["exit"]
    assert_holds(released["output"], now["output"])


def test_the_editor_commands(project):
    for released, now in zip(
        RESULTS["editor commands"], result_of_editor_commands(project), strict=True
    ):
        if "text" in now:
            # A comment marks each invalid value, which leaves the YAML as it was.
            now["text"] = [line.split("  # invalid")[0] for line in now["text"]]
        assert {key: now.get(key) for key in released} == released


def test_the_vs_code_commands_and_settings():
    manifest = Path(__file__).parents[2] / "vscode-extension/package.json"
    contributes = json.loads(manifest.read_text("utf-8"))["contributes"]
    commands = {command["command"] for command in contributes["commands"]}
    assert commands >= set(RESULTS["VS Code commands"])
    assert contributes["configuration"]["properties"].keys() >= set(RESULTS["VS Code settings"])
