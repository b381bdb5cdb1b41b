"""Describes a variable and the config keys that use it, for hover in an env file."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from configlens.core.messages import count, join, shorten
from configlens.core.paths import Path, name_path
from configlens.engine.pipeline import DocumentResult
from configlens.engine.settings import DEFAULT_ENVIRONMENT
from configlens.ide.environment_comparison import value_cell
from configlens.ide.markup import Block, Code, Line, Link, Strong, Table
from configlens.project.analysis import Analysis
from configlens.resolution.display import show
from configlens.resolution.secrets import mark, value_of_variable
from configlens.resolution.values import Secrecy, Target, Unknown, Value, Variable, walk_origins
from configlens.syntax.tree import Node

_LISTED_USES = 12


@dataclass(frozen=True, slots=True)
class VariableUse:
    """A value of a config that is computed from a variable."""

    result: DocumentResult
    path: Path
    value: Value
    variable: Variable


def uses_of(analysis: Analysis, name: str) -> list[VariableUse]:
    """Return the uses of a variable in the configs that read the analysed env file."""
    readers = (
        result for result in analysis.results if analysis.file in (result.settings.env_files or ())
    )
    return [use for result in readers for use in _uses(result, name)]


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


def describe_uses(uses: list[VariableUse], written: Node) -> list[Block]:
    """Return a table of a variable's uses, and say if the assignment `written` is overridden."""
    if not uses:
        return [["No checked config uses it"]]
    blocks: list[Block] = []
    if all(not _is_written_at(use.variable, written) for use in uses):
        span = uses[0].variable.span
        blocks.append(["overridden by ", Link.to(span) if span else "the process environment"])
    grouped: dict[object, list[VariableUse]] = {}
    for use in uses:
        shown = tuple(value_cell(use.result, use.path, use.value))
        grouped.setdefault((use.value.node.place, use.path, shown), []).append(use)
    rows: list[list[Line]] = [[["Key"], ["Value"], ["Written in"], ["Environment"]]]
    for use, *same in list(grouped.values())[:_LISTED_USES]:
        names = dict.fromkeys(member.result.environment for member in (use, *same))
        key, value = Code(shorten(name_path(use.path))), value_cell(use.result, use.path, use.value)
        rows.append([[key], value, [Link.to(use.value.node)], [join(list(names), "and")]])
    has_environments = any(use.result.environment != DEFAULT_ENVIRONMENT for use in uses)
    blocks.append(Table(rows if has_environments else [row[:-1] for row in rows]))
    if len(grouped) > _LISTED_USES:
        blocks.append([f"and {count(len(grouped) - _LISTED_USES, 'more key')}"])
    return blocks


def _is_written_at(variable: Variable, value: Node) -> bool:
    """Return whether the variable got its value from the assignment of the node `value`.

    This compares lines and not nodes, because two tools may each have their own parse of the file.
    """
    span = variable.span
    return span is not None and (span.file, span.line) == (value.file, value.line)


def _uses(result: DocumentResult, name: str) -> Iterator[VariableUse]:
    last_use: Path | None = None
    for path, value in result.value.walk():
        # A collection that a resolver parsed from the variable counts as a single use.
        if last_use is not None and path[: len(last_use)] == last_use:
            continue
        for variable in _variables(value, set()):
            if variable.name == name:
                last_use = path
                yield VariableUse(result, path, value, variable)
                break


def _variables(value: Value, seen: set[Value]) -> Iterator[Variable]:
    """Yield each variable that a value is computed from. References are followed."""
    for _, origin in walk_origins(value):
        if isinstance(origin.source, Variable):
            yield origin.source
        elif isinstance(origin.source, Target) and (target := origin.source.value) not in seen:
            seen.add(target)
            yield from _variables(target, seen)
