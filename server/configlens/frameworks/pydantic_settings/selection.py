"""Chooses the classes that a plan is evaluated with: the one that is named, or those found."""

import os
from collections.abc import Sequence
from dataclasses import replace

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import escape_controls
from configlens.core.spans import span_in, start_of_file
from configlens.engine.cache import Cache
from configlens.engine.merged_files import MergeRequest
from configlens.engine.pipeline import schema_findings
from configlens.engine.settings import ConfigPlans, Plan, SchemaPointer, Settings
from configlens.frameworks.pydantic_settings.catalogue import (
    SettingsClass,
    class_named,
    classes_defined_in,
    settings_classes,
)
from configlens.frameworks.pydantic_settings.readers import (
    Link,
    Reader,
    Scrutiny,
    default_reader,
    guessed_environments,
    readers_of,
    with_templates,
    without_bases,
)
from configlens.python.schemas import python_name_of, schema_of
from configlens.python.source_search import areas_around
from configlens.schema.documents import PythonName
from configlens.syntax import formats


def detected_readers(cache: Cache, file: str, settings: Settings) -> list[Reader]:
    """Return the classes of the project that read a file."""
    is_env_file = formats.has_env_file_name(file)
    areas = areas_around(cache, os.path.dirname(file), for_env_file=is_env_file)
    return readers_of(cache, file, settings_classes(cache, areas, settings.python_path or ()))


def named_class(cache: Cache, settings: Settings) -> SettingsClass | None:
    """Return the settings class that the user names as the schema, if it is one."""
    name = python_name_of(cache, settings)
    return _class_named(cache, name, settings) if name else None


def plans_of_classes(cache: Cache, python_file: str, settings: Settings) -> ConfigPlans:
    """Return a plan for the file's classes, and one for each `.env.NAME` that they may read."""
    classes = _defined_in(cache, python_file, settings)
    names = {name: None for found in classes for name in guessed_environments(cache, found) if name}
    guessed = (Plan((python_file,), name, settings, is_guessed=True) for name in names)
    return Plan((python_file,), settings=settings), *guessed


def readers_for(request: MergeRequest) -> tuple[list[Reader], list[Finding]]:
    """Return the classes to evaluate with their env files, and any finding about naming them."""
    cache, settings, layers = request.cache, request.settings, request.plan.layers
    named = named_class(cache, settings)
    format = formats.format_to_read(layers[0])
    if format is formats.PYTHON:
        unnamed = [] if settings.schema else _defined_in(cache, layers[0], settings)
        classes = [named] if named else unnamed
        readers = without_bases(cache, (_in_environment(request, found) for found in classes), ())
        if not readers:
            return [], _no_class_findings(request)
    elif named:
        readers = [_reader_of_layers(cache, named, layers)]
    else:
        readers = detected_readers(cache, layers[0], settings)
        if format.is_env_file and len(layers) > 1:
            readers = [replace(reader, env_files=layers) for reader in readers]
    if settings.env_files and not format.is_env_file:
        readers = [replace(reader, env_files=settings.env_files) for reader in readers]
    elif request.options.falls_back_on_templates:
        readers = [replace(r, env_files=with_templates(cache, r.env_files)) for r in readers]
    return readers, []


def _class_named(cache: Cache, name: PythonName, settings: Settings) -> SettingsClass | None:
    # A class that is named is read without a search of the project, so nothing waits for one.
    return class_named(cache, name, (), settings.python_path or ())


def _defined_in(cache: Cache, file: str, settings: Settings) -> list[SettingsClass]:
    names = classes_defined_in(cache, file, settings.python_path or ())
    found = (_class_named(cache, PythonName(*os.path.split(file), n), settings) for n in names)
    return list(filter(None, found))


def _in_environment(request: MergeRequest, settings_class: SettingsClass) -> Reader:
    reader = default_reader(request.cache, settings_class)
    environments = guessed_environments(request.cache, settings_class)
    chosen = environments.get(request.plan.environment) if request.plan.is_guessed else None
    return replace(reader, env_files=chosen or reader.env_files)


def _reader_of_layers(cache: Cache, named: SettingsClass, layers: Sequence[str]) -> Reader:
    """Return a class that the user names for these files, which it need not name itself."""
    found = next(iter(readers_of(cache, layers[0], [named])), None)
    if found and len(layers) == 1:
        return replace(found, scrutiny=Scrutiny.FULL)
    if not formats.format_to_read(layers[0]).is_env_file:
        return found or default_reader(cache, named)
    has_files = named.sources.env_file_lists or named.sources.has_computed_env_file
    link = found.link if found else Link.LIKELY if has_files else Link.INDIRECT
    return Reader(named, tuple(layers), link)


def _no_class_findings(request: MergeRequest) -> list[Finding]:
    file, pointer = request.plan.layers[0], request.settings.schema
    text = request.cache.read(file)
    start = span_in(text, 0, 0) if text else start_of_file(file)
    schema = schema_of(request.cache, request.settings)
    if schema and schema.root is None:
        found = schema_findings(schema, pointer or SchemaPointer(file), start)
        return [replace(finding, severity=Severity.ERROR) for finding in found]
    name = escape_controls(os.path.basename(pointer.location if pointer else file))
    message = f"{name} is not a settings class" if pointer else f"{name} has no settings class"
    help = "name a subclass of BaseSettings, or name a config file and give the type as --schema"
    return [Finding(Code.SCHEMA, message, start, help=help)]
