"""`make test-vscode`: runs each group of the extension's tests whose programs are installed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest import SkipTest

from tests.support.required import MissingRequirementError, required_program

EXTENSION = Path(__file__).parents[2] / "vscode-extension"
BROWSERS = ("chromium", "chromium-browser", "google-chrome")


def make(target, *variables):
    return subprocess.call(["make", "-C", EXTENSION, target, *variables])


def run_unit_tests():
    required_program("node", at_least=(20,))
    required_program("npm")
    return make("test-unit")


def run_server_tests():
    tests = Path(__file__).with_name("self_contained_server.py")
    return make("server") or subprocess.call([sys.executable, "-m", "pytest", "-q", tests])


def run_editor_tests():
    # code-server needs a newer Node than the extension's build does.
    required_program("node", at_least=(24,))
    for name in ("npm", "bash", "ps"):
        required_program(name)
    browser = os.environ.get("CHROMIUM") or next(filter(shutil.which, BROWSERS), BROWSERS[0])
    chromium = required_program(browser)
    return run_server_tests() | make("test-editor", f"CHROMIUM={chromium}")


def main():
    failed = False
    for group, run in (("unit", run_unit_tests), ("editor", run_editor_tests)):
        try:
            failed |= run() != 0
        except SkipTest as reason:
            print(f"Skipped the extension's {group} tests: {reason}", flush=True)
        except MissingRequirementError as reason:
            print(f"Failed the extension's {group} tests: {reason}", flush=True)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
