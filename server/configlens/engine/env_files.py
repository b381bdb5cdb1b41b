"""Finds a config's env files, and reads their variables."""

import os
from collections.abc import Mapping

from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.resolution.variables import HIDDEN_VARIABLES, Variables, collect_variables
from configlens.syntax import formats


def variables_from(cache: Cache, files: tuple[str, ...], process_env: bool) -> Variables:
    """Read the files as python-dotenv does. With `process_env`, the process's variables win."""

    def compute(earlier: Variables | None) -> Variables:
        parsed = [found for file in files if (found := parsed_file(cache, file, formats.DOTENV))]
        outer = outer_variables(cache, files, process_env)
        return collect_variables(parsed, outer, files, earlier=earlier)

    return cache.get(("variables", files, process_env), compute)


def outer_variables(cache: Cache, files: tuple[str, ...], process_env: bool) -> Mapping[str, str]:
    """Return the variables that come from somewhere other than the readable env files."""
    if [file for file in files if cache.withholds(file)]:
        return HIDDEN_VARIABLES
    return cache.environ if process_env else {}


def nearest_env_file(
    cache: Cache, file: str, roots: tuple[str, ...], name: str = ".env"
) -> tuple[str, ...]:
    """Return the nearest env file of a name, or where it would be if there is none.

    The search ends at one of `roots` or at the top of a repository. For a file outside both,
    only its own folder is searched, because a `.env` far above it is probably unrelated.
    """
    if not os.path.isabs(file):
        return (os.path.join(roots[0], name),) if roots else ()
    folders: list[str] = []
    for folder in folders_above(file):
        folders.append(folder)
        if folder in roots or cache.exists(os.path.join(folder, ".git")):
            break
    else:
        del folders[1:]
    candidates = [os.path.join(folder, name) for folder in folders]
    return (next((path for path in candidates if cache.is_file(path)), candidates[0]),)


def folders_above(file: str) -> list[str]:
    """Return the file's folder and all its ancestors, nearest first."""
    folders = [os.path.dirname(file)]
    while (parent := os.path.dirname(folders[-1])) != folders[-1]:
        folders.append(parent)
    return folders
