"""The GitHub Actions workflows are valid."""

import subprocess
from pathlib import Path

import pytest

from tests.support.required import required_program

WORKFLOWS = sorted(Path(__file__).parents[1].glob(".github/workflows/*.yml"))


@pytest.mark.parametrize("workflow", WORKFLOWS, ids=lambda workflow: workflow.name)
def test_actionlint_accepts_the_workflow(workflow):
    command = [required_program("actionlint"), workflow]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
