"""The `diff` command, which compares a config's values in two environments."""

from dataclasses import replace
from textwrap import dedent

import click

from configlens.cli import text_report
from configlens.cli.flags import FILE, analyse_values, require_environment, with_workspace
from configlens.core.findings import Finding, Severity
from configlens.core.paths import name_path
from configlens.engine.merge_findings import sorted_findings
from configlens.engine.pipeline import DocumentResult
from configlens.ide.environment_comparison import differences
from configlens.ide.markup import Line, Table, to_text
from configlens.project.source_redaction import SourceRedactions
from configlens.project.workspace import Workspace
from configlens.resolution.display import show_inline
from configlens.resolution.values import Value


@click.command()
@click.argument("file", type=FILE)
@click.argument("environments", nargs=2, metavar="ENV ENV")
@with_workspace
def diff(workspace: Workspace, file: str, environments: tuple[str, str]) -> None:
    """Show the values that differ between two environments.

    FILE is any file of the config, and each ENV is one of its environments.
    """
    sides: list[list[DocumentResult]] = []
    errors: list[Finding] = []
    redactions = SourceRedactions()
    for name in environments:
        workspace.options = replace(workspace.options, environment=name)
        analysis = analyse_values(workspace, file)
        require_environment(workspace)
        sides.append([view.active for view in analysis.views()])
        errors += [finding for finding in analysis.findings if finding.severity is Severity.ERROR]
        if errors:
            redactions.add_analysis(analysis)
    rows: list[list[Line]] = [
        [[name_path(path)], [_shown(one)], [_shown(other)]]
        for left, right in zip(*sides, strict=False)
        for path, one, other in differences(left.value, right.value)
    ]
    heading: list[Line] = [["Key"], [environments[0]], [environments[1]]]
    click.echo(dedent(to_text([Table([heading, *rows])])) if rows else "No value differs")
    for finding in sorted_findings(errors):
        click.echo("\n" + text_report.render(finding, redactions), err=True, nl=False)
    if errors:
        raise SystemExit(1)


def _shown(value: Value | None) -> str:
    return show_inline(value, 60) if value else "(absent)"
