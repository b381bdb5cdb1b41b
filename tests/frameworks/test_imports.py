"""A project pays only for detecting the frameworks that it does not use."""

import subprocess
import sys

from tests.support.fixture import read_fixture

PROGRAM = """
import os, sys
import configlens.lsp.startup, configlens.lsp.handlers.completion
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
assert not Workspace(DiskHost({})).analyse(os.path.abspath("c.yaml")).findings
print(*sys.modules)
"""
PROJECT = """
#- c.yaml
port: ${env:PORT}
#- c.schema.yaml
properties: {port: {type: integer, minimum: 1}}
#- .env
PORT=80
#- app.py
print()
"""
# These modules decide whether a file is a framework's.
DETECTION = {"framework", "detection", "folders", "location", "application", "single_file"}


def test_a_valid_plain_config_imports_no_framework_and_no_slow_library(tmp_path):
    read_fixture(PROJECT).write(tmp_path)
    output = subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=tmp_path, text=True)
    modules = set(output.split())
    steps = [name.split(".") for name in modules if name.startswith("configlens.frameworks.")]
    assert {name[3] for name in steps if len(name) > 3} == DETECTION
    assert modules.isdisjoint({"jsonschema", "tree_sitter", "tomli", "requests", "rich", "click"})
