"""`make test-versions`: runs the quick tests on the newest Python, and on the oldest of everything.

It needs micromamba. The environments are kept in build/versions.
"""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
NEWEST_PYTHON = "3.14"
# These reach every dependency, and need no other program.
QUICK = (
    *("tests/syntax", "tests/ide", "tests/engine", "tests/windows", "tests/compatibility"),
    *("tests/runtime", "tests/schema", "tests/frameworks/test_otel.py"),
)
# These check the source and run no part of the product.
LINTERS = ("configlens[", "import-linter", "ruff", "types-", "pre-commit", "build")


def lowest(requirement):
    return re.sub(r">=([\w.]+).*", r"==\1", requirement)


def run_on(name, version, requirements):
    prefix = ROOT / "build/versions" / name
    python = prefix / "bin/python"
    if not python.exists():
        create = "micromamba", "create", "--yes", "--quiet", "--prefix", prefix
        channel = "--override-channels", "--channel", "conda-forge"
        subprocess.run([*create, *channel, f"python={version}", "pip"], check=True)
    install = python, "-m", "pip", "install", "--quiet", "--root-user-action=ignore"
    subprocess.run([*install, "--editable", ROOT, *requirements], check=True)
    print(f"Python {version}, with the {name} versions", flush=True)
    command = [python, "-m", "pytest", "-q", "-n", "auto", *(sys.argv[1:] or QUICK)]
    return subprocess.run(command, cwd=ROOT, check=False).returncode


def main():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    own = [*project["dependencies"], *extras["elixir"]]
    tools = [name for name in extras["dev"] if not name.startswith(LINTERS)]
    oldest_python = project["requires-python"].removeprefix(">=")
    statuses = (
        run_on("newest", NEWEST_PYTHON, [*own, *tools]),
        run_on("lowest", oldest_python, [*map(lowest, (*own, *extras["python"])), *tools]),
    )
    sys.exit(max(statuses))


if __name__ == "__main__":
    main()
