"""Decides which folder is the workspace of a path that is named together with `--untrusted`."""

import os

from configlens.core import file_names
from configlens.engine.cache import Cache
from configlens.engine.env_files import folders_above
from configlens.project.project_file import PROJECT_FILES, project_at
from configlens.project.system_host.boundary import Boundary
from configlens.project.system_host.confined import ConfinedHost
from configlens.project.system_host.disk import DiskHost


def root_of(path: str) -> str:
    """Return the workspace for a named file or folder.

    If a link leads the path out of the current folder, the result does not contain that path.
    """
    path = file_names.absolute(path)
    steps = _steps_from_current_folder(path)
    if not steps:
        return path if os.path.isdir(path) else os.path.dirname(path)
    current = steps[0]
    if path == current or not Boundary([current]).contains(path) or not os.path.isdir(path):
        return current
    is_checkout = _has_git(path) and not os.path.islink(path)
    if not is_checkout and _is_project(current):
        return current
    # In `checkout/conf`, the checkout may have made `conf` a link to one of its neighbours.
    return path if Boundary([steps[1]]).contains(path) else steps[1]


def leads_outside(path: str) -> bool:
    """Say whether a named path is withheld, as a link leads it out of its own workspace."""
    return not Boundary([root_of(path)]).contains(file_names.absolute(path))


def _steps_from_current_folder(path: str) -> list[str]:
    """Return the paths from the current folder down to `path`, or none if it is not inside.

    The current folder is recognised by any of its names, as a shell's `$PWD` may contain links.
    """
    steps = [*reversed(folders_above(path)), path]
    current = Boundary([file_names.absolute(os.curdir)])
    for index, step in enumerate(steps):
        if current.contains(os.path.realpath(step)):
            return steps[index:] if os.path.isdir(step) else []
    return []


def _has_git(folder: str) -> bool:
    return os.path.lexists(os.path.join(folder, ".git"))


def _is_project(folder: str) -> bool:
    own_file, pyproject = (os.path.join(folder, name) for name in PROJECT_FILES)
    if _has_git(folder) or os.path.lexists(own_file):
        return True
    return project_at(Cache(ConfinedHost(DiskHost({}), [folder])), pyproject) is not None
