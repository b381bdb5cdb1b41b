"""`configlens resolve`."""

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
    with_workspace,
)
from configlens.cli.value_lookup import read_path, values_at
from configlens.core.findings import Code, Severity
from configlens.core.messages import escape_controls
from configlens.engine.pipeline import DocumentResult
from configlens.project.source_redaction import SourceRedactions
from configlens.project.workspace import Workspace
from configlens.resolution.display import export, omissions, yaml_lines
from configlens.resolution.values import Unknown, Value


@click.command()
@click.argument("files", nargs=-1, type=FILE, required=True)
@click.option("--get", "path", metavar="PATH", help="Print only this value.")
@click.option("--format", "output", type=click.Choice(["yaml", "json"]), default="yaml")
@click.option("--reveal", is_flag=True, help="Print secrets too.")
@with_workspace
def resolve(
    workspace: Workspace, files: tuple[str, ...], path: str | None, output: str, reveal: bool
) -> None:
    """Print the config that the files make as layers, resolved and coerced."""
    analysis = analyse_values(workspace, *files)
    require_environment(workspace)
    results = [view.active for view in analysis.views()]
    if results and len(analysis.configs[0]) > 1:
        workspace.options = replace(workspace.options, environment=results[0].environment)
    found = list(analyse(workspace, *files).findings)
    # An ignore comment cannot supply the value.
    unset = [f for each in results for f in each.findings if f.code is Code.ENV_UNSET]
    places = {each.span.place for each in found}
    found += [each for each in unset if each.span.place not in places]
    notable = [each for each in found if each.severity is not Severity.HINT]
    redactions = SourceRedactions(analysis.results if notable else ())
    for finding in notable:
        click.echo(text_report.render(finding, redactions), err=True)
    has_errors = any(finding.severity is Severity.ERROR for finding in notable)
    if has_errors or any(map(_lacks_a_variable, results)):
        raise SystemExit(1)
    values = values_at(results, path or ".")
    if all(each.is_complete for each in results):
        for omission in (each for v in values for each in omissions(v, read_path(path or "."))):
            click.echo(omission, err=True)
    if output == "json":
        click.echo(_as_json(values, reveal))
    else:
        click.echo("\n---\n".join(_as_yaml(each, reveal, bare=path is not None) for each in values))


def _lacks_a_variable(result: DocumentResult) -> bool:
    """Say whether an unset variable leaves the config without one of its values."""
    if result.resolution.context.dialect.unset_variable_is_empty:
        return any(value.data is Unknown.UNSET for _, value in result.value.walk())
    return any(finding.code is Code.ENV_UNSET for finding in result.findings)


def _as_json(values: Sequence[Value], reveal: bool) -> str:
    """One JSON text for each document."""
    try:
        exported = (export(value, reveal=reveal) for value in values)
        return "\n".join(json.dumps(each, indent=2, allow_nan=False) for each in exported)
    except ValueError:
        raise CannotRun("JSON cannot hold inf or nan: use --format yaml") from None


def _as_yaml(value: Value, reveal: bool, *, bare: bool) -> str:
    """With `bare`, a string has no quotes, for `$(configlens resolve … --get key)`."""
    if bare and (not value.is_collection or value.is_secret):
        exported = export(value, reveal=reveal)
        if isinstance(exported, str):
            is_terminal = sys.stdout.isatty()
            safe = "\n".join(map(escape_controls, exported.split("\n")))
            return exported if reveal and not is_terminal else safe
    return "\n".join(yaml_lines(value, reveal=reveal))
