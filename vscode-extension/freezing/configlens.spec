# Tells PyInstaller what the self-contained server holds. build_server.py runs it.
import sys
from importlib.metadata import files
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

sys.path.insert(0, SPECPATH)
from licences import licences_of

# PyInstaller follows import statements, but these modules are imported by name or from C.
HIDDEN_IMPORTS = [
    *collect_submodules("configlens", on_error="ignore"),
    *collect_submodules("ruamel.yaml"),
    *collect_submodules("rich._unicode_data"),
    "_cffi_backend",
    # tomli's compiled modules share a library, whose name differs with each release.
    *collect_submodules("tomli"),
    *(file.name.partition(".")[0] for file in files("tomli") if "__mypyc." in file.name),
]
DATA = [
    *collect_data_files("configlens"),
    *collect_data_files("check_jsonschema", includes=["**/compose-spec.json", "**/*.compose-spec"]),
    *collect_data_files("jsonschema_specifications", excludes=["tests"]),
]
# The server uses none of these, and most would bring a native library with them.
UNUSED_MODULES = [
    *("readline", "curses", "_curses", "sqlite3", "tkinter", "_bz2", "_lzma", "_zstd", "_uuid"),
    *("setuptools", "pkg_resources", "_distutils_hack", "pip", "cffi", "pydoc"),
]
# VS Code itself needs these libraries, so every system that runs it has them.
SYSTEM_LIBRARIES = ("libstdc++.", "libgcc_s.")

analysis = Analysis(
    [str(Path(SPECPATH, "entry_point.py"))],
    hiddenimports=HIDDEN_IMPORTS,
    datas=DATA,
    excludes=UNUSED_MODULES,
)
binaries = [entry for entry in analysis.binaries if not entry[0].startswith(SYSTEM_LIBRARIES)]
sources = [source for _, source, _ in (*analysis.pure, *analysis.datas, *binaries) if source]
libraries = [source for _, source, kind in binaries if kind == "BINARY"]
Path(workpath, "LICENSES.txt").write_text(licences_of(sources, libraries), encoding="utf-8")

program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="configlens")
COLLECT(program, binaries, analysis.datas, name="configlens")
