"""The hook, installed and run by real pre-commit."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from configlens.cli.file_discovery import files_in
from tests.support.fixture import read_fixture
from tests.support.required import required_program

ROOT = Path(__file__).parents[2]
PROJECT = """
    port: ${env:HOOK_TEST_PORT}
    #- config.schema.yaml
    properties: {port: {type: integer}}
    #- .env
    HOOK_TEST_PORT=80
    #- .github/workflows/test.yml
    jobs:
      test:
        runs-on: ${{ matrix.os }}
        steps: [{run: "echo ${HOME}"}]
"""


def git(folder, *arguments):
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.com")
    command = [required_program("git"), *identity, *arguments]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def commit_all(folder):
    for step in (["init"], ["add", "."], ["commit", "-m", "Test"]):
        git(folder, *step)
    return git(folder, "rev-parse", "HEAD").strip()


def test_the_hook_checks_configs_and_leaves_other_files_alone(tmp_path):
    source, project = tmp_path / "source", tmp_path / "project"
    shutil.copytree(ROOT / "server", source / "server")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore", ".pre-commit-hooks.yaml"):
        shutil.copy(ROOT / name, source)
    read_fixture(PROJECT).write(project)
    (project / ".pre-commit-config.yaml").write_text(
        f"repos:\n- repo: {source}\n  rev: '{commit_all(source)}'\n  hooks: [{{id: configlens}}]\n"
    )
    commit_all(project)

    def run_hook(*flags):
        command = [sys.executable, "-m", "pre_commit", "run", *flags]
        env = os.environ | {"PRE_COMMIT_HOME": str(tmp_path / "home")}
        done = subprocess.run(command, cwd=project, env=env, capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    status, output = run_hook("--all-files", "--verbose")
    assert status == 0, output
    assert "Checked 1 file: no findings" in output

    (project / ".env").write_text("HOOK_TEST_PORT=abc\n")
    git(project, "add", ".env")
    status, output = run_hook()
    assert status == 1, output
    assert "config.yaml:1:7: error[coercion-failed]" in output

    git(project, "commit", "-m", "Break the port")
    git(project, "rm", ".env")
    status, output = run_hook("--verbose")
    assert "warning[env-unset]" in output


def test_a_hook_in_a_linked_worktree_skips_ignored_files(tmp_path):
    main, linked = tmp_path / "main", tmp_path / "linked"
    read_fixture(PROJECT).write(main / "app")
    (main / ".gitignore").write_text("local.yaml\n")
    commit_all(main)
    git(main, "worktree", "add", linked)
    hook = main / ".git/hooks/pre-commit"
    hook.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m configlens check app\n')
    hook.chmod(0o755)
    (linked / "app/local.yaml").write_text("port: ${env:HOOK_TEST_PORT\n")
    git(linked, "commit", "--allow-empty", "-m", "Pass")

    (linked / "app/.env").write_text("HOOK_TEST_PORT=abc\n")
    with pytest.raises(subprocess.CalledProcessError) as failure:
        git(linked, "commit", "-am", "Fail")
    assert "coercion-failed" in failure.value.stderr


@pytest.mark.parametrize(
    "name", ["GIT_DIR", "GIT_COMMON_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY"]
)
def test_an_inherited_git_variable_does_not_change_the_files(tmp_path, monkeypatch, name):
    (tmp_path / ".gitignore").write_text("*.yaml\n")
    for file in ("tracked.yaml", "local.yaml"):
        (tmp_path / file).touch()
    commit_all(tmp_path)
    git(tmp_path, "add", "--force", "tracked.yaml")
    monkeypatch.setenv(name, str(tmp_path / "elsewhere"))
    assert files_in(str(tmp_path)) == [str(tmp_path / "tracked.yaml")]
