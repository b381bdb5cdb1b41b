"""Runs a command under `--untrusted`, and tells the user what was held back."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from configlens.cli.workspace_roots import leads_outside, root_of
from configlens.core import file_names
from configlens.core.messages import count, join
from configlens.core.text import SourceText
from configlens.core.trust import NOT_TRUSTED
from configlens.project.analysis import Analysis
from configlens.project.system_host.confined import ConfinedHost
from configlens.project.system_host.disk import DiskHost
from configlens.project.workspace import Workspace
from configlens.resolution.values import Absent, Unknown, Variable, walk_origins
from configlens.schema.documents import PythonName, Unavailable, python_name_in

# Each item is the kind of thing that was held back, and its name.
HeldBack = set[tuple[str, str]]


class ExistingPath(click.Path):
    """A path that must exist, unless `--untrusted` forbids looking at where it leads."""

    def __init__(self, *, dir_okay: bool) -> None:
        super().__init__(exists=True, dir_okay=dir_okay)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if ctx and ctx.params.get("untrusted") and leads_outside(value):
            return value
        if name := named_class(value):
            if name.is_file:
                super().convert(value.rpartition(":")[0], param, ctx)
            return value
        return super().convert(value, param, ctx)


def named_class(argument: str) -> PythonName | None:
    """Return the class that an argument such as `app/settings.py:Settings` names, if it does."""
    name = python_name_in(file_names.absolute(argument))
    return name if name and not os.path.lexists(argument) else None


class _RecordingHost(ConfinedHost):
    """A confined host that remembers what it was asked for in vain."""

    def __init__(self, roots: Iterable[str]) -> None:
        super().__init__(DiskHost({}), roots)
        self.held_back: HeldBack = set()

    def withholds(self, path: str) -> bool:
        if is_withheld := super().withholds(path):
            self.held_back.add(("file", os.path.normpath(path)))
        return is_withheld

    def fetch(self, url: str, offline: bool) -> SourceText | Unavailable:
        self.held_back.add(("remote schema", url))
        return super().fetch(url, offline)


@contextmanager
def confined_host(paths: Iterable[str]) -> Iterator[ConfinedHost]:
    """Provide a host for the workspaces of the named paths, and then say what it held back."""
    host = _RecordingHost(map(root_of, paths))
    try:
        yield host
    finally:
        # A name may be computed from a secret, so only the numbers are given.
        kinds = Counter(sorted(kind for kind, _ in host.held_back))
        if amounts := [count(number, kind) for kind, number in kinds.items()]:
            click.echo(f"Held back {join(amounts, 'and')}, as {NOT_TRUSTED}", err=True)


def each_workspace(workspace: Workspace, paths: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """Yield the paths of one workspace at a time, with reads confined to that one meanwhile."""
    host = workspace.cache.host
    if not isinstance(host, ConfinedHost):
        yield paths
        return
    paths_by_root: dict[str, list[str]] = {}
    for path in paths:
        paths_by_root.setdefault(root_of(path), []).append(path)
    for root, group in paths_by_root.items():
        host.roots = (root,)
        workspace.refresh()
        yield tuple(group)


def held_back_in(workspace: Workspace) -> HeldBack:
    """Return the record of what this process has held back, which the caller may add to."""
    host = workspace.cache.host
    return host.held_back if isinstance(host, _RecordingHost) else set()


def record_hidden_variables(workspace: Workspace, analysis: Analysis) -> Analysis:
    """Record the variables that left a value of the analysis unknown, and return the analysis."""
    if isinstance(workspace.cache.host, _RecordingHost):
        values = (value for result in analysis.results for _, value in result.value.walk())
        held_back_in(workspace).update(
            ("variable", origin.source.name)
            for value in values
            for part, origin in walk_origins(value)
            if part.data is Unknown.UNTRUSTED and isinstance(origin.source, Absent | Variable)
        )
    return analysis
