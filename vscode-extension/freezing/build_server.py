"""Builds the two servers that the extension carries: a wheel, and a self-contained program.

The program is for this platform only. The extension installs the wheel wherever that cannot run.
This script needs only the standard library, and installs its tools into build/vsix.
"""

import argparse
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
EXTENSION = HERE.parent
ROOT = EXTENSION.parent
WORK = ROOT / "build/vsix"
WHEELS = EXTENSION / "bundled"
PROGRAMS = EXTENSION / "self-contained"
PYTHON = WORK / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PYINSTALLER = "pyinstaller>=6.16,<7"
_NODE_ARCHITECTURES = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "armv7l": "arm"}
_ADVICE = """\
The self-contained server could not be built; the cause is above. On Linux, the build needs
binutils and Python's shared library (libpython). To build an extension that installs its server
with pip on first use instead, run: make vsix SELF_CONTAINED=no"""


def platform_name() -> str:
    """Return this platform's name as Node spells it, such as `linux-x64`."""
    machine = platform.machine().lower()
    return f"{sys.platform}-{_NODE_ARCHITECTURES.get(machine, machine)}"


def run_module(*arguments: str | Path) -> None:
    # PyInstaller's child processes would otherwise bundle modules from the builder's PYTHONPATH.
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run([PYTHON, "-m", *arguments], check=True, cwd=WORK, env=env)


def pip(*arguments: str | Path) -> None:
    run_module("pip", "--quiet", "--disable-pip-version-check", *arguments)


def prepare_environment() -> None:
    """Create the build's environment, unless this interpreter has already done so."""
    record = WORK / "venv/interpreter"
    if not (PYTHON.exists() and record.exists() and record.read_text() == sys.version):
        venv.create(WORK / "venv", clear=True, symlinks=os.name != "nt", with_pip=True)
        record.write_text(sys.version)


def build_wheel() -> Path:
    shutil.rmtree(WHEELS, ignore_errors=True)
    pip("wheel", "--no-deps", "--wheel-dir", WHEELS, ROOT)
    return next(WHEELS.glob("*.whl"))


def build_program(wheel: Path) -> None:
    """Freeze the wheel and its dependencies, unless the last build had the same inputs."""
    inputs = [wheel, *sorted(file for file in HERE.iterdir() if file.is_file())]
    digest = hashlib.sha256(sys.version.encode() + b"".join(map(Path.read_bytes, inputs)))
    record, target = WORK / "inputs", PROGRAMS / platform_name()
    if target.is_dir() and record.exists() and record.read_text() == digest.hexdigest():
        return
    record.unlink(missing_ok=True)
    shutil.rmtree(PROGRAMS, ignore_errors=True)
    print(f"Building the self-contained server for {target.name}", flush=True)
    # The version stays the same from one build to the next, so pip would keep the previous code.
    pip("install", "--no-compile", "--no-deps", "--force-reinstall", wheel)
    pip("install", "--no-compile", wheel, PYINSTALLER)
    folders = ("--workpath", WORK / "work", "--distpath", WORK / "dist")
    options = ("--clean", "--noconfirm", "--log-level=ERROR")
    run_module("PyInstaller", *options, *folders, HERE / "configlens.spec")
    # A VSIX file cannot hold symbolic links, so this copies what they point to.
    shutil.copytree(WORK / "dist/configlens", target)
    shutil.copy(WORK / "work/configlens/LICENSES.txt", target)
    subprocess.run([target / "configlens", "--help"], check=True, stdout=subprocess.DEVNULL)
    record.write_text(digest.hexdigest())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--self-contained", choices=("yes", "no"), default="yes")
    is_self_contained = parser.parse_args().self_contained == "yes"
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Building the extension needs Python 3.11 or newer: make vsix PYTHON=python3.11")
    try:
        prepare_environment()
        wheel = build_wheel()
    except subprocess.CalledProcessError:
        sys.exit("The server's wheel could not be built; the cause is above.")
    if not is_self_contained:
        shutil.rmtree(PROGRAMS, ignore_errors=True)
        return
    try:
        build_program(wheel)
    except subprocess.CalledProcessError:
        sys.exit(_ADVICE)


if __name__ == "__main__":
    main()
