"""Finds the folders that a Python file belongs to: its project's and its repository's."""

import os

from configlens.engine.cache import Cache
from configlens.engine.env_files import folders_above

_PROJECT_MARKERS = ("pyproject.toml", "configlens.toml", "setup.py", "requirements.txt", "Pipfile")
# With no repository, a marker further up than this probably belongs to something else.
_MOST_LEVELS = 6


def repository_root(cache: Cache, folder: str) -> str | None:
    """Return the top of the repository, or else the outermost project folder, around `folder`."""

    def compute() -> str | None:
        above = folders_above(os.path.join(folder, ""))
        in_git = (at for at in above if cache.exists(os.path.join(at, ".git")))
        marked = (at for at in reversed(above[:_MOST_LEVELS]) if is_project_folder(cache, at))
        return next(in_git, None) or next(marked, None)

    return cache.get_stable(("repository root", folder), compute)


def is_project_folder(cache: Cache, folder: str) -> bool:
    return any(cache.is_file(os.path.join(folder, name)) for name in _PROJECT_MARKERS)


def folders_in_repository(
    cache: Cache, folder: str, levels: int = _MOST_LEVELS // 2 + 1
) -> list[str]:
    """Return `folder` and those above it, nearest first, up to the top of its repository.

    Where nothing marks the top, the nearest `levels` are returned.
    """
    above = folders_above(os.path.join(folder, ""))
    root = repository_root(cache, folder)
    return above[: above.index(root) + 1] if root else above[:levels]


def working_folder(cache: Cache, file: str) -> str | None:
    """Return the folder in which a file's program is assumed to start, if anything marks one."""
    folder = os.path.dirname(file)
    above = folders_in_repository(cache, folder)
    projects = (at for at in above if cache.is_file(os.path.join(at, "pyproject.toml")))
    return next(projects, None) or repository_root(cache, folder)
