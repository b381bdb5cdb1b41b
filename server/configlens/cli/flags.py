"""The flags that the commands share, and helpers that analyse files by those flags."""

import functools
import os
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import click

from configlens.cli.other_formats import refusal
from configlens.cli.untrusted import (
    ExistingPath,
    confined_host,
    named_class,
    record_hidden_variables,
)
from configlens.cli.workspace_roots import leads_outside
from configlens.core import file_names
from configlens.core.messages import escape_controls, join, quote
from configlens.core.trust import NOT_TRUSTED
from configlens.engine.settings import (
    DEFAULT_ENVIRONMENT,
    Options,
    OverrideText,
    SchemaPointer,
    Settings,
    locate_schema,
)
from configlens.project.analysis import Analysis
from configlens.project.choices import CHOICES
from configlens.project.project_file import is_project_file, project_above
from configlens.project.system_host.disk import DiskHost
from configlens.project.system_host.remote_schemas import RemoteSchemas
from configlens.project.workspace import Workspace
from configlens.schema.documents import PythonName, is_url, python_name_in
from configlens.schema.loading import SchemaProblem

FILE = ExistingPath(dir_okay=False)


class CannotRun(click.ClickException):
    """The command cannot run as it was called. Click prints the message and exits with 2."""

    exit_code = 2


def with_workspace(command: Callable[..., None]) -> Callable[..., None]:
    """Add the shared flags to a command, which receives a `workspace` in their place."""

    @click.option(
        "--schema",
        metavar="FILE",
        help="Check against this JSON Schema (a path or a URL), or against a Python type such as "
        "app/settings.py:Settings.",
    )
    @click.option(
        "--env",
        "environment",
        metavar="NAME",
        help="Use only this environment: one from configlens.toml, or one that is detected.",
    )
    @click.option(
        "--env-file",
        "env_files",
        type=FILE,
        multiple=True,
        help="Read variables from this file instead of the usual env files. Repeat it for several: "
        "later ones win.",
    )
    @click.option(
        "--override",
        "overrides",
        metavar="TEXT",
        multiple=True,
        help="Compose a Hydra config with this override, such as db=mysql. Repeat it for several.",
    )
    @click.option(
        "--profile",
        type=click.Choice(CHOICES["profile"]),
        help="Which library's rules convert values to the schema's types. none converts nothing.",
    )
    @click.option(
        "--mode",
        type=click.Choice(CHOICES["mode"]),
        help="How strictly values are checked against the schema.",
    )
    @click.option(
        "--dialect",
        type=click.Choice(CHOICES["dialect"]),
        help="Which syntax the ${...} placeholders use.",
    )
    @click.option(
        "--framework",
        type=click.Choice(CHOICES["framework"]),
        help="The tool whose rules the files follow. It is detected by default, "
        "and none turns detection off.",
    )
    @click.option(
        "--offline", is_flag=True, help="Use cached copies of remote schemas, and never download."
    )
    @click.option(
        "--untrusted",
        is_flag=True,
        # The paths are checked after this flag is known.
        is_eager=True,
        help="Read nothing outside the workspace, hide the process environment and fetch nothing. "
        "Use it for a stranger's files.",
    )
    @functools.wraps(command)
    def run(
        schema: str | None,
        environment: str | None,
        env_files: tuple[str, ...],
        overrides: tuple[str, ...],
        profile: str | None,
        mode: str | None,
        dialect: str | None,
        framework: str | None,
        offline: bool,
        untrusted: bool,
        **others: Any,
    ) -> None:
        settings = Settings(
            _schema_pointer(schema, untrusted) if schema else None,
            profile,
            mode,
            dialect,
            tuple(map(file_names.absolute, env_files)) or None,
            offline=offline or None,
            framework=framework,
            overrides=tuple(map(OverrideText, overrides)) or None,
        )
        with (
            confined_host(_named_paths(others))
            if untrusted
            else nullcontext(DiskHost(fetch=RemoteSchemas(wait=True).fetch))
        ) as host:
            command(
                Workspace(host, Options(settings, environment), [file_names.absolute(os.curdir)]),
                **others,
            )

    return run


