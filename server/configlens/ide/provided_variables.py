"""Describes the variables that a tool gives to a program, such as a Compose service's container."""

from collections.abc import Sequence

from configlens.core.messages import count, join, shorten
from configlens.engine.merged_files import ProvidedVariable
from configlens.ide.markup import Block, Code, Line, Link, Table, dotted
from configlens.project.analysis import Analysis
from configlens.resolution.display import show
from configlens.resolution.values import Unknown, Variable, walk_origins

_LISTED_VARIABLES = 60
_VALUE_WIDTH = 48


def describe_provided(variables: Sequence[ProvidedVariable]) -> list[Block]:
    """Return a table of the variables, each with its value, its source and what it overrides."""
    rows: list[list[Line]] = [[["Variable"], ["Value"], ["From"], ["Overrides"]]]
    for variable in variables[:_LISTED_VARIABLES]:
        overridden = dotted([Link.to(span)] for span in reversed(variable.overridden))
        rows.append(
            [[Code(shorten(variable.name))], _value(variable), _source(variable), overridden]
        )
    has_overrides = any(row[-1] for row in rows[1:])
    blocks: list[Block] = [
        ["Its environment:"],
        Table(rows if has_overrides else [row[:-1] for row in rows]),
    ]
    if len(variables) > _LISTED_VARIABLES:
        blocks.append([f"and {count(len(variables) - _LISTED_VARIABLES, 'more variable')}"])
    return blocks


def describe_recipients(analysis: Analysis) -> Line:
    """Name the programs to which the analysed env file is passed."""
    recipients = dict.fromkeys(
        passed.recipient
        for passed in analysis.passed_env_files
        if analysis.file in passed.variables.files
    )
    return [f"This file is passed to {join(list(recipients), 'and')}"] if recipients else []


def _value(variable: ProvidedVariable) -> Line:
    if variable.value is None:
        return ["not set"]
    is_unknown = isinstance(variable.value.data, Unknown)
    return ["unknown" if is_unknown else Code(show(variable.value, _VALUE_WIDTH))]


def _source(variable: ProvidedVariable) -> Line:
    """Link to where the variable is set, and to the first env file line that it is made from."""
    origins = walk_origins(variable.value) if variable.value else ()
    read = (origin.source for _, origin in origins if isinstance(origin.source, Variable))
    line: Line = [Link.to(variable.source)]
    if first := next(read, None):
        place = Link.to(first.span) if first.span else first.provider or "the process environment"
        line += [" via ", place]
    return line
