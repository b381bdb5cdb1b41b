import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.fixture import read_fixture
from tests.support.required import required_program

ROOT = Path(__file__).parents[2]
BIN = Path(sys.executable).parent


@pytest.fixture
def neovim(tmp_path):
    """Return a function that writes a project and runs a Lua scenario in headless Neovim."""
    program = required_program("nvim", at_least=(0, 11))

    def run(files, scenario):
        project = tmp_path / "my prøject"
        read_fixture(files).write(project)
        prelude = (ROOT / "tests/editors/prelude.lua").read_text("utf-8")
        (tmp_path / "scenario.lua").write_text(prelude + scenario, "utf-8")
        env = {
            "PATH": f"{BIN}{os.pathsep}{os.defpath}",
            "PYTHONPATH": str(ROOT / "server"),
            "HOME": str(tmp_path),
            "CONFIGLENS_OFFLINE": "1",
            "CONFIGLENS_PLUGIN": str(ROOT / "nvim"),
        }
        command = [program, "--clean", "-n", "--headless", "-l", tmp_path / "scenario.lua"]
        done = subprocess.run(
            command, cwd=project, env=env, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr

    return run
