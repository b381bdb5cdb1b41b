"""The `init` command, which writes a project file for the configs that it finds."""

import os

import click

from configlens.cli.file_discovery import files_in
from configlens.cli.flags import CannotRun
from configlens.cli.text_report import relative
from configlens.core import file_names
from configlens.core.messages import escape_controls
from configlens.project.initial_file import PROJECT_FILE, initial_text
from configlens.project.project_file import project_above
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace


@click.command()
def init() -> None:
    """Write a configlens.toml for the configs in the current folder.

    It lists the configs and the environments that are detected, so no finding changes. An existing
    project file is never overwritten.
    """
    folder = file_names.absolute(os.curdir)
    file, workspace = os.path.join(folder, PROJECT_FILE), Workspace(DiskHost(), roots=[folder])
    if project := project_above(workspace.cache, file):
        name = escape_controls(relative(project.parsed.text.file))
        raise CannotRun(f"{name} is already the project file here: edit that instead")
    text = initial_text(workspace, folder, files_in(folder))
    try:
        with open(file, "x", encoding="utf-8") as output:
            output.write(text)
    except OSError as error:
        raise CannotRun(f"Cannot write {PROJECT_FILE}: {error.strerror}") from None
    click.echo(f"Wrote {PROJECT_FILE}")
