"""Lists the files in a folder that `configlens check` should consider."""

import os
import shutil
import subprocess
from collections.abc import Iterator

from configlens.project.system_host.folders import SKIPPED_FOLDERS, is_virtual_environment
from configlens.syntax.formats import format_of, has_env_file_name

# Git sets some of these for its hooks. They describe the folder that the hook started in, and would
# make git misread any other. `git rev-parse --local-env-vars` lists them, along with settings.
_REPOSITORY_VARIABLES = frozenset(
    {"GIT_DIR", "GIT_COMMON_DIR", "GIT_WORK_TREE", "GIT_IMPLICIT_WORK_TREE", "GIT_INDEX_FILE"}
    | {"GIT_OBJECT_DIRECTORY", "GIT_ALTERNATE_OBJECT_DIRECTORIES", "GIT_GRAFT_FILE"}
    | {"GIT_SHALLOW_FILE", "GIT_PREFIX", "GIT_INTERNAL_SUPER_PREFIX", "GIT_CONFIG"}
)
# A repository can name a program as its `core.fsmonitor`, which listing files would run.
_LIST = "-c core.fsmonitor= ls-files -z --others --exclude-standard"
_LIST_FILES, _LIST_IGNORED = f"{_LIST} --cached", f"{_LIST} --ignored --directory"


def files_in(folder: str) -> list[str]:
    """Return the sorted, absolute paths of the files that may be configs or project files.

    Files that git ignores are left out, unless `folder` itself is ignored.
    """
    files = _from_git(folder) or _walk(folder)
    return sorted(set(filter(format_of, files)))


def ignored_env_files_in(folder: str) -> list[str]:
    """Return the env files that git ignores, except those in folders that it ignores."""
    return sorted(filter(has_env_file_name, _from_git(folder, _LIST_IGNORED)))


def _find_git() -> str | None:
    """Find git on the PATH. Windows would look first in the working folder, which is a project."""
    name = "git.exe" if os.name == "nt" else "git"
    programs = (
        os.path.join(folder, name) for folder in os.get_exec_path() if os.path.isabs(folder)
    )
    return next((program for program in programs if shutil.which(program)), None)


def _from_git(folder: str, command: str = _LIST_FILES) -> list[str]:
    env = {name: value for name, value in os.environ.items() if name not in _REPOSITORY_VARIABLES}
    if (git := _find_git()) is None:
        return []
    try:
        process = subprocess.run(
            [git, *command.split()], cwd=folder, env=env, capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        return []
    # A name that ends in a slash is a folder.
    names = os.fsdecode(process.stdout).split("\0")
    return [
        os.path.normpath(os.path.join(folder, name))
        for name in names
        if name and not name.endswith("/")
    ]


def _walk(top: str) -> Iterator[str]:
    for folder, subfolders, names in os.walk(top):
        if folder != top and is_virtual_environment([*names, *subfolders]):
            subfolders.clear()
            continue
        subfolders[:] = [name for name in subfolders if name not in SKIPPED_FOLDERS]
        yield from (os.path.join(folder, name) for name in names)
