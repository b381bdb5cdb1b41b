"""Searches the text of a project's Python files, which needs no parser.

All frameworks share one search, so that each file is read only once.
"""

import glob
import os
import re

from configlens.engine.cache import Cache
from configlens.python.project_folders import (
    folders_in_repository,
    is_project_folder,
    repository_root,
)

# A settings class nearly always has one of these in its name, so one pass finds its subclasses too.
_USUAL_WORDS = "Setting|Conf|Env|Secret|Option"
# Each starts with fixed text, which makes a search many times faster.
_SETTINGS_SIGNS = (
    r"Settings(?:ConfigDict|(?<=BaseSettings))",
    r"env_(?:file|prefix)[\"']?[ \t]*[=:]",
)
_HYDRA_SIGNS = (
    r"hydra(?:\.main|\.initialize|\.core|\.plugins|\.experimental|_runner|_zen| import )",
    "config_name",
)
_DIRECT_USES = (
    r"(?:getenv|environ(?:\.get|\.setdefault|\.pop)?)[(\[]\s*[\"']\w+",
    r"load_dotenv\(",
)
_WORD = re.compile(r"\w+")
_TEST_FILE = re.compile(r"(?:^|/)(?:tests?/|conftest\.py$|test_[^/]*$)|_test\.py$")
_LEVELS_BELOW = 3

# A folder, and a glob below it for the Python files to search.
Area = tuple[str, str]


def areas_around(cache: Cache, folder: str, *, for_env_file: bool = False) -> tuple[Area, ...]:
    """Return where to look for the source that may read a file in `folder`."""

    def compute() -> tuple[Area, ...]:
        root, above = repository_root(cache, folder), folders_in_repository(cache, folder)
        # Every YAML and JSON file comes here, so only a Python project is searched whole for one.
        if root and (for_env_file or any(_holds_python(cache, at) for at in above)):
            return ((root, os.path.join("**", "*.py")),)
        near = [
            (start, os.path.join(*["*"] * depth, "*.py"))
            for height, start in enumerate(above[:2])
            for depth in range(_LEVELS_BELOW - height)
        ]
        return (*near, *((start, "*.py") for start in above[2:]))

    return cache.get_stable(("python areas", folder, for_env_file), compute)


def areas_for_hydra(cache: Cache, folder: str) -> tuple[Area, ...]:
    """Return the areas around a folder. An application that lives among tests is searched too."""
    above = folders_in_repository(cache, folder)
    tests = [index for index, at in enumerate(above) if os.path.basename(at) in ("test", "tests")]
    return (*areas_around(cache, folder), *((at, "*.py") for at in above[: max(tests, default=0)]))


def files_using_settings(cache: Cache, areas: tuple[Area, ...]) -> list[str]:
    """Return the files that mention `BaseSettings` or one of its options."""
    return _files_with(cache, areas, ("Settings", "env_"))


def files_using_hydra(cache: Cache, areas: tuple[Area, ...]) -> list[str]:
    """Return the files that may start Hydra, or give it configs."""
    return _files_with(cache, areas, ("hydra", "config_name"))


def files_extending(cache: Cache, areas: tuple[Area, ...], bases: set[str]) -> list[str]:
    """Return the files in which a class has a base with one of these names."""
    unusual = "|".join(sorted(base for base in bases if not re.search(_USUAL_WORDS, base)))
    found = (
        file
        for regexes in (_SIGNS, *([(_header(unusual),)] if unusual else []))
        for file, texts in _search(cache, areas, regexes).items()
        if any(not bases.isdisjoint(_WORD.findall(text.partition("(")[2])) for text in texts)
    )
    return list(dict.fromkeys(found))


def variables_in_code(cache: Cache, folder: str) -> frozenset[str]:
    """Return the variables that the source around a folder names itself, as `os.getenv` does."""
    return frozenset(_WORD.findall(text)[-1] for text in _direct_uses(cache, folder))


def loads_env_files(cache: Cache, folder: str) -> bool:
    """Say whether the source around a folder puts an env file into its own environment."""
    return "load_dotenv(" in _direct_uses(cache, folder)


def _direct_uses(cache: Cache, folder: str) -> frozenset[str]:
    areas = areas_around(cache, folder, for_env_file=True)

    def compute() -> frozenset[str]:
        return frozenset().union(*_search(cache, areas, _DIRECT_USES).values())

    return cache.get_stable(("direct uses of variables", areas), compute)


def _holds_python(cache: Cache, folder: str) -> bool:
    pattern = os.path.join(glob.escape(folder), "*.py")
    return is_project_folder(cache, folder) or bool(cache.glob(pattern))


def _files_with(cache: Cache, areas: tuple[Area, ...], starts: tuple[str, ...]) -> list[str]:
    def compute() -> list[str]:
        found = _search(cache, areas, _SIGNS).items()
        return [file for file, texts in found if any(text.startswith(starts) for text in texts)]

    return cache.get_stable(("python files", areas, starts), compute)


def _header(words: str) -> str:
    """Return a regex for the first line of a class that has one of the words among its bases."""
    return rf"class[ \t]+\w+[^(:\n]{{0,80}}\([^)]{{0,400}}?(?:{words})[^)]{{0,400}}\)"


_SIGNS = (*_SETTINGS_SIGNS, *_HYDRA_SIGNS, _header(_USUAL_WORDS))


def _search(
    cache: Cache, areas: tuple[Area, ...], regexes: tuple[str, ...]
) -> dict[str, tuple[str, ...]]:
    """Return the matches in each file, except in tests, which read files of their own."""
    return {
        file: matches
        for folder, pattern in areas
        for file, matches in cache.search(os.path.join(glob.escape(folder), pattern), regexes)
        if not _TEST_FILE.search(file[len(folder) :].replace(os.sep, "/"))
    }
