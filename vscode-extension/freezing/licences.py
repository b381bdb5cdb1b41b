"""Gathers the licences of everything in the self-contained server into one text."""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_SHARED_DEBIAN_LICENCE = re.compile(r"/usr/share/common-licenses/[\w.-]*\w")
_RULE = "=" * 80


def licences_of(sources: Iterable[str], libraries: Iterable[str]) -> str:
    """Return the licences for these bundled files, of which `libraries` are native libraries."""
    bundled = set(map(os.path.realpath, sources))
    unclaimed = set(map(os.path.realpath, libraries))
    sections = {f"Python {platform.python_version()}": _python_licence()}
    for package in sorted(distributions(), key=lambda package: package.name.lower()):
        files = {os.path.realpath(file.locate()) for file in package.files or ()}
        # PyInstaller's launcher is part of every program that it builds.
        if files & bundled or package.name.lower() == "pyinstaller":
            sections[f"{package.name} {package.version}"] = _package_licence(package, bundled)
            unclaimed -= files
    for library in map(Path, sorted(unclaimed)):
        if "python" not in library.name.lower():
            sections[library.name] = "\n".join(_debian_licences(library)) or _unknown(library)
    return "\n".join(f"{_RULE}\n{title}\n{_RULE}\n\n{text}\n" for title, text in sections.items())


def _python_licence() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (file := Path(folder, "LICENSE.txt")).is_file():
            return _read(file)
    raise SystemExit("This Python has no LICENSE.txt, so it cannot be bundled.")


def _package_licence(package: Distribution, bundled: set[str]) -> str:
    """Return a package's own licences, and those of the data that is bundled from it."""
    texts = [
        _read(Path(file.locate()))
        for file in package.files or ()
        if _LICENCE_FILE.match(file.name) or "licenses" in file.parts
        if file.parts[0].endswith(".dist-info") or os.path.realpath(file.locate()) in bundled
    ]
    declared = package.metadata.get("License-Expression") or package.metadata.get("License")
    if not texts and not declared:
        raise SystemExit(f"{package.name} states no licence, so it cannot be bundled.")
    return "\n".join(texts) or f"The package has no licence file, and declares: {declared}"


def _debian_licences(library: Path) -> Iterator[str]:
    """Yield the copyright file of the library's Debian package, and the texts that it refers to."""
    if not shutil.which("dpkg-query"):
        return
    # The package may list the file under /lib, which is a link to /usr/lib.
    command = ["dpkg-query", "--search", f"*{str(library).removeprefix('/usr')}"]
    owner = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    if (file := Path("/usr/share/doc", owner.partition(":")[0], "copyright")).is_file():
        yield (text := _read(file))
        shared = map(Path, sorted(set(_SHARED_DEBIAN_LICENCE.findall(text))))
        yield from map(_read, filter(Path.is_file, shared))


def _unknown(library: Path) -> str:
    print(f"Found no separate licence for {library.name}. Check it before you share this build.")
    return (
        "This library came with the Python that built the server. See Python's licence above, and\n"
        "https://docs.python.org/3/license.html for the software that Python incorporates."
    )


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace")
