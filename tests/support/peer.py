"""Installs yaml-language-server, which the benchmark and the editor tests run beside configlens."""

import subprocess
from pathlib import Path

from tests.support.required import required_program

PEER = "yaml-language-server@2.0.0"
_FOLDER = Path(__file__).parents[2] / "build/peer"


def required_peer():
    """Return the command that starts the peer."""
    node, npm = required_program("node", at_least=(24,)), required_program("npm")
    script = _FOLDER / "node_modules/yaml-language-server/bin/yaml-language-server"
    if not script.exists():
        flags = ["--ignore-scripts", "--no-package-lock", "--no-audit", "--loglevel=error"]
        subprocess.run([npm, "install", "--prefix", _FOLDER, *flags, PEER], check=True)
    return [node, script, "--stdio"]
