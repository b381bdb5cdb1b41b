"""Works out where a project's imports are found: in its own folders, then in its environment."""

import glob
import os
from collections.abc import Iterator
from dataclasses import dataclass

from configlens.engine.cache import Cache
from configlens.python.project_folders import folders_in_repository

_ENVIRONMENT_FOLDERS = (".venv", "venv")
_ENVIRONMENT_VARIABLES = ("VIRTUAL_ENV", "CONDA_PREFIX")
_SITE_PACKAGES = (("lib", "python*", "site-packages"), ("Lib", "site-packages"))
_LIBRARY_FOLDERS = ("site-packages", "dist-packages")


@dataclass(frozen=True, slots=True)
class SearchPath:
    """The folders in which an absolute import is looked for, in order."""

    project: tuple[str, ...]
    installed: tuple[str, ...]


def search_path_for(cache: Cache, folder: str, python_path: tuple[str, ...]) -> SearchPath:
    """Return the search path of a program in `folder`. `python_path` is the user's setting."""

    def compute() -> SearchPath:
        above = folders_in_repository(cache, folder)
        # A package's own folder is rarely on the path, so the folders around it come first.
        ranked = sorted(above, key=lambda at: cache.is_file(os.path.join(at, "__init__.py")))
        sources = (os.path.join(at, "src") for at in above)
        project = dict.fromkeys((*ranked, *filter(cache.exists, sources)))
        return SearchPath(tuple(project), tuple(_installed(cache, above, python_path)))

    return cache.get_stable(("python search path", folder, python_path), compute)


def is_installed(file: str) -> bool:
    """Say whether a file belongs to an installed package, and not to the project."""
    return any(f"{os.sep}{name}{os.sep}" in file for name in _LIBRARY_FOLDERS)


def _installed(cache: Cache, above: list[str], python_path: tuple[str, ...]) -> Iterator[str]:
    has_environment = False
    for named in python_path:
        # The path of an interpreter stands for its environment, which is one or two folders up.
        parent = os.path.dirname(named)
        candidates = (os.path.dirname(parent), parent) if cache.is_file(named) else (named,)
        found = [folder for at in candidates for folder in _site_packages(cache, at)]
        has_environment |= bool(found)
        yield from found or [named]
    if has_environment:
        return
    beside = (os.path.join(at, name) for at in above for name in _ENVIRONMENT_FOLDERS)
    active = filter(None, map(cache.environ.get, _ENVIRONMENT_VARIABLES))
    environments = (_site_packages(cache, at) for at in (*beside, *active) if cache.exists(at))
    yield from next(filter(None, environments), ())


def _site_packages(cache: Cache, environment: str) -> list[str]:
    """Return an environment's package folder, and the folders that its `.pth` files add."""
    for steps in _SITE_PACKAGES:
        pattern = os.path.join(glob.escape(environment), *steps)
        # A glob lists only files, so the folder is found by a file that is in it or just below.
        files = cache.glob(os.path.join(pattern, "*")) or tuple(
            map(os.path.dirname, cache.glob(os.path.join(pattern, "*", "__init__.py")))
        )
        if files:
            folder = os.path.dirname(files[0])
            return [folder, *_editable_installs(cache, folder)]
    return []


def _editable_installs(cache: Cache, folder: str) -> Iterator[str]:
    for file in cache.glob(os.path.join(glob.escape(folder), "*.pth")):
        text = cache.read(file)
        for line in text.content.splitlines() if text else ():
            if line.strip() and not line.startswith(("#", "import ", "import\t")):
                yield os.path.normpath(os.path.join(folder, line.strip()))
