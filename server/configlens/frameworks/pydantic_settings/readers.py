"""Decides which settings classes read a file, and which other files they read with it."""

import glob
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from configlens.core.file_names import is_inside
from configlens.engine.cache import Cache
from configlens.engine.env_templates import is_template, is_template_for, template_beside
from configlens.frameworks.pydantic_settings.catalogue import SettingsClass
from configlens.frameworks.pydantic_settings.guessing import may_be_file_of, variables_read
from configlens.frameworks.pydantic_settings.sources import Standard
from configlens.python.project_folders import (
    folders_in_repository,
)
from configlens.syntax import formats


class Link(Enum):
    """How it is known that a class gets the variables of its env files."""

    # The class names the files, and nothing suggests that it may read others instead.
    SURE = auto()
    # The class may read them: their names are computed, or one is a template.
    LIKELY = auto()
    # The class names no file, so the variables can reach it only through its environment.
    INDIRECT = auto()


class Scrutiny(Enum):
    """How much is reported about a file, by how plausible it is that the class gets its values."""

    FULL = auto()
    # The file may well be for something else, so only values and typos are reported, as warnings.
    WARNINGS = auto()
    # Other classes account for the variables. This one only describes them and marks secrets.
    NONE = auto()


@dataclass(frozen=True, slots=True)
class Reader:
    """A class, with the env files that it is taken to read. Later files win."""

    settings_class: SettingsClass
    env_files: tuple[str, ...]
    link: Link
    scrutiny: Scrutiny = Scrutiny.FULL
    # Another class extends it, and it is not seen to be made itself.
    is_base: bool = False
    # It is the type of another class's field, and gets values from that class.
    is_nested: bool = False


def readers_of(cache: Cache, file: str, classes: Sequence[SettingsClass]) -> list[Reader]:
    """Return the classes that read an env file or a data file."""
    is_env_file = formats.format_to_read(file).is_env_file or any(
        file in files for found in classes for files in found.sources.env_file_lists
    )
    if is_env_file:
        readers = (_env_file_reader(cache, file, found) for found in classes)
    else:
        readers = (default_reader(cache, found) for found in classes if _names(found, file))
    return without_bases(cache, filter(None, readers), classes)


def without_bases(
    cache: Cache, readers: Iterable[Reader], classes: Sequence[SettingsClass]
) -> list[Reader]:
    """Leave out each class whose subclass is a reader too, unless it is made itself as well."""
    listed = list(readers)
    made = {reader.settings_class.name for reader in listed if reader.settings_class.is_made}
    covered = {base for reader in listed for base in reader.settings_class.bases} - made
    extended = {base for found in classes for base in found.bases} - made
    kept = [
        replace(reader, is_base=reader.settings_class.name in extended)
        for reader in listed
        if reader.settings_class.name not in covered
    ]
    return [_beside_others(cache, reader, kept) for reader in kept]


def default_reader(cache: Cache, settings_class: SettingsClass) -> Reader:
    """Return a class with the env files that it reads when nobody chooses an environment."""
    lists = _named_lists(cache, settings_class)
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
            if formats.has_env_file_name(file) and may_be_file_of(cache, file, settings_class)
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
    lists = _named_lists(cache, settings_class)
    for files in lists:
        is_outranked = settings_class.sources.is_folder_in_doubt and files is not lists[0]
        scrutiny = Scrutiny.WARNINGS if is_outranked else Scrutiny.FULL
        if is_outranked and not variables_read(cache, [file], settings_class):
            continue
        if file in files:
            return Reader(settings_class, files, _link_to_named(settings_class), scrutiny)
        if any(is_template_for(file, named) for named in files):
            # No other file may hide the template's values, so it comes last.
            others = tuple(named for named in files if not is_template_for(file, named))
            return Reader(settings_class, (*others, file), Link.LIKELY, scrutiny)
    if not (_guesses(cache, settings_class) and may_be_file_of(cache, file, settings_class)):
        return None
    base = os.path.join(os.path.dirname(file), ".env")
    files = (file,) if file == base or is_template_for(file, base) else (base, file)
    is_on_the_way = is_inside(settings_class.file, os.path.dirname(file))
    scrutiny = Scrutiny.FULL if is_on_the_way else Scrutiny.WARNINGS
    return Reader(settings_class, files, _link_to_guessed(settings_class), scrutiny)


def _named_lists(cache: Cache, settings_class: SettingsClass) -> Sequence[tuple[str, ...]]:
    """Return the lists of env files. Of several folders, the one that sets the most comes first."""
    sources = settings_class.sources
    if not sources.is_folder_in_doubt:
        return sources.env_file_lists
    return sorted(
        sources.env_file_lists,
        key=lambda files: -len(variables_read(cache, with_templates(cache, files), settings_class)),
    )


def _beside_others(cache: Cache, reader: Reader, readers: Sequence[Reader]) -> Reader:
    """Record what the other classes of the same files mean for this one."""
    others = [other for other in readers if other is not reader]
    is_nested = any(_fills(cache, other, reader.settings_class) for other in others)
    reader = replace(reader, is_nested=is_nested)
    is_bystander = reader.link is Link.INDIRECT and _shares_by_chance(cache, reader, others)
    return replace(reader, scrutiny=Scrutiny.NONE) if is_bystander else reader


def _shares_by_chance(cache: Cache, reader: Reader, others: Sequence[Reader]) -> bool:
    """Say whether the variables that a class could read are there for the other classes."""
    own = reader.settings_class
    if reader.is_nested and not own.naming.prefix:
        return True
    shared = variables_read(cache, reader.env_files, own)
    naming_it = [
        other.settings_class
        for other in others
        if other.link is not Link.INDIRECT and not other.settings_class.is_alternative_to(own)
    ]
    return bool(naming_it) and all(any(c.naming.targets_of(n) for c in naming_it) for n in shared)


def _fills(cache: Cache, outer: Reader, inner: SettingsClass) -> bool:
    """Say whether a variable such as `DB__HOST` sets a field whose type is the inner class."""
    naming = outer.settings_class.naming
    if not any(model.location == inner.model.location for model in naming.models.by_key.values()):
        return False
    names = variables_read(cache, outer.env_files, outer.settings_class)
    targets = (target for name in names for target in naming.targets_of(name))
    models = (naming.sole_model(target.outermost.type) for target in targets)
    return any(model and model.location == inner.model.location for model in models)


def _link_to_named(settings_class: SettingsClass) -> Link:
    sources, model = settings_class.sources, settings_class.model
    has_choice = sources.has_computed_env_file or len(sources.env_file_lists) > 1
    has_choice |= sources.is_folder_in_doubt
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
