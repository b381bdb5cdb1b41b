"""Decides which Compose files belong together, and which are environments over the base file."""

import os
import re
from dataclasses import replace

from configlens.core.directives import DIRECTIVE
from configlens.engine.cache import Cache
from configlens.engine.env_templates import template_beside
from configlens.engine.inputs import parsed_file
from configlens.engine.settings import DEFAULT_ENVIRONMENT, ConfigPlans, Options, Plan, Settings
from configlens.frameworks.compose.detection import is_compose_file
from configlens.frameworks.compose.folders import (
    BASE_NAMES,
    OVERRIDE_NAMES,
    environment_name,
    files_with_compose_names,
    folders_in_repository,
)
from configlens.frameworks.compose.includers import files_included_from
from configlens.frameworks.compose.other_files import may_be_a_fragment
from configlens.frameworks.compose.overlays import is_overlay, needs_other_files
from configlens.frameworks.compose.variables import read_variables
from configlens.resolution.variables import Variables

_EXAMPLE = re.compile(r"(?<![a-z])(?:example|sample|template|dist)(?![a-z])")
_TURNED_OFF = re.compile(rf"#{DIRECTIVE}(?!.*framework=compose).*(?:dialect|framework)=")
_MOST_ENVIRONMENTS = 16


def config_of(cache: Cache, file: str, settings: Settings) -> ConfigPlans:
    """Return the project that has the file among its own, or else the file alone."""
    for index, folder in enumerate(folders_in_repository(cache, os.path.dirname(file))):
        # Only `COMPOSE_FILE` can make a file part of the project of a folder above it.
        if index == 0 or _listed_in_env_file(cache, folder, settings):
            config = _project_in(cache, folder, settings)
            if any(file in plan.layers for plan in config):
                return config
    return (Plan((file,), settings=settings, is_guessed=os.path.basename(file) not in BASE_NAMES),)


def default_env_file(cache: Cache, plan: Plan, options: Options) -> str:
    """Return the `.env` beside the first file, or its template. It need not exist.

    A fragment that has neither is added to a project above it, and so gets that one's variables.
    """

    def env_file_in(folder: str) -> str:
        file = os.path.join(folder, ".env")
        wants_template = options.falls_back_on_templates and not cache.is_file(file)
        return (template_beside(cache, file) if wants_template else None) or file

    own = env_file_in(os.path.dirname(plan.layers[0]))
    is_alone = len(plan.layers) == 1 and may_be_a_fragment(plan, options) and not cache.is_file(own)
    parsed = parsed_file(cache, plan.layers[0]) if is_alone else None
    if parsed and needs_other_files(cache, parsed):
        for folder in folders_in_repository(cache, os.path.dirname(own))[1:]:
            if any(cache.is_file(os.path.join(folder, name)) for name in BASE_NAMES):
                return env_file_in(folder)
    return own


def listed_files(cache: Cache, variables: Variables) -> list[str]:
    """Return the files that `COMPOSE_FILE` names in an env file."""
    listed, separator = (
        variables.from_files.get(f"COMPOSE_{name}") for name in ("FILE", "PATH_SEPARATOR")
    )
    if (
        listed is None
        or listed.span is None
        or not isinstance(listed.value, str)
        or "\0" in listed.value
    ):
        return []
    mark = separator.value if separator and isinstance(separator.value, str) else ""
    folder = os.path.dirname(listed.span.file)
    return [
        cache.path_from(folder, path) for path in listed.value.split(mark or os.pathsep) if path
    ]


def _listed_in_env_file(cache: Cache, folder: str, settings: Settings) -> tuple[str, ...]:
    env_files = (
        (os.path.join(folder, ".env"),) if settings.env_files is None else settings.env_files
    )

    def compute() -> tuple[str, ...]:
        texts = filter(None, map(cache.read, env_files))
        if not any("COMPOSE_FILE" in text.content for text in texts):
            return ()
        return tuple(
            listed_files(cache, read_variables(cache, env_files, settings.process_env is not False))
        )

    return cache.get_stable(("COMPOSE_FILE", env_files, settings.process_env), compute)


def _project_in(cache: Cache, folder: str, settings: Settings) -> ConfigPlans:
    """Return what `docker compose` reads in the folder, and each other environment there."""

    def compute() -> ConfigPlans:
        default = _default_plan(cache, folder, settings)
        if default is None:
            return ()
        plans = {DEFAULT_ENVIRONMENT: default}
        for file in files_with_compose_names(cache, folder):
            name = environment_name(file)
            is_new = name and name not in plans and len(plans) <= _MOST_ENVIRONMENTS
            if (
                name
                and is_new
                and not _EXAMPLE.search(name)
                and _is_environment(cache, file, default)
            ):
                plans[name] = Plan(
                    (default.layers[0], file), name, default.settings, is_guessed=True
                )
        return tuple(plans.values())

    return cache.get_stable(("Compose project", folder, settings), compute)


def _default_plan(cache: Cache, folder: str, settings: Settings) -> Plan | None:
    if listed := _listed_in_env_file(cache, folder, settings):
        layers = tuple(dict.fromkeys(filter(cache.is_file, listed)))
        if layers and settings.env_files is None:
            # Compose also reads the `.env` beside the first file, for what this one does not set.
            folders = dict.fromkeys((os.path.dirname(layers[0]), folder))
            settings = replace(
                settings, env_files=tuple(os.path.join(start, ".env") for start in folders)
            )
        if layers:
            return Plan(layers, settings=settings, has_all_layers=all(map(cache.is_file, listed)))
    base, override = (
        next(filter(cache.is_file, (os.path.join(folder, name) for name in names)), None)
        for names in (BASE_NAMES, OVERRIDE_NAMES)
    )
    if base is None or not _is_read_as_compose(cache, base):
        return None
    layers = (base, override) if override and _is_read_as_compose(cache, override) else (base,)
    return Plan(layers, settings=settings, has_all_layers=not listed)


def _is_environment(cache: Cache, file: str, default: Plan) -> bool:
    if file in default.layers or file in files_included_from(cache, os.path.dirname(file)):
        return False
    parsed, base = parsed_file(cache, file), parsed_file(cache, default.layers[0])
    return bool(
        parsed and base and _is_read_as_compose(cache, file) and is_overlay(cache, parsed, base)
    )


def _is_read_as_compose(cache: Cache, file: str) -> bool:
    text = cache.read(file)
    if text is None or _TURNED_OFF.search(text.content):
        return False
    return "framework=compose" in text.content or is_compose_file(cache, text)
