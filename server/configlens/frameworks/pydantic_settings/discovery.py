"""Finds the Python files that may define a settings class, by their text and without a parser."""

import glob
import os
import re

from configlens.engine.cache import Cache
from configlens.python.project_folders import (
    folders_in_repository,
    is_project_folder,
    repository_root,
)

# Each starts with fixed text, which makes a search many times faster.
_SIGNS = (r"Settings(?:ConfigDict|(?<=BaseSettings))", r"env_(?:file|prefix)[\"']?[ \t]*[=:]")
# A settings class nearly always has one of these in its name, so one pass finds its subclasses too.
_USUAL_WORDS = "Setting|Conf|Env|Secret|Option"
_WORD = re.compile(r"\w+")
_TEST_FILE = re.compile(r"(?:^|/)(?:tests?/|conftest\.py$|test_[^/]*$)|_test\.py$")
_LEVELS_BELOW = 3

# A folder, and a glob below it for the Python files to search.
Area = tuple[str, str]


def areas_around(cache: Cache, folder: str, *, for_env_file: bool) -> tuple[Area, ...]:
    """Return where to look for the classes that may read a file in `folder`."""

    def compute() -> tuple[Area, ...]:
        root, above = repository_root(cache, folder), folders_in_repository(cache, folder)
        # Every YAML and JSON file comes here, so only a Python project is searched whole for one.
        if root and (for_env_file or any(is_project_folder(cache, at) for at in above)):
            return ((root, os.path.join("**", "*.py")),)
        return tuple(
            (start, os.path.join(*["*"] * depth, "*.py"))
            for height, start in enumerate(above[:2])
            for depth in range(_LEVELS_BELOW - height)
        )

    return cache.get_stable(("python areas", folder, for_env_file), compute)


def files_with_signs(cache: Cache, areas: tuple[Area, ...]) -> list[str]:
    """Return the files that mention `BaseSettings` or one of its options."""
    found = _search(cache, areas, (*_SIGNS, _header(_USUAL_WORDS)))
    return [file for file, texts in found.items() if not texts[0].startswith("class")]


def files_extending(cache: Cache, areas: tuple[Area, ...], bases: set[str]) -> list[str]:
    """Return the files in which a class has a base with one of these names."""
    unusual = "|".join(sorted(base for base in bases if not re.search(_USUAL_WORDS, base)))
    searches = [(*_SIGNS, _header(_USUAL_WORDS)), *([(_header(unusual),)] if unusual else [])]
    found = (
        file
        for regexes in searches
        for file, texts in _search(cache, areas, regexes).items()
        if any(not bases.isdisjoint(_WORD.findall(text.partition("(")[2])) for text in texts)
    )
    return list(dict.fromkeys(found))


def _header(words: str) -> str:
    """Return a regex for the first line of a class that has one of the words among its bases."""
    return rf"class[ \t]+\w+[^(:\n]{{0,80}}\([^)]{{0,400}}?(?:{words})[^)]{{0,400}}\)"


def _search(
    cache: Cache, areas: tuple[Area, ...], regexes: tuple[str, ...]
) -> dict[str, tuple[str, ...]]:
    """Return the matches in each file, except in tests, whose classes read files of their own."""
    return {
        file: matches
        for folder, pattern in areas
        for file, matches in cache.search(os.path.join(glob.escape(folder), pattern), regexes)
        if not _TEST_FILE.search(file[len(folder) :].replace(os.sep, "/"))
    }
