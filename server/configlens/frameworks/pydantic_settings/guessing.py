"""Tells whether an env file that a class does not name is near enough to be one of its files."""

import os
import re
from collections.abc import Iterable

from configlens.core.file_names import is_inside
from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.frameworks.pydantic_settings.catalogue import SettingsClass
from configlens.python.project_folders import (
    folders_in_repository,
    is_project_folder,
    working_folder,
)
from configlens.syntax import formats
from configlens.syntax.tree import Mapping

# A folder with one of these holds a program in another language, which has env files of its own.
_OTHER_PROJECTS = ("package.json", "go.mod", "Cargo.toml", "composer.json", "Gemfile")
# The env files in these folders may be wrong on purpose.
_TEST_FOLDERS = ("test", "tests", "fixtures", "testdata")
_SET_ASIDE = re.compile(r"[._-](?:bak|backup|old|orig|save|swp)\d*$|~$", re.IGNORECASE)


def may_be_file_of(cache: Cache, file: str, settings_class: SettingsClass) -> bool:
    """Say whether a file is near enough to the class, and sets enough of its variables."""
    if _SET_ASIDE.search(file):
        return False
    folder, home = os.path.dirname(file), working_folder(cache, settings_class.file)
    is_above = is_inside(settings_class.file, folder)
    is_in_project = is_inside(folder, home) if home else is_above
    if not is_above and not (
        is_in_project and _is_plain_folder(cache, folder, settings_class.file)
    ):
        return False
    names, shared = _names_in(cache, file), variables_read(cache, [file], settings_class)
    if is_above and is_in_project:
        # In an empty file, completion offers the first variable.
        return bool(shared) or not names
    return len(shared) >= max(min(2, len(names), len(settings_class.model.fields)), 1)


def variables_read(cache: Cache, files: Iterable[str], settings_class: SettingsClass) -> set[str]:
    """Return the variables of the files that a field of the class reads."""
    naming = settings_class.naming
    return {name for file in files for name in naming.read_among(_names_in(cache, file))}


def _is_plain_folder(cache: Cache, folder: str, class_file: str) -> bool:
    """Say whether no other project starts between the class's folders and this one."""
    between = (at for at in folders_in_repository(cache, folder) if not is_inside(class_file, at))
    return not any(
        is_project_folder(cache, at)
        or os.path.basename(at) in _TEST_FOLDERS
        or any(cache.is_file(os.path.join(at, name)) for name in _OTHER_PROJECTS)
        for at in between
    )


def _names_in(cache: Cache, file: str) -> list[tuple[str, str]]:
    """Return the file's variables, sorted, each after its name in lower case."""

    def compute(_: object) -> list[tuple[str, str]]:
        parsed = parsed_file(cache, file, formats.DOTENV)
        root = parsed.documents[0].root if parsed else None
        return sorted((n.lower(), n) for n in (root.entries if isinstance(root, Mapping) else ()))

    return cache.get(("sorted variable names", file), compute)
