"""Describes a variable, and the config keys and the fields that read it, for hover."""

from collections.abc import Sequence
from dataclasses import replace

from configlens.core.messages import count, join, shorten
from configlens.core.paths import name_path
from configlens.core.spans import Span
from configlens.engine.consumers import Received
from configlens.engine.settings import DEFAULT_ENVIRONMENT
from configlens.ide.environment_comparison import CELL_WIDTH, value_cell
from configlens.ide.markup import Block, Code, Line, Link, Strong, Table
from configlens.project.analysis import Analysis
from configlens.project.variables.index import FieldUse, KeyUse, VariableIndex
from configlens.resolution.display import show, show_inline
from configlens.resolution.secrets import mark, value_of_variable
from configlens.resolution.values import Secrecy, Unknown, Variable
from configlens.syntax.tree import Node

_LISTED_USES = 12


def describe_variable(analysis: Analysis, name: str, written: Node, is_secret: bool) -> Line:
    """Return the line `NAME = value` for the assignment whose value is the node `written`.

    The value is masked if `is_secret` is set, or if its name, its content or a use makes it secret.
    """
    contexts = (result.resolution.context for result in analysis.results)
    sets = (found for context in contexts for found in (context.variables, context.own_variables))
    passed = (files.variables for files in analysis.passed_env_files)
    variables = next((found for found in (*sets, *passed) if written in found.assigned), None)
    if variables is None:
        return [Strong(name), f" is unknown: {Unknown.FAILED.value}"]
    names = replace(variables.secret_names, variables=analysis.secret_variables)
    value = value_of_variable(variables.with_secrets(names).assigned[written], written, names)
    if isinstance(value.data, Unknown):
        return [Strong(name), f" is unknown: {value.data.value}"]
    value = mark(value, Secrecy.DECLARED) if is_secret else value
    return [Strong(shorten(name)), " = ", Code(show(value, 200))]


def describe_override(index: VariableIndex, name: str, written: Node) -> Line:
    """Say what takes the place of the assignment `written`, if no config gets its value."""
    readers = (result for run in index.evaluations for result in run.results)
    sets = dict.fromkeys(r.variables for r in readers if written.file in r.variables.files)
    found = [variable for variables in sets if (variable := variables.get(name))]
    if not found or any(_is_written_at(variable, written) for variable in found):
        return []
    return [
        "overridden by ",
        Link.to(found[0].span) if found[0].span else "the process environment",
    ]


def describe_uses(keys: Sequence[KeyUse], fields: Sequence[FieldUse]) -> list[Block]:
    """Return a table of what reads a variable, with the value that each gets."""
    readers: list[tuple[Line, Line, Span, str]] = [
        (
            [Code(shorten(name_path(use.path)))],
            value_cell(use.result, use.path, use.value),
            use.value.node,
            use.result.environment,
        )
        for use in keys
    ]
    readers += ((_label(f), received_cell(f.received), f.field.span, f.environment) for f in fields)
    grouped: dict[object, tuple[list[Line], dict[str, None]]] = {}
    for label, value, span, environment in readers:
        row: list[Line] = [label, value, [Link.to(span)]]
        grouped.setdefault((span.place, *label, *value), (row, {}))[1][environment] = None
    if not grouped:
        return []
    rows: list[list[Line]] = [[["Read by" if fields else "Key"], ["Value"], ["Written in"]]]
    rows[0].append(["Environment"])
    listed = list(grouped.values())
    # The keys of a long list must not crowd out the fields, which come last.
    shown = listed if len(listed) <= _LISTED_USES else [*listed[: _LISTED_USES - 4], *listed[-4:]]
    rows += ([*row, [join(list(names), "and")]] for row, names in shown)
    has_environments = any(environment != DEFAULT_ENVIRONMENT for *_, environment in readers)
    # The column says nothing if every reader gets its value in each of several environments.
    has_environments &= any(names != listed[0][1] or len(names) == 1 for _, names in listed)
    blocks: list[Block] = [Table(rows if has_environments else [row[:-1] for row in rows])]
    if more := len(listed) - len(shown):
        blocks.append([f"and {count(more, 'more reader' if fields else 'more key')}"])
    return blocks


def received_cell(received: Received | None) -> Line:
    """Return what a field gets as a table cell."""
    if received is None or isinstance(received.value.data, Unknown):
        return ["unknown" if received else "not set"]
    shown: Line = [Code(show_inline(received.value, CELL_WIDTH))]
    return shown if received.is_valid else [*shown, " ", Strong("invalid")]


def _label(use: FieldUse) -> Line:
    program = use.program
    place = [f" in the {program.kind} {shorten(program.name, CELL_WIDTH)}"] if program else []
    return [Code(shorten(use.field.label)), *place]


def _is_written_at(variable: Variable, value: Node) -> bool:
    """Return whether the variable got its value from the assignment of the node `value`.

    This compares lines and not nodes, because two tools may each have their own parse of the file.
    """
    span = variable.span
    return span is not None and (span.file, span.line) == (value.file, value.line)
