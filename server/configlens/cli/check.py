"""The `check` command, which reports the mistakes in config files."""

import os
from collections.abc import Callable
from dataclasses import replace

import click

from configlens.cli import github_report, json_report, sarif_report, text_report
from configlens.cli.batch import Results, batches_of, check_batches
from configlens.cli.file_discovery import files_in, ignored_env_files_in
from configlens.cli.flags import CannotRun, analyse, require_environment, with_workspace
from configlens.cli.progress import progress_bar
from configlens.cli.untrusted import (
    ExistingPath,
    each_workspace,
    held_back_in,
    record_hidden_variables,
)
from configlens.core import file_names
from configlens.core.file_names import is_inside
from configlens.core.findings import Severity
from configlens.core.messages import escape_controls
from configlens.core.trust import withheld_link_finding
from configlens.engine.merge_findings import sorted_findings
from configlens.project.project_file import is_project_file, project_at
from configlens.project.workspace import Workspace

_LOOKED_FOR = (
    "configlens looks for Compose files, Hydra and OpenTelemetry configs, the env files of "
    "settings classes, and configs with a schema, an env: placeholder or a "
    '"# configlens:" comment. '
    "To check another file, name it."
)
_REPORTS = {
    "json": json_report.render,
    "github": github_report.render,
    "sarif": sarif_report.render,
}


@click.command()
@click.argument("paths", nargs=-1, type=ExistingPath(dir_okay=True))
@click.option("--merge", is_flag=True, help="Merge the files into one config. Later files win.")
@click.option(
    "--phase",
    type=click.Choice(["structural", "all"]),
    default="all",
    show_default=True,
    help="structural checks only keys and nesting, so it needs no environment variables.",
)
@click.option("--deny-warnings", is_flag=True, help="Exit with status 1 on warnings too.")
@click.option(
    "--format",
    "output",
    type=click.Choice(["text", *_REPORTS]),
    default="text",
    show_default=True,
    help="How to print the findings.",
)
@with_workspace
def check(
    workspace: Workspace,
    paths: tuple[str, ...],
    merge: bool,
    phase: str,
    deny_warnings: bool,
    output: str,
) -> None:
    """Report the mistakes in config files, in every environment.

    Each file that you name is checked. In a folder (by default the current one), a file is checked
    if configlens.toml lists it, if it has a "# configlens:" comment or a schema beside it, or if
    its name or contents show that it is a supported config. Files that git ignores are skipped,
    except for the env files of a settings class.

    The exit status is 0 with no errors, 1 with errors, and 2 if the command could not run.
    """
    workspace.options = replace(
        workspace.options,
        structural=phase == "structural",
        reads_templates=True,
        shows_only_findings=True,
    )
    if merge and (not paths or any(_is_folder(workspace, path) for path in paths)):
        raise CannotRun("--merge needs the files to merge, with the base file first")
    results = Results()
    with progress_bar() as show_progress:
        if merge:
            results.add(analyse(workspace, *paths))
        else:
            for group in each_workspace(workspace, paths or (".",)):
                _check_paths(workspace, group, results, show_progress)
    held_back_in(workspace).update(results.held_back)
    workspace.environments |= results.environments
    require_environment(workspace)
    findings = sorted_findings(results.findings)
    if output in _REPORTS:
        report = _REPORTS[output](findings)
        click.echo(report, nl=bool(report))
    else:
        for finding in findings:
            click.echo(text_report.render(finding, results.redactions))
        click.echo(text_report.summarise(findings, len(paths) if merge else results.files))
        if not (merge or results.files):
            click.echo(_LOOKED_FOR, err=True)
    failing = (Severity.ERROR, Severity.WARNING) if deny_warnings else (Severity.ERROR,)
    if any(finding.severity in failing for finding in findings):
        raise SystemExit(1)


def _check_paths(
    workspace: Workspace,
    paths: tuple[str, ...],
    results: Results,
    show_progress: Callable[[int, int], None],
) -> None:
    absolute = list(dict.fromkeys(map(file_names.absolute, paths)))
    folders = [path for path in absolute if _is_folder(workspace, path)]
    named = dict.fromkeys(path for path in absolute if path not in folders)
    workspace.roots += tuple(
        folder for folder in folders if not is_inside(folder, file_names.absolute(os.curdir))
    )
    found = dict.fromkeys(file for folder in folders for file in files_in(folder))
    # Git usually ignores `.env`, and yet it is the file that a settings class reads.
    ignored = (file for folder in folders for file in ignored_env_files_in(folder))
    found |= {file: None for file in ignored if workspace.detect_config(file).match}
    withheld = {file: None for file in named | found if workspace.cache.withholds(file)}
    # Project files come first, because one may list a file outside its own folder. Such a file is
    # checked only as a part of that project.
    files = [file for file in named | found if file not in withheld]
    checked_with_project: set[str] = set()
    for file in filter(is_project_file, files):
        if project := project_at(workspace.cache, file):
            layers = project.configs_by_layer
            outside = [layer for layer in layers if not is_inside(layer, project.folder)]
            checked_with_project.update(outside)
            configs = (
                project.configs
                if file in named
                else (config for layer in outside for config in layers[layer])
            )
            analysis = workspace.analyse_project(project, configs)
            results.add(record_hidden_variables(workspace, analysis))
        elif file in named:
            raise CannotRun(
                f"{escape_controls(text_report.relative(file))} has no [tool.configlens] table"
            )
    others = (
        file for file in files if not is_project_file(file) and file not in checked_with_project
    )
    jobs, done = [(file, file in named) for file in others], 0
    batches = batches_of(jobs)
    for batch, batch_results in zip(batches, check_batches(workspace, batches), strict=True):
        results.extend(batch_results)
        done += len(batch)
        show_progress(done, len(jobs))
    for file in withheld:
        if file in named or is_project_file(file):
            results.findings.append(withheld_link_finding(file))
        else:
            # It may not be a config at all, so this is not a finding.
            name = text_report.relative(file)
            click.echo(f"Skipped {escape_controls(name)}: it leads outside the workspace", err=True)


def _is_folder(workspace: Workspace, path: str) -> bool:
    return not workspace.cache.withholds(file_names.absolute(path)) and os.path.isdir(path)
