"""`make demo` shows the same finding and hover with Neovim and without it."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.required import required_program

DEMO = Path(__file__).parents[2] / "examples/demo/run.py"


@pytest.fixture
def demo(tmp_path):
    """Run the demo with no programs on PATH but those that the test puts in `tmp_path`."""

    def run(*options, status=0):
        done = subprocess.run(
            [sys.executable, DEMO, *options],
            cwd=tmp_path,
            env={"PATH": str(tmp_path), "HOME": str(tmp_path)},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=180,
            check=False,
        )
        assert done.returncode == status, done.stderr
        assert status or not done.stderr
        return done.stderr if status else done.stdout

    return run


def install_fake_neovim(folder, script):
    (folder / "nvim").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "nvim").chmod(0o755)


def assert_shows_the_example(output):
    finding, _, hover = output.partition("\nHover on line ")
    line, carets = re.search(r"^ +\d+ \| (.*)\n +\| ( *\^+)$", finding, re.MULTILINE).groups()
    assert line[carets.index("^") : len(carets)] == "${env:PAYMENT_TIMEOUT,default=10}"
    assert "coercion-failed" in finding
    assert "30s" in finding
    assert "database.port" in hover
    assert "5432" in hover


def test_without_neovim(demo):
    output = demo()
    assert output.startswith("Neovim is not on PATH")
    assert_shows_the_example(output)


@pytest.mark.parametrize(
    ("script", "reason"),
    [("echo NVIM v0.7.2", "0.7.2, is too old"), ("exit 1", "did not report a Neovim version")],
)
def test_an_old_or_broken_neovim_is_explained(script, reason, demo, tmp_path):
    install_fake_neovim(tmp_path, script)
    output = demo()
    assert reason in output
    assert "0.11 or newer" in output
    assert_shows_the_example(output)


@pytest.mark.parametrize("version", ["0.11.0", "0.13.0-dev-1+g0a", "1.0.0"])
def test_a_recent_neovim_is_used_and_its_failure_is_passed_on(version, demo, tmp_path):
    install_fake_neovim(tmp_path, f'[ "$1" = --version ] || exit 7; echo NVIM v{version}')
    demo(status=7)


def test_neovim_can_be_required(demo):
    assert "not on PATH" in demo("--neovim", status=1)


def test_real_neovim_and_the_terminal_show_the_same(demo, tmp_path):
    (tmp_path / "nvim").symlink_to(required_program("nvim", at_least=(0, 11)))
    in_neovim = demo("--neovim")
    assert_shows_the_example(in_neovim)
    # Neovim gets the hover as Markdown, and the terminal as plain text.
    words = (re.findall(r"\w+", shown) for shown in (demo("--terminal"), in_neovim))
    assert next(words) == [word for word in next(words) if word != "text"]