def _named_paths(arguments: dict[str, Any]) -> list[str]:
    """Return the files and folders that the running command has as its arguments."""
    paths: list[str] = []
    for parameter in click.get_current_context().command.params:
        if isinstance(parameter, click.Argument) and isinstance(parameter.type, click.Path):
            given = arguments[str(parameter.name)]
            paths += [given] if isinstance(given, str) else given
    return paths


def analyse(workspace: Workspace, *files: str) -> Analysis:
    """Analyse the files as one config, or raise `CannotRun` if they cannot be one."""
    if len(files) == 1 and (name := named_class(files[0])):
        return _analyse_class(workspace, name)
    for file in filter(is_project_file, files):
        raise CannotRun(
            f"{escape_controls(file)} is not a config: name one of the project's configs"
        )
    for reason in filter(None, (refusal(workspace, file_names.absolute(file)) for file in files)):
        raise CannotRun(reason)
    analysis = workspace.analyse(*map(file_names.absolute, files))
    if analysis is None and workspace.cache.withholds(file_names.absolute(files[-1])):
        raise CannotRun(f"{escape_controls(files[-1])} is not read, as {NOT_TRUSTED}")
    if analysis is None:
        raise CannotRun(f"There is no file {escape_controls(files[-1])}")
    return record_hidden_variables(workspace, analysis)


def _analyse_class(workspace: Workspace, name: PythonName) -> Analysis:
    """Analyse what a settings class gets, as the config of the file that defines it."""
    from configlens.python.named_types import file_of_module

    project = project_above(workspace.cache, name.location)
    file = file_of_module(
        workspace.cache, name, project.settings.python_path or () if project else ()
    )
    if isinstance(file, SchemaProblem):
        raise CannotRun(": ".join(filter(None, (file.message, file.help))))
    options = workspace.options
    settings = replace(options.settings, schema=SchemaPointer(name.location))
    workspace.options = replace(options, settings=settings)
    try:
        return analyse(workspace, file)
    finally:
        workspace.options = options


def analyse_values(workspace: Workspace, *files: str) -> Analysis:
    """Analyse files for a command that prints their values.

    Given an env file, such a command prints the file's own variables, and not the values of a
    Compose file that reads it.
    """
    if workspace.detect_config(file_names.absolute(files[-1])).format.is_env_file:
        secret = analyse(workspace, *files).secret_variables
        workspace.options = replace(
            workspace.options, detects_frameworks=False, secret_variables=secret
        )
    return analyse(workspace, *files)


def require_environment(workspace: Workspace) -> None:
    """Fail if `--env` names an unknown environment, so that a typo is not a clean result."""
    name, known = workspace.options.environment, list(workspace.environments)
    if name is not None and name not in known:
        if finding := workspace.project_file_error:
            place = f"{escape_controls(os.path.basename(finding.span.file))}:{finding.span.line}"
            raise CannotRun(f"{place}: {finding.message}")
        advice = f"use {escape_controls(join(known))}"
        if known in ([], [DEFAULT_ENVIRONMENT]):
            advice = "environments are listed in configlens.toml"
        raise CannotRun(f"There is no environment {quote(name)}: {advice}")


def require_use_for_overrides(workspace: Workspace, analysis: Analysis) -> None:
    """Fail if `--override` would change nothing, so that it is not taken to have been applied."""
    frameworks = {result.framework.name for result in analysis.results}
    if workspace.options.settings.overrides and "hydra" not in frameworks:
        name = escape_controls(os.path.basename(analysis.file))
        raise CannotRun(f"--override is for Hydra configs, and {name} is not read as one")


def _schema_pointer(written: str, untrusted: bool) -> SchemaPointer:
    location = locate_schema(written, file_names.absolute(os.curdir))
    file = location.partition("#/")[0]
    if (name := python_name_in(location)) and not os.path.isfile(file):
        if not name.is_file:
            return SchemaPointer(location)
        file, written = os.path.join(name.folder, name.module), written.rpartition(":")[0]
    if not (is_url(location) or (untrusted and leads_outside(file)) or os.path.isfile(file)):
        raise click.BadParameter(
            f"There is no file {escape_controls(written)}", param_hint="--schema"
        )
    return SchemaPointer(location)
