"""Describes the variables that a tool gives to a program, such as a Compose service's container."""

from collections.abc import Iterator, Sequence

from configlens.core.messages import count, join, shorten
from configlens.core.paths import Path
from configlens.engine.consumers import Consumption
from configlens.engine.merged_files import MergedFiles
from configlens.engine.programs import ProvidedVariable
from configlens.ide.markup import Block, Code, Line, Link, Table, dotted
from configlens.ide.schema_summary import describe_fields
from configlens.ide.variable_uses import received_cell
from configlens.project.analysis import Analysis, View
from configlens.resolution.display import show
from configlens.resolution.secrets import mark
from configlens.resolution.values import Secrecy, Unknown, Variable, walk_origins

_LISTED_VARIABLES = 60
_VALUE_WIDTH = 48


def describe_provided(
    variables: Sequence[ProvidedVariable], merged: MergedFiles | None, path: Path
) -> list[Block]:
    """Return a table of the variables, each with its value, its source and what it overrides."""
    linked = next(
        (
            consumption
            for consumption in (merged.consumptions if merged else ())
            if consumption.is_linked and consumption.program
            if consumption.program.variables_path[:-1] == path
        ),
        None,
    )
    rows: list[list[Line]] = [[["Variable"], ["Value"], ["From"], ["Overrides"]]]
    for variable in variables[:_LISTED_VARIABLES]:
        overridden = dotted([Link.to(span)] for span in reversed(variable.overridden))
        shown = _value(variable, is_secret=linked is not None and variable.name in linked.secret)
        rows.append([[Code(shorten(variable.name))], shown, _source(variable), overridden])
    has_overrides = any(row[-1] for row in rows[1:])
    blocks: list[Block] = [
        [
            "Its environment, which ",
            Link(linked.consumer.file, name=linked.consumer.name),
            " reads:",
        ]
        if linked
        else ["Its environment:"],
        Table(rows if has_overrides else [row[:-1] for row in rows]),
    ]
    if len(variables) > _LISTED_VARIABLES:
        blocks.append([f"and {count(len(variables) - _LISTED_VARIABLES, 'more variable')}"])
    return blocks


def provided_at(view: View, file: str, offset: int) -> Iterator[tuple[Consumption, str]]:
    """Yield the variable whose name or value is at an offset, with each class that gets it."""
    for consumption in view.merged.consumptions if view.merged else ():
        for name, variable in consumption.provided.items():
            spans = variable.source, *([variable.value.node] if variable.value else ())
            if not variable.listed_at and any(s.file == file and s.covers(offset) for s in spans):
                yield consumption, name


def describe_reader(view: View, file: str, offset: int) -> list[Block]:
    """Describe the field that reads the program's variable at an offset, and what it gets."""
    for consumption, name in provided_at(view, file, offset):
        received = consumption.received(name)
        for field in consumption.consumer.fields_reading(name):
            value = received.value if received else None
            described = describe_fields(field.rules, value) if value else []
            return [[Code(field.label), " gets ", *received_cell(received)], *described]
    return []


def describe_recipients(analysis: Analysis) -> Line:
    """Name the programs to which the analysed env file is passed."""
    recipients = dict.fromkeys(
        passed.recipient
        for passed in analysis.passed_env_files
        if analysis.file in passed.variables.files
    )
    return [f"This file is passed to {join(list(recipients), 'and')}"] if recipients else []


def _value(variable: ProvidedVariable, *, is_secret: bool) -> Line:
    if variable.value is None:
        return ["not set"]
    value = mark(variable.value, Secrecy.DECLARED) if is_secret else variable.value
    return ["unknown" if isinstance(value.data, Unknown) else Code(show(value, _VALUE_WIDTH))]


def _source(variable: ProvidedVariable) -> Line:
    """Link to where the variable is set, and to the first env file line that it is made from."""
    origins = walk_origins(variable.value) if variable.value else ()
    read = (origin.source for _, origin in origins if isinstance(origin.source, Variable))
    line: Line = [Link.to(variable.source)]
    if first := next(read, None):
        place = Link.to(first.span) if first.span else first.provider or "the process environment"
        line += [" via ", place]
    return line
