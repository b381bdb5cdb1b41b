"""The flags that the commands share, and the workspace that they describe."""

import functools
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import click

from configlens.core.messages import escape_controls, join, quote
from configlens.engine.settings import (
    DEFAULT_ENVIRONMENT,
    Options,
    SchemaPointer,
    Settings,
    locate_schema,
)
from configlens.project.analysis import Analysis
from configlens.project.choices import CHOICES
from configlens.project.system_host.disk import DiskHost
from configlens.project.system_host.remote_schemas import RemoteSchemas
from configlens.project.workspace import Workspace
from configlens.schema.documents import is_url

FILE = click.Path(exists=True, dir_okay=False)


class CannotRun(click.ClickException):
    exit_code = 2


def with_workspace(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the shared flags to a command, which gets a `workspace` in their place."""

    @click.option("--schema", metavar="FILE", help="The JSON Schema to use.")
    @click.option("--env", "environment", metavar="NAME", help="Only this environment.")
    @click.option(
        "--env-file",
        "env_files",
        type=FILE,
        multiple=True,
        help="Read variables from this file. Later ones win.",
    )
    @click.option(
        "--profile", type=click.Choice(CHOICES["profile"]), help="How values are coerced."
    )
    @click.option(
        "--mode", type=click.Choice(CHOICES["mode"]), help="How strictly they are checked."
    )
    @click.option(
        "--dialect", type=click.Choice(CHOICES["dialect"]), help="How placeholders are written."
    )
    @click.option(
        "--framework",
        type=click.Choice(CHOICES["framework"]),
        help="The tool whose rules the files follow. It is detected by default.",
    )
    @click.option("--offline", is_flag=True, help="Take remote schemas only from the cache.")
    @functools.wraps(command)
    def run(
        schema: str | None,
        environment: str | None,
        env_files: tuple[str, ...],
        profile: str | None,
        mode: str | None,
        dialect: str | None,
        framework: str | None,
        offline: bool,
        **others: Any,
    ) -> None:
        settings = Settings(
            _schema_pointer(schema) if schema else None,
            profile,
            mode,
            dialect,
            tuple(map(os.path.abspath, env_files)) or None,
            offline=offline or None,
            framework=framework,
        )
        host = DiskHost(fetch=RemoteSchemas(wait=True).fetch)
        command(Workspace(host, Options(settings, environment), [os.getcwd()]), **others)

    return run


def analyse(workspace: Workspace, *files: str) -> Analysis:
    for file in files:
        if file.lower().endswith(".toml"):
            raise CannotRun(
                f"{escape_controls(file)} is not a config: name a YAML, JSON or env file"
            )
    analysis = workspace.analyse(*map(os.path.abspath, files))
    if analysis is None:
        raise CannotRun(f"There is no file {escape_controls(files[-1])}")
    return analysis


def analyse_values(workspace: Workspace, *files: str) -> Analysis:
    """Analyse files for a command that prints their values.

    An env file stands for its own variables there, and not for a Compose file that reads it.
    """
    if workspace.detect_config(os.path.abspath(files[-1])).format.is_env_file:
        workspace.options = replace(workspace.options, detects_frameworks=False)
    return analyse(workspace, *files)


def require_environment(workspace: Workspace) -> None:
    """A misspelt name must not pass for an environment without mistakes."""
    name, known = workspace.options.environment, list(workspace.environments)
    if name is not None and name not in known:
        if finding := workspace.project_mistake:
            place = f"{escape_controls(os.path.basename(finding.span.file))}:{finding.span.line}"
            raise CannotRun(f"{place}: {finding.message}")
        there = f"use {escape_controls(join(known))}"
        if known in ([], [DEFAULT_ENVIRONMENT]):
            there = "environments are listed in configlens.toml"
        raise CannotRun(f"There is no environment {quote(name)}: {there}")


def _schema_pointer(written: str) -> SchemaPointer:
    location = locate_schema(written, os.getcwd())
    if not is_url(location) and not os.path.isfile(location.partition("#/")[0]):
        raise click.BadParameter(
            f"There is no file {escape_controls(written)}", param_hint="--schema"
        )
    return SchemaPointer(location)
