"""The `explain` command, which prints what an editor shows on hover."""

from dataclasses import replace

import click

from configlens.cli.flags import (
    FILE,
    analyse,
    require_environment,
    require_use_for_overrides,
    with_workspace,
)
from configlens.cli.value_lookup import full_path, nothing_at, read_path
from configlens.ide.hover import describe, hover
from configlens.ide.markup import to_text
from configlens.project.workspace import Workspace
from configlens.syntax.cursor import find


@click.command()
@click.argument("file", type=FILE)
@click.argument("path")
@with_workspace
def explain(workspace: Workspace, file: str, path: str) -> None:
    """Show one value, where it comes from and its schema rule.

    PATH is a key in FILE's config, such as servers[0].host, or a variable's name if FILE is an env
    file. The output is what an editor shows on hover.
    """
    workspace.options = replace(workspace.options, reads_templates=True)
    analysis = analyse(workspace, file)
    require_environment(workspace)
    require_use_for_overrides(workspace, analysis)
    steps, documents = read_path(path), analysis.parsed.documents
    written = find(documents[0].root, steps) if analysis.is_env_file and documents else None
    if written and steps and (variable := hover(workspace, analysis, written[1].start)):
        click.echo(to_text(variable.blocks))
        return
    texts: list[str] = []
    for view in analysis.views():
        own = [layer for layer in view.active.layers if layer.document in documents]
        at = full_path(view.active, steps, analysis.parsed.text.file)
        here = next((layer.document for layer in own if layer.find(at)), None)
        texts += filter(None, [to_text(describe(view, at, here))])
    if not texts:
        raise nothing_at([view.active for view in analysis.views()], path)
    click.echo("\n---\n".join(texts))
