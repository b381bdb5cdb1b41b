"""The `resolve` command, which prints a config's final values."""

import json
import sys
from collections.abc import Sequence
from dataclasses import replace

import click

from configlens.cli import text_report
from configlens.cli.flags import (
    FILE,
    CannotRun,
    analyse,
    analyse_values,
    require_environment,
    require_use_for_overrides,
    with_workspace,
)
from configlens.cli.value_lookup import read_path, values_at
from configlens.core.findings import Code, Severity
from configlens.core.messages import escape_controls
from configlens.core.redaction import REDACTED
from configlens.engine.pipeline import DocumentResult
from configlens.project.source_redaction import SourceRedactions
from configlens.project.workspace import Workspace
from configlens.resolution.display import export, is_partly_masked, omissions, yaml_lines
from configlens.resolution.values import Unknown, Value


@click.command()
@click.argument("files", nargs=-1, type=FILE, required=True)
@click.option(
    "--get", "path", metavar="PATH", help="Print only the value at PATH, such as servers[0].host."
)
@click.option(
    "--format",
    "output",
    type=click.Choice(["yaml", "json"]),
    default="yaml",
    show_default=True,
    help="How to print the config.",
)
@click.option("--reveal", is_flag=True, help="Print secrets instead of [REDACTED].")
@with_workspace
def resolve(
    workspace: Workspace, files: tuple[str, ...], path: str | None, output: str, reveal: bool
) -> None:
    """Print a config as the application would get it.

    FILES are merged, and later ones win. Placeholders are replaced, and values are converted to the
    schema's types. Naming one file of a config in configlens.toml prints that whole config.
    Naming a settings class, as in app/settings.py:Settings, prints what it gets, by field.
    """
    workspace.options = replace(workspace.options, finds_includers=False)
    analysis = analyse_values(workspace, *files)
    require_environment(workspace)
    require_use_for_overrides(workspace, analysis)
    results = [view.active for view in analysis.views()]
    if results and len(analysis.configs[0]) > 1:
        workspace.options = replace(workspace.options, environment=results[0].environment)
    found = list(analyse(workspace, *files).findings)
    # Report unset variables even under an ignore comment, because their values are still missing.
    unset = [
        finding
        for result in results
        for finding in result.findings
        if finding.code is Code.ENV_UNSET
    ]
    places = {finding.span.place for finding in found}
    found += [finding for finding in unset if finding.span.place not in places]
    notable = [finding for finding in found if finding.severity is not Severity.HINT]
    redactions = SourceRedactions()
    if notable:
        redactions.add_analysis(analysis)
    for finding in notable:
        click.echo(text_report.render(finding, redactions), err=True)
    has_errors = any(finding.severity is Severity.ERROR for finding in notable)
    verdicts = [view.merged.is_accepted for view in analysis.views() if view.merged]
    is_accepted = next(iter(verdicts), None)
    if is_accepted is None:
        is_accepted = not (has_errors or any(map(_lacks_a_variable, results)))
    if not is_accepted:
        raise SystemExit(1)
    values = values_at(results, path or ".", analysis.parsed.text.file)
    if all(result.is_complete for result in results):
        for value in values:
            for omission in omissions(value, read_path(path or ".")):
                click.echo(omission, err=True)
    if output == "json":
        click.echo(_as_json(values, reveal))
    else:
        click.echo(
            "\n---\n".join(_as_yaml(value, reveal, bare=path is not None) for value in values)
        )
    if not reveal and any(map(is_partly_masked, values)):
        click.echo(f"Secrets are shown as {REDACTED}. Add --reveal to print them.", err=True)


def _lacks_a_variable(result: DocumentResult) -> bool:
    """Say whether an unset variable leaves the config without one of its values."""
    if result.value.holds_unknown and any(v.data is Unknown.UNSET for _, v in result.value.walk()):
        return True
    is_empty = result.resolution.context.dialect.unset_variable_is_empty
    return not is_empty and any(finding.code is Code.ENV_UNSET for finding in result.findings)


def _as_json(values: Sequence[Value], reveal: bool) -> str:
    """Return one JSON text for each document."""
    try:
        exported = (export(value, reveal=reveal) for value in values)
        return "\n".join(json.dumps(data, indent=2, allow_nan=False) for data in exported)
    except ValueError:
        raise CannotRun("JSON cannot hold inf or nan: use --format yaml") from None


def _as_yaml(value: Value, reveal: bool, *, bare: bool) -> str:
    """Return YAML. With `bare`, a string is unquoted, for `$(configlens resolve … --get key)`."""
    if bare and (not value.is_collection or value.is_secret):
        exported = export(value, reveal=reveal)
        if isinstance(exported, str):
            is_terminal = sys.stdout.isatty()
            safe = "\n".join(map(escape_controls, exported.split("\n")))
            return exported if reveal and not is_terminal else safe
    return "\n".join(yaml_lines(value, reveal=reveal))
