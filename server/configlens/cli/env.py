"""The `env` command, which lists the variables that a project reads."""

import os
from dataclasses import replace

import click

from configlens.cli.env_report import REPORTS
from configlens.cli.file_discovery import files_in, ignored_env_files_in
from configlens.cli.flags import analyse, require_environment, with_workspace
from configlens.cli.text_report import relative
from configlens.cli.untrusted import ExistingPath
from configlens.core import file_names
from configlens.core.findings import Code, Severity
from configlens.core.messages import escape_controls
from configlens.engine.settings import NO_FRAMEWORK, Settings
from configlens.project.project_file import is_project_file, project_above
from configlens.project.variables.inventory import Inventory
from configlens.project.variables.links import consumers_in
from configlens.project.workspace import Workspace

_HIDING_CODES = (Code.SYNTAX, Code.INTERPOLATION_SYNTAX, Code.LIMIT, Code.PROJECT)


@click.command()
@click.argument("path", default=".", type=ExistingPath(dir_okay=True))
@click.option(
    "--format",
    "output",
    type=click.Choice(list(REPORTS)),
    default="text",
    show_default=True,
    help="markdown is a table for a README, and dotenv is a template such as .env.example.",
)
@with_workspace
def env(workspace: Workspace, path: str, output: str) -> None:
    """List the variables that the configs, Compose files and settings classes read.

    PATH is a folder, by default the current one, or one file. No value from an env file or from
    the process environment is printed.
    """
    workspace.options = replace(workspace.options, reads_templates=True)
    inventory, path = Inventory(workspace.cache), file_names.absolute(path)
    is_folder = os.path.isdir(path) and not workspace.cache.withholds(path)
    workspace.roots += (path,) if is_folder else ()
    unread: dict[str, None] = {}
    for file in _checked_files(workspace, path) if is_folder else [path]:
        analysis = analyse(workspace, file)
        inventory.add_analysis(analysis)
        errors = (found for found in analysis.findings if found.severity is Severity.ERROR)
        spans = (found.span for found in errors if found.code in _HIDING_CODES)
        unread |= {f"{relative(span.file)}:{span.line}": None for span in spans}
    project = project_above(workspace.cache, os.path.join(path, "any"))
    settings = workspace.options.settings.over(project.settings if project else Settings())
    if is_folder and settings.framework != NO_FRAMEWORK:
        for consumer in consumers_in(workspace.cache, path, settings):
            inventory.add_fields(consumer.fields.values())
    require_environment(workspace)
    variables = inventory.summaries()
    report = REPORTS[output](variables)
    click.echo(report, nl=bool(report))
    for place in unread:
        click.echo(f"The mistake at {escape_controls(place)} may hide a variable", err=True)
    if not variables:
        click.echo("No config, Compose file or settings class here reads a variable", err=True)


def _checked_files(workspace: Workspace, folder: str) -> list[str]:
    return [
        file
        for file in dict.fromkeys((*files_in(folder), *ignored_env_files_in(folder)))
        if not (workspace.cache.withholds(file) or is_project_file(file))
        and workspace.detect_config(file).is_checked
    ]
