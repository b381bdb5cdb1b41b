"""Lists folders, remembers unchanged listings, and knows which folders a search should skip."""

import os
import stat
import time
from collections.abc import Callable, Container
from typing import Any, NamedTuple, TypeVar, cast

from configlens.core import limits

T = TypeVar("T")

# These folders belong to tools, and never hold a project's own configs.
SKIPPED_FOLDERS = frozenset({".git", ".hg", ".svn", "node_modules", "__pycache__"})
# Some file systems record times in steps this coarse, so a recent change can be followed by another
# that leaves the same time.
_CLOCK_STEP_SECONDS = 2.5


def is_virtual_environment(names: Container[str]) -> bool:
    """Return whether a folder that holds these names is a Python or conda environment."""
    return "pyvenv.cfg" in names or "conda-meta" in names


def signature_of(status: os.stat_result) -> tuple[int, ...]:
    """Return a value that changes with a file's contents, or with the names in a folder."""
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def is_settled(status: os.stat_result) -> bool:
    """Return whether the last change is so old that the next one will change the signature."""
    return abs(time.time() - status.st_mtime) > _CLOCK_STEP_SECONDS


class Entry(NamedTuple):
    """The type of one name in a folder. A link does not count as a folder."""

    is_folder: bool
    is_link: bool


class FolderReader:
    """Reads folders and small files, and reads each again only when its signature has changed."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[object, Any]] = {}

    def listing(self, folder: str) -> dict[str, Entry]:
        """Return the entries of a folder by name. A folder that cannot be read has none."""
        return self._read(folder, stat.S_IFDIR, _scan) or {}

    def text(self, file: str) -> str:
        """Return the text of a regular file. A link, or any other kind of file, counts as empty."""
        return self._read(file, stat.S_IFREG, _read_text) or ""

    def retain(self, paths: Container[str]) -> None:
        """Forget everything but these paths."""
        self._known = {path: known for path, known in self._known.items() if path in paths}

    def _read(self, path: str, file_type: int, read: Callable[[str], T]) -> T | None:
        try:
            status = os.lstat(path)
            if stat.S_IFMT(status.st_mode) != file_type:
                return None
            signature = signature_of(status)
            known = self._known.get(path)
            if known is None or known[0] != signature:
                known = self._known[path] = signature if is_settled(status) else None, read(path)
        except (OSError, ValueError):
            return None
        return cast(T, known[1])


def _scan(folder: str) -> dict[str, Entry]:
    with os.scandir(folder) as entries:
        return {entry.name: _type_of(entry) for entry in entries}


def _type_of(entry: os.DirEntry[str]) -> Entry:
    is_folder = entry.is_dir(follow_symlinks=False)
    # On Windows, a junction is a link that looks like a folder.
    if is_folder and os.name == "nt" and getattr(os.lstat(entry), "st_reparse_tag", None):
        return Entry(is_folder=False, is_link=True)
    return Entry(is_folder, entry.is_symlink())


def _read_text(file: str) -> str:
    with open(file, "rb") as stream:
        return stream.read(limits.FILE_BYTES).decode("utf-8-sig", "surrogateescape")
