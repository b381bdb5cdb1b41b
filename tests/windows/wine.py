"""`make test-windows`: sets up Windows CPython under Wine in build/windows, and runs pytest there.

It needs micromamba, and Debian's wine, wine64 and gcc-mingw-w64-x86-64-win32. As root, it installs
those three if they are missing. Its arguments go to pytest.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
BUILD = ROOT / "build/windows"
PYTHON = BUILD / "python"
VERSION = "3.12"
COMPILER = "x86_64-w64-mingw32-gcc"
DEBIAN_PACKAGES = ("wine", "wine64", "gcc-mingw-w64-x86-64-win32")
# These check the source and run no part of the product.
LINTERS = ("configlens[", "import-linter", "ruff", "types-")
# pip judges markers by the system that it runs on, so it misses what only Windows needs.
ONLY_ON_WINDOWS = ("colorama", "tzdata")
# Wheels built with Rust import ProcessPrng from this library, which Wine 8 lacks.
RANDOM_LIBRARY = """
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) {
    return SystemFunction036(data, (ULONG)size);
}
"""
ENVIRONMENT = os.environ | {
    "WINEPREFIX": str(BUILD / "prefix"),
    # Without the mount manager, asking about a file takes half the time.
    "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe,mountmgr.sys=",
    # Programs such as git and Compose are not installed for Windows, and their tests are skipped.
    "CI": "false",
    "WINEDEBUG": "-all",
    "LC_ALL": "C.UTF-8",
    "DEBIAN_FRONTEND": "noninteractive",
}


def run(*command, **options):
    subprocess.run(command, check=True, env=ENVIRONMENT, stdout=subprocess.DEVNULL, **options)


def in_wine(*arguments):
    """Run Windows CPython. Under Wine its standard streams must be pipes, and not files."""
    with subprocess.Popen(
        ["wine", PYTHON / "python.exe", *arguments],
        cwd=ROOT,
        env=ENVIRONMENT,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        process.stdin.close()
        for line in process.stdout:
            print(line.decode(errors="replace").rstrip(), flush=True)
    return process.returncode


def install_wine():
    if shutil.which("wine") and shutil.which(COMPILER):
        return
    if os.geteuid() != 0:
        sys.exit(f"Install these Debian packages first: {' '.join(DEBIAN_PACKAGES)}")
    run("apt-get", "update", "-qq")
    run("apt-get", "install", "-y", "-qq", "--no-install-recommends", *DEBIAN_PACKAGES)


def create_prefix():
    run("wine", "winecfg", "-v", "win10", stderr=subprocess.DEVNULL)
    library = BUILD / "prefix/drive_c/windows/system32/bcryptprimitives.dll"
    if not library.exists():
        run(COMPILER, "-shared", "-xc", "-", "-o", library, input=RANDOM_LIBRARY.encode())


def install_python():
    channel = "--override-channels", "--channel", "conda-forge", "--platform", "win-64"
    run(
        "micromamba",
        "create",
        "--yes",
        "--quiet",
        "--prefix",
        PYTHON,
        *channel,
        f"python={VERSION}",
    )
    # Wine 8 crashes in this module's queries, and `platform` does without it.
    (PYTHON / "DLLs/_wmi.pyd").unlink()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    wanted = [*project["dependencies"], *extras["python"], *extras["elixir"], *extras["dev"]]
    packages = PYTHON / "Lib/site-packages"
    platform = "--platform", "win_amd64", "--python-version", VERSION, "--only-binary=:all:"
    run(
        *(sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--upgrade"),
        *("--root-user-action=ignore", "--no-warn-conflicts", "--target", packages, *platform),
        *(name for name in (*wanted, *ONLY_ON_WINDOWS) if not name.startswith(LINTERS)),
    )
    # Wine 8 lacks this function too, and `shutil` does without it.
    (packages / "wine.pth").write_text("import _winapi; vars(_winapi).pop('CopyFile2', None)")
    (packages / "configlens.pth").write_text(os.path.relpath(ROOT / "server", packages))


def set_up():
    stamp, project = BUILD / "installed-for.toml", (ROOT / "pyproject.toml").read_bytes()
    install_wine()
    if not (stamp.exists() and stamp.read_bytes() == project):
        shutil.rmtree(BUILD, ignore_errors=True)
        BUILD.mkdir(parents=True)
        create_prefix()
        install_python()
        stamp.write_bytes(project)


if __name__ == "__main__":
    set_up()
    # The editors' own tests drive programs for Linux.
    options = "-q", "-n", "auto", "--color=no", "-p", "no:cacheprovider", "--ignore=tests/editors"
    sys.exit(in_wine("-m", "pytest", *options, *sys.argv[1:]))
