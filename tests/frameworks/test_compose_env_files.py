"""Real Compose is the oracle for generated env files."""

import json
import subprocess
from random import Random

import pytest

from configlens.engine.settings import Options
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.resolution.display import export
from tests.support.required import required_program

NAMES = ("A", "B", "C")
PIECES = (
    *("x", "y z", "/", "#", " # note", "=", ":", "é", "\t", "'", '"', "{x}", "$$", "$1", "$ "),
    *("\\n", "\\t", "\\\\", '\\"', "\\'", "\\$A", "\\q", "\\0101", "\\09"),
    *("$A", "${B}", "$UNSET", "${UNSET:-${A}}", "${C-d}", "${B:+e}", "${A:-$B/f}", "${A?}"),
)
ODD_LINES = (
    "",
    "# note",
    "  # note",
    "A",
    "export B",
    "two words",
    "what?",
    "D=${",
    "=x",
    "a.b-c=1",
)


def run_compose(folder, *files):
    """Return the project as Compose reads it, or None if Compose refuses it."""
    flags = [flag for file in files for flag in ("-f", file)]
    command = [
        required_program("docker-compose"),
        "-p",
        "test",
        *flags,
        "config",
        "--format",
        "json",
    ]
    done = subprocess.run(command, cwd=folder, env={}, capture_output=True, check=False)
    return json.loads(done.stdout) if done.returncode == 0 else None


def analyse(file):
    return Workspace(DiskHost({}), Options()).analyse(str(file))


def errors_in(analysis):
    return [finding.message for finding in analysis.findings if finding.severity == "error"]


def env_file(random):
    lines = []
    for _ in range(random.randint(1, 4)):
        quote = random.choice(["", "", "'", '"'])
        pieces = random.choices([*PIECES, "\n"] if quote else PIECES, k=random.randint(0, 3))
        start = random.choice(["", "", "export ", "  "]) + random.choice(NAMES)
        start += random.choice(["=", "=", "=", ": ", " = "])
        line = f"{start}{quote}{''.join(pieces)}{quote}{random.choice(['', '', ' ', ' # note'])}"
        lines.append(random.choice(ODD_LINES) if random.random() < 0.1 else line)
    line_end = random.choice(["\n", "\n", "\r\n"])
    return random.choice(["", "", "\ufeff"]) + line_end.join(lines) + random.choice([line_end, ""])


def compare_env_files(folder, seed, count):
    """Compare acceptance and values, and return how many of the files Compose accepted."""
    labels = {name: f"[${{{name}-unset}}]" for name in NAMES}
    services = {"services": {"a": {"image": "x", "labels": labels}}}
    (folder / "compose.yaml").write_text(json.dumps(services))
    random, accepted = Random(seed), 0
    for _ in range(count):
        text = env_file(random)
        (folder / ".env").write_bytes(text.encode())
        project, analysis = run_compose(folder), analyse(folder / "compose.yaml")
        assert bool(errors_in(analysis)) == (project is None), repr(text)
        if project:
            accepted += 1
            actual = export(analysis.results[0].value, reveal=True)["services"]["a"]["labels"]
            # Compose prints each dollar sign doubled.
            doubled = {name: value.replace("$", "$$") for name, value in actual.items()}
            assert doubled == project["services"]["a"]["labels"], repr(text)
    return accepted


@pytest.mark.parametrize("seed", range(2))
def test_generated_env_files(tmp_path, seed):
    assert 40 < compare_env_files(tmp_path, seed, 75) < 75
