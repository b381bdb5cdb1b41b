"""A missing program or suite skips a test, except under CI=true, where it fails the test."""

import os
import subprocess
import sys
from pathlib import Path
from unittest import SkipTest

import pytest

from tests.benchmarks.run import peer_command
from tests.editors import vscode
from tests.support.required import MissingRequirementError, required_program, required_suite
from tests.support.systems import IS_WINDOWS, not_on_windows

ROOT = Path(__file__).parents[1]


@pytest.fixture(
    params=[
        (None, SkipTest),
        ("false", SkipTest),
        ("true", MissingRequirementError),
        ("1", MissingRequirementError),
    ],
    ids=lambda case: f"CI={case[0]}",
)
def expected(request, monkeypatch):
    """Set CI, and return the exception that an absent requirement then raises."""
    value, exception = request.param
    monkeypatch.delenv("CI", raising=False)
    if value:
        monkeypatch.setenv("CI", value)
    return exception


@pytest.fixture(autouse=True)
def empty_machine(tmp_path, monkeypatch):
    # Under CI=true, a wrong answer from the helper fails these tests instead of skipping them.
    monkeypatch.setenv("CI", "true")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("CONFIGLENS_SUITES", str(tmp_path))


def install(program, script):
    if IS_WINDOWS:
        program = program.with_suffix(".bat")
        program.write_text(f"@echo off\n{script.replace('; ', ' & ').replace('$3', '%3')}\n")
        return program
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    return program


def assert_absent(expected, reason, find, *arguments, **options):
    # Both exceptions are caught, as a SkipTest that escaped would skip this test.
    with pytest.raises((SkipTest, MissingRequirementError), match=reason) as caught:
        find(*arguments, **options)
    assert caught.type is expected


def test_a_program_on_path_is_found_without_running_it(tmp_path):
    program = install(tmp_path / "tool", "exit 1")
    assert required_program("tool") == program


def test_a_missing_program(expected, tmp_path):
    (tmp_path / "tool").write_text("This file is not executable.")
    assert_absent(expected, "tool is not on PATH", required_program, "tool")


@pytest.mark.parametrize("version", ["NVIM v0.11.0", "NVIM v0.12.0-dev-1+g0a", "v24.1.0"])
def test_a_program_that_is_new_enough(version, tmp_path):
    program = install(tmp_path / "tool", f"echo {version}")
    assert required_program("tool", at_least=(0, 11)) == program


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("echo NVIM v0.7.2", r"0\.11 or newer.*is version 0\.7\.2"),
        ("echo hello", "does not report a version"),
        ("echo 1.0; exit 1", "does not report a version"),
    ],
)
def test_an_old_or_broken_program(expected, script, reason, tmp_path):
    install(tmp_path / "tool", script)
    assert_absent(expected, reason, required_program, "tool", at_least=(0, 11))


def test_a_suite_is_found(tmp_path):
    (tmp_path / "suite/project").mkdir(parents=True)
    (tmp_path / "suite/project/case.yaml").write_text("a: 1")
    assert required_suite("suite") == tmp_path / "suite"


def test_a_missing_suite(expected):
    assert_absent(expected, "is missing.*CONFIGLENS_SUITES", required_suite, "suite")


def test_an_empty_suite(expected, tmp_path):
    (tmp_path / "suite/project").mkdir(parents=True)
    (tmp_path / "suite/.gitkeep").touch()
    assert_absent(expected, "is empty", required_suite, "suite")


@pytest.mark.parametrize(
    ("ci", "status", "summary"), [("", 0, "2 skipped"), ("true", 1, "1 failed, 1 error")]
)
def test_what_pytest_reports(ci, status, summary, tmp_path):
    (tmp_path / "test_example.py").write_text(
        "import pytest\n"
        "from tests.support.required import required_program, required_suite\n"
        "@pytest.fixture\n"
        "def suite(): return required_suite('cases')\n"
        "def test_in_a_fixture(suite): pass\n"
        "def test_in_a_test(): required_program('tool')\n"
    )
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-ra"],
        cwd=tmp_path,
        env=os.environ | {"CI": ci, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == status, done.stdout
    assert summary in done.stdout
    assert "tool is not on PATH" in done.stdout


def test_the_tests_of_the_extension_without_node(expected, capsys):
    assert vscode.main() == (expected is MissingRequirementError)
    assert capsys.readouterr().out.count("node is not on PATH") == 2


@not_on_windows("cannot start a batch file that stands in for make by its bare name")
def test_an_old_node_runs_only_the_unit_tests_of_the_extension(expected, tmp_path, capfd):
    install(tmp_path / "node", "echo v20.1.0")
    install(tmp_path / "npm", "")
    install(tmp_path / "make", 'echo "made $3"')
    assert vscode.main() == (expected is MissingRequirementError)
    output = capfd.readouterr().out
    assert "made test-unit" in output
    assert "made test-editor" not in output
    assert "node 24 or newer" in output


def test_the_benchmark_without_node(monkeypatch, capsys):
    assert_absent(MissingRequirementError, "node", peer_command)
    monkeypatch.delenv("CI")
    assert peer_command() is None
    assert "node is not on PATH" in capsys.readouterr().err
