"""Tests of the commands on folders and on projects with several environments."""

import json
import os
import select
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.required import required_program

SERVICE = Path(__file__).parents[2] / "examples/service"
BAD = "a: ${env:A,default=1} ${nope}"


@pytest.fixture
def service(run, tmp_path):
    shutil.copytree(SERVICE, tmp_path, dirs_exist_ok=True)
    return lambda command: run("#- notes.txt", command)


def files_with_findings(result):
    return [finding["file"] for finding in json.loads(result.stdout)]


def test_only_prod_has_the_mistake(service):
    for path in ("", "configlens.toml", "config/base.yaml", "config", ".env.prod"):
        (found,) = json.loads(service(f"check {path} --format json").stdout)
        assert (found["file"], found["environments"]) == ("config/base.yaml", ["prod"])
    assert [service(f"check --env {name}").exit_code for name in ("dev", "prod", "prd")] == [
        0,
        1,
        2,
    ]
    assert service("check --phase structural").exit_code == 0


def test_one_file_of_a_config_means_that_config(service):
    assert service("resolve config/staging.yaml --get service.workers").stdout == "4\n"
    assert service("resolve config/base.yaml --get service.workers").stdout == "2\n"
    assert (
        service("resolve config/base.yaml config/staging.yaml --get service.workers").stdout
        == "4\n"
    )
    assert service("resolve config/base.yaml --env prod").exit_code == 1


def test_diff(service):
    result = service("diff config/base.yaml dev prod")
    rows = [line.split() for line in result.stdout.splitlines()]
    assert ["service.workers", "2", "16"] in rows
    assert not any(row[0] == "service.name" for row in rows)
    assert result.exit_code == 1
    assert service("diff config/base.yaml dev dev").stdout == "No value differs\n"
    assert "use dev, staging or prod" in service("diff config/base.yaml dev live").stderr


def test_a_folder_check_covers_detected_files_that_git_does_not_ignore(run, tmp_path):
    text = f"{BAD}\n#- out/b.yaml\n{BAD}\n#- ci.yml\nif: ${{{{ x }}}}\n#- x.json\n{{\n#- .gitignore\nout"
    assert files_with_findings(run(text, "check --format json")) == ["config.yaml", "out/b.yaml"]
    subprocess.run([required_program("git"), "init", "-q"], cwd=tmp_path, check=True)
    assert files_with_findings(run(text, "check --format json")) == ["config.yaml"]
    assert files_with_findings(run(text, "check out --format json")) == ["out/b.yaml"]


def test_a_layer_outside_its_project_is_checked_only_as_that_layer(run):
    text = """
        a: ${env:A,default=1} ${b}
        #- app/over.yaml
        b: 1
        #- app/configlens.toml
        [[config]]
        files = ["../config.yaml", "over.yaml"]
    """
    assert run(text, "check").exit_code == 0


def test_merge_and_deny_warnings(run):
    text = "a: ${b}\n#- over.yaml\nb: ${env:CONFIGLENS_UNSET}"
    assert run(text, "check config.yaml over.yaml").exit_code == 1
    assert run(text, "check config.yaml over.yaml --merge").exit_code == 0
    assert run(text, "check config.yaml over.yaml --merge --deny-warnings").exit_code == 1
    assert run(text, "check . --merge").exit_code == 2


def test_progress_is_shown_only_on_a_terminal():
    script = (
        "import time; from configlens.cli import progress; progress.DELAY_SECONDS = 0\n"
        "with progress.progress_bar() as show: show(1200, 2000); time.sleep(0.3); print([1, 2])"
    )
    command = [sys.executable, "-c", script]
    env = {name: os.environ.get(name, "") for name in ("PYTHONPATH", "SYSTEMROOT")}
    env["TERM"] = "xterm"
    piped = subprocess.run(command, capture_output=True, env=env, check=True)
    assert (piped.stdout.rstrip(), piped.stderr) == (b"[1, 2]", b"")
    if not hasattr(os, "openpty"):
        pytest.skip("Windows has no pseudo-terminal")
    reading_end, terminal = os.openpty()
    shown = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, env=env, check=True)
    assert shown.stdout == piped.stdout
    # Without this check, a missing bar would make the read block for ever.
    assert select.select([reading_end], [], [], 10)[0]
    assert b"1,200 of 2,000 files" in os.read(reading_end, 4096)
    os.close(reading_end)
    os.close(terminal)


def test_no_value_becomes_a_command_of_the_ci_runner(run):
    result = run("a: x##[error]y\n#- config.schema.yaml\nproperties: {a: {enum: [b]}}", "check")
    assert result.exit_code == 1
    assert "##[" not in result.output
