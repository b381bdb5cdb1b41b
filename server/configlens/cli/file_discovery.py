"""Lists the files in a folder that `configlens check` should consider."""

import os
import subprocess
from collections.abc import Iterator

from configlens.project.project_file import is_project_file
from configlens.syntax.formats import format_of

_SKIPPED_FOLDERS = frozenset({".git", ".hg", ".svn", "node_modules", "__pycache__"})
# A repository can name a program as its `core.fsmonitor`, which listing files would run.
_LIST_FILES = "git -c core.fsmonitor= ls-files -z --cached --others --exclude-standard"


def files_in(folder: str) -> list[str]:
    """Return the sorted, absolute paths of the project files and the files in a known format.

    Files that git ignores are left out, unless `folder` itself is ignored.
    """
    files = _known_to_git(folder) or _walk(folder)
    return sorted({file for file in files if format_of(file) or is_project_file(file)})


def _known_to_git(folder: str) -> list[str]:
    try:
        process = subprocess.run(_LIST_FILES.split(), cwd=folder, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return []
    names = os.fsdecode(process.stdout).split("\0")
    return [os.path.normpath(os.path.join(folder, name)) for name in names if name]


def _walk(top: str) -> Iterator[str]:
    for folder, subfolders, names in os.walk(top):
        if "pyvenv.cfg" in names and folder != top:
            subfolders.clear()
            continue
        subfolders[:] = [name for name in subfolders if name not in _SKIPPED_FOLDERS]
        yield from (os.path.join(folder, name) for name in names)
