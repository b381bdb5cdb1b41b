"""The files in a folder that may be ours."""

import os
import subprocess
from collections.abc import Iterator

from configlens.project.project_file import is_project_file
from configlens.syntax.formats import format_of

_NEVER_OURS = frozenset({".git", ".hg", ".svn", "node_modules", "__pycache__"})
# A repository can name a program as its `core.fsmonitor`, which listing files would run.
_LIST_FILES = "git -c core.fsmonitor= ls-files -z --cached --others --exclude-standard"


def files_in(folder: str) -> list[str]:
    """Absolute and sorted, less what git ignores. A folder that is itself ignored is searched."""
    files = _known_to_git(folder) or _walk(folder)
    return sorted({each for each in files if format_of(each) or is_project_file(each)})


def _known_to_git(folder: str) -> list[str]:
    try:
        done = subprocess.run(_LIST_FILES.split(), cwd=folder, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return []
    names = os.fsdecode(done.stdout).split("\0")
    return [os.path.normpath(os.path.join(folder, name)) for name in names if name]


def _walk(top: str) -> Iterator[str]:
    for folder, inner, names in os.walk(top):
        if "pyvenv.cfg" in names and folder != top:
            inner.clear()
            continue
        inner[:] = [name for name in inner if name not in _NEVER_OURS]
        yield from (os.path.join(folder, name) for name in names)
