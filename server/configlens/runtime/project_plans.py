"""Chooses the environment that `Config.from_project` loads, and removes its preview values."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from configlens.core.messages import count, escape_controls, join, quote
from configlens.engine.cache import Cache
from configlens.engine.env_files import variables_from
from configlens.engine.env_templates import is_template
from configlens.engine.settings import DEFAULT_ENVIRONMENT, ConfigPlans, Plan
from configlens.project.project_file import is_project_file, project_above, project_at
from configlens.project.workspace import Workspace
from configlens.resolution.values import Absent, Stub, Variable, walk_origins
from configlens.resolution.variables import Variables
from configlens.runtime.errors import ConfigError, raise_errors
from configlens.runtime.loading import require_files
from configlens.runtime.reader import Reader
from configlens.runtime.resolver_calls import Read

ENVIRONMENT_VARIABLE = "CONFIGLENS_ENV"
_ADVICE = "Pass preview=False in production, or preview=True to silence this."


def config_in_project(workspace: Workspace, file: str) -> ConfigPlans:
    """Return the config of a layer, or of a project file that has only one."""
    require_files(workspace.cache, (file,))
    find = project_at if is_project_file(file) else project_above
    project = find(workspace.cache, file)
    raise_errors(project.findings if project else ())
    if not is_project_file(file):
        configs = workspace.configs_of((file,))
    else:
        configs = list(project.configs) if project else []
    if len(configs) != 1:
        name = escape_controls(os.path.basename(file))
        verb = "defines" if is_project_file(file) else "belongs to"
        message = f"{name} {verb} {count(len(configs), 'config')}"
        help = "pass a file that belongs to exactly one config"
        raise ConfigError(message, location=file, help=help)
    return configs[0]


def preview_plan(config: ConfigPlans, file: str, environment: str | None) -> Plan:
    """Return the environment that is named, or else the one that the editor shows for `file`."""
    if environment is None:
        return next((plan for plan in config if file in plan.layers), config[0])
    plans = {plan.environment: plan for plan in config}
    if environment not in plans:
        help = f"use {escape_controls(join(list(plans)))}"
        raise ConfigError(f"There is no environment {quote(str(environment))}", help=help)
    return plans[environment]


def production_plan(config: ConfigPlans, environment: str | None, from_variable: str) -> Plan:
    """Return the environment that is named, without the values that are only for previews."""
    names = [plan.environment for plan in config]
    # The variable is for the whole process, which may also load configs with no environments.
    if environment is None and names != [DEFAULT_ENVIRONMENT]:
        environment = from_variable or None
    if environment is None and len(names) > 1:
        choices = escape_controls(join(names))
        help = f"pass environment=, or set {ENVIRONMENT_VARIABLE}, to {choices}"
        raise ConfigError("This config has several environments, and none is named", help=help)
    plan = preview_plan(config, "", environment)
    settings = replace(
        plan.settings,
        env_files=plan.settings.env_files and _without_templates(plan.settings.env_files),
        process_env=True,
        stubs=(),
    )
    return replace(plan, settings=settings)


def environment_warnings(
    config: ConfigPlans, file: str, chosen: Plan, from_variable: str
) -> Iterator[str]:
    """Warn if an environment that nobody named may be the wrong one."""
    name = escape_controls(chosen.environment)
    is_decided_by_file = sum(file in plan.layers for plan in config) == 1
    if len(config) > 1 and from_variable not in ("", chosen.environment):
        yield f"{ENVIRONMENT_VARIABLE} is ignored, and the environment {name} is used. {_ADVICE}"
    elif len(config) > 1 and not (is_decided_by_file or from_variable):
        yield f"No environment is named, so the first one, {name}, is used. {_ADVICE}"


def value_warnings(cache: Cache, reader: Reader) -> Iterator[str]:
    """Warn about each stub and variable that gives a value which production would not get."""
    settings, previewed = reader.structure.settings, reader.structure.variables
    env_files = _without_templates(settings.env_files or ())
    if not (settings.stubs or settings.process_env is False or env_files != previewed.files):
        return
    real = variables_from(cache, env_files, True)
    # The config's own mistakes are raised when their values are read.
    with suppress(ConfigError):
        resolved, _, _ = reader.resolve_without_calls(Read())
        for _, origin in (found for _, value in resolved.walk() for found in walk_origins(value)):
            source = origin.source
            if isinstance(source, Stub):
                resolver = escape_controls(source.name.partition(":")[0])
                place = (
                    f"{escape_controls(os.path.basename(origin.scalar.file))}:{origin.scalar.line}"
                )
                yield f"A stub answers at {place}, as {resolver} is not registered. {_ADVICE}"
            elif isinstance(source, Variable) or (
                isinstance(source, Absent) and source.is_variable
            ):
                yield from _variable_warning(source.name, previewed, real)


def _variable_warning(name: str, previewed: Variables, real: Variables) -> Iterator[str]:
    used, other = previewed.get(name), real.get(name)
    if (used and used.value) == (other and other.value):
        return
    file = used.span.file if used and used.span else None
    shown = escape_controls(name)
    source = f"comes from {escape_controls(os.path.basename(file))}" if file else "counts as unset"
    if file and is_template(file):
        yield f"{shown} {source}, which is a template. {_ADVICE}"
    else:
        yield f"{shown} {source}, and the process environment would change it. {_ADVICE}"


def _without_templates(env_files: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(file for file in env_files if not is_template(file))
