"""Decides which settings classes read a file, and which other files they read with it."""

import glob
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from configlens.engine.cache import Cache
from configlens.engine.env_templates import is_template, is_template_for, template_beside
from configlens.engine.inputs import parsed_file
from configlens.frameworks.pydantic_settings.catalogue import SettingsClass
from configlens.frameworks.pydantic_settings.sources import Standard
from configlens.python.project_folders import (
    folders_in_repository,
    is_inside,
    is_project_folder,
    working_folder,
)
from configlens.syntax import formats
from configlens.syntax.tree import Mapping

# A folder with one of these holds a program in another language, which has env files of its own.
_OTHER_PROJECTS = ("package.json", "go.mod", "Cargo.toml", "composer.json", "Gemfile")


class Link(Enum):
    """How it is known that a class gets the variables of its env files."""

    # The class names the files, and nothing suggests that it may read others instead.
    SURE = auto()
    # The class may read them: their names are computed, or one is a template.
    LIKELY = auto()
    # The class names no file, so the variables can reach it only through its environment.
    INDIRECT = auto()


@dataclass(frozen=True, slots=True)
class Reader:
    """A class, with the env files that it is taken to read. Later files win."""

    settings_class: SettingsClass
    env_files: tuple[str, ...]
    link: Link
    # Another class extends it, so it may never be made itself.
    is_base: bool = False


def readers_of(cache: Cache, file: str, classes: Sequence[SettingsClass]) -> list[Reader]:
    """Return the classes that read an env file or a data file."""
    is_env_file = formats.format_to_read(file).is_env_file or any(
        file in files for found in classes for files in found.sources.env_file_lists
    )
    if is_env_file:
        readers = (_env_file_reader(cache, file, found) for found in classes)
    else:
        readers = (default_reader(cache, found) for found in classes if _names(found, file))
    return without_bases(filter(None, readers), classes)


def without_bases(readers: Iterable[Reader], classes: Sequence[SettingsClass]) -> list[Reader]:
    """Leave out each class whose subclass is a reader too, as that checks the same fields."""
    listed = list(readers)
    covered = {base for reader in listed for base in reader.settings_class.bases}
    extended = {base for found in classes for base in found.bases}
    return [
        replace(reader, is_base=reader.settings_class.name in extended)
        for reader in listed
        if reader.settings_class.name not in covered
    ]


def default_reader(cache: Cache, settings_class: SettingsClass) -> Reader:
    """Return a class with the env files that it reads when nobody chooses an environment."""
    lists = settings_class.sources.env_file_lists
    if lists and _has_named_files(cache, settings_class):
        return Reader(settings_class, lists[0], _link_to_named(settings_class))
    base = guessed_environments(cache, settings_class).get("")
    return Reader(settings_class, base or next(iter(lists), ()), _link_to_guessed(settings_class))


def guessed_environments(cache: Cache, settings_class: SettingsClass) -> dict[str, tuple[str, ...]]:
    """Return the env files for `.env` and for each `.env.NAME`, by that name, where it guesses."""
    is_guessing = _guesses(cache, settings_class)
    above = folders_in_repository(cache, os.path.dirname(settings_class.file))
    for folder in above if is_guessing else ():
        base = os.path.join(folder, ".env")
        files = [
            file
            for file in cache.glob(glob.escape(base) + "*")
            if formats.has_env_file_name(file) and _shares_variables(cache, file, settings_class)
        ]
        overlays = (f for f in files if f.startswith(f"{base}.") and not is_template(f))
        if files:
            return {"": (base,)} | {file[len(base) + 1 :]: (base, file) for file in overlays}
    return {}


def with_templates(cache: Cache, files: tuple[str, ...]) -> tuple[str, ...]:
    """Put its template in the place of each env file that is missing."""
    return tuple(
        file if cache.is_file(file) else template_beside(cache, file) or file for file in files
    )


def _names(settings_class: SettingsClass, data_file: str) -> bool:
    sources = settings_class.sources
    return any(data_file in source.files for source in (*sources.data_files, *sources.unread))


def _env_file_reader(cache: Cache, file: str, settings_class: SettingsClass) -> Reader | None:
    if not settings_class.naming.is_known:
        return None
    for files in settings_class.sources.env_file_lists:
        if file in files:
            return Reader(settings_class, files, _link_to_named(settings_class))
        if any(is_template_for(file, named) for named in files):
            # No other file may hide the template's values, so it comes last.
            others = tuple(named for named in files if not is_template_for(file, named))
            return Reader(settings_class, (*others, file), Link.LIKELY)
    if not (_guesses(cache, settings_class) and _shares_variables(cache, file, settings_class)):
        return None
    base = os.path.join(os.path.dirname(file), ".env")
    is_whole = file == base or is_template_for(file, base)
    return Reader(
        settings_class, (file,) if is_whole else (base, file), _link_to_guessed(settings_class)
    )


def _link_to_named(settings_class: SettingsClass) -> Link:
    sources, model = settings_class.sources, settings_class.model
    has_choice = sources.has_computed_env_file or len(sources.env_file_lists) > 1
    is_in_doubt = has_choice or sources.has_own_parser or model.may_fill_fields
    return Link.LIKELY if is_in_doubt else Link.SURE


def _link_to_guessed(settings_class: SettingsClass) -> Link:
    sources = settings_class.sources
    return Link.LIKELY if sources.has_computed_env_file or sources.env_file_lists else Link.INDIRECT


def _has_named_files(cache: Cache, settings_class: SettingsClass) -> bool:
    named = (with_templates(cache, files) for files in settings_class.sources.env_file_lists)
    return any(cache.is_file(file) for files in named for file in files)


def _guesses(cache: Cache, settings_class: SettingsClass) -> bool:
    """Say whether the class may get its variables from files that it is not known to name."""
    sources = settings_class.sources
    reads_variables = Standard.PROCESS in sources.order or Standard.ENV_FILES in sources.order
    return reads_variables and (
        sources.has_computed_env_file or not _has_named_files(cache, settings_class)
    )


def _shares_variables(cache: Cache, file: str, settings_class: SettingsClass) -> bool:
    """Say whether a file is near enough to the class, and sets enough of its variables."""
    folder, home = os.path.dirname(file), working_folder(cache, settings_class.file)
    is_above = is_inside(settings_class.file, folder)
    is_in_project = is_inside(folder, home) if home else is_above
    if not is_above and not (
        is_in_project and _is_plain_folder(cache, folder, settings_class.file)
    ):
        return False
    names = list(_variable_names(cache, file))
    shared = sum(1 for name in names if settings_class.naming.targets_of(name))
    if is_above and is_in_project:
        # In an empty file, completion offers the first variable.
        return shared > 0 or not names
    return shared >= max(min(2, len(names), len(settings_class.model.fields)), 1)


def _is_plain_folder(cache: Cache, folder: str, class_file: str) -> bool:
    """Say whether no other project starts between the class's folders and this one."""
    between = (at for at in folders_in_repository(cache, folder) if not is_inside(class_file, at))
    return not any(
        is_project_folder(cache, at)
        or any(cache.is_file(os.path.join(at, name)) for name in _OTHER_PROJECTS)
        for at in between
    )


def _variable_names(cache: Cache, file: str) -> Iterator[str]:
    parsed = parsed_file(cache, file, formats.DOTENV)
    root = parsed.documents[0].root if parsed else None
    return iter(root.entries if isinstance(root, Mapping) else ())
