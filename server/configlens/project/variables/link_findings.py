"""Places and words what a class finds wrong with the variables of the programs linked to it."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from configlens.core.findings import Code, Finding, Fix, Related, Severity
from configlens.core.messages import escape_controls, join
from configlens.core.spans import Span
from configlens.engine.consumers import ConsumerField, Consumption, EnvironmentCheck
from configlens.engine.programs import Program, ProvidedVariable
from configlens.resolution.values import Origin, Variable, walk_origins
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Scalar
from configlens.validation.locations import cause_span

# More missing fields than this are one finding, as they would all underline the same name.
_MOST_SEPARATE = 3


@dataclass(slots=True)
class _Mistake:
    """One mistake, with every program that suffers from it."""

    finding: Finding
    variable: ProvidedVariable
    label: str
    programs: dict[Program, Span]


def link_findings(checks: Iterable[tuple[Consumption, EnvironmentCheck]]) -> list[Finding]:
    """Return the findings. A value that several programs share is reported once, for them all."""
    findings: list[Finding] = []
    mistakes: dict[Hashable, _Mistake] = {}
    listed = [(consumption, consumption.program, check) for consumption, check in checks]
    for consumption, program, check in listed:
        assert program is not None, "only a program's variables are checked here"
        for variable, finding in check.refused:
            fields = consumption.consumer.fields_reading(variable.name)
            label = fields[0].label if fields else consumption.consumer.name
            causes = _values_in_env_files(variable) or [_span_of(variable)]
            shown = finding if program.named_class else finding.as_warning()
            key = shown.message, shown.severity, variable.name, label, *(c.place for c in causes)
            mistake = mistakes.setdefault(key, _Mistake(shown, variable, label, {}))
            mistake.programs[program] = _span_of(variable)
        missing = [_missing(consumption, program, field) for field in check.missing]
        if len(missing) > _MOST_SEPARATE:
            missing = [_all_missing(missing[0], consumption, program, check.missing)]
        findings += missing
        for variable, field in check.misspelt:
            # An env file may be shared with a program whose class does read the name.
            if not any(other.consumer.fields_reading(variable.name) for other, _, _ in listed):
                findings.append(_misspelt(variable, field))
    return [*findings, *map(_refused, mistakes.values())]


def _sources_of(variable: ProvidedVariable) -> Iterator[Variable]:
    """Yield the project's variables from which a program's variable is made."""
    for _, origin in walk_origins(variable.value) if variable.value else ():
        if isinstance(origin.source, Variable):
            yield origin.source


def _refused(mistake: _Mistake) -> Finding:
    variable, (first, *others) = mistake.variable, mistake.programs.values()
    name, kind = escape_controls(variable.name), next(iter(mistake.programs)).kind
    programs = escape_controls(join([program.name for program in mistake.programs], "and"))
    owner = f"the {kind}{'s' if others else ''} {programs}"
    in_files = _values_in_env_files(variable)
    related = [
        Related(source.span, f"{escape_controls(source.name)} is set here")
        for source in _sources_of(variable)
        if source.span
    ]
    if variable.listed_at and in_files:
        related = [Related(in_files[0], f"{name} is set here")]
    text, help = str(variable.value.data) if variable.value else "", mistake.finding.help
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" and not variable.listed_at:
        help = "remove the quotes: here they are a part of the value"
    place = f"{escape_controls(mistake.label)}, from {name} of {owner}"
    return replace(
        mistake.finding,
        message=f"{mistake.finding.message}: {place}",
        span=first,
        help=help,
        related=(*related, *mistake.finding.related),
        secondary_spans=(*in_files, *(span for span in others if span.place != first.place)),
    )


def _missing(consumption: Consumption, program: Program, field: ConsumerField) -> Finding:
    name, label = escape_controls(field.variable), escape_controls(field.label)
    owner = f"The {program.kind} {escape_controls(program.name)}"
    is_sure = program.named_class is not None and program.image().is_known
    message = f"{owner} does not set {name}, and {label} requires it"
    help = f"add {name} to its {program.variables_path[-1]}"
    if field.variable in consumption.provided:
        message = f"{owner} leaves {name} empty, and {label} requires it"
        help = "give it a value: the class takes an empty variable as not set"
    severity = Severity.ERROR if is_sure else Severity.WARNING
    return Finding(
        Code.MISSING_KEY, message, program.span, severity, help=help, related=_declaration(field)
    )


def _all_missing(
    first: Finding, consumption: Consumption, program: Program, fields: Sequence[ConsumerField]
) -> Finding:
    owner, reader = map(escape_controls, (program.name, consumption.consumer.name))
    names = escape_controls(", ".join(field.variable for field in fields))
    message = f"The {program.kind} {owner} lacks {len(fields):,} variables that {reader} requires"
    help = f"add them to its {program.variables_path[-1]}"
    return replace(first, message=f"{message}: {names}", help=help, related=())


def _misspelt(variable: ProvidedVariable, field: ConsumerField) -> Finding:
    name, meant, span = escape_controls(variable.name), field.variable, variable.source
    # In a list, the name is only the start of `NAME=value`.
    is_written = isinstance(span, Scalar) and str(span.value).startswith(variable.name)
    if isinstance(span, Scalar) and is_written and span.value != variable.name:
        span = span_within(span, 0, len(variable.name))
    shown = escape_controls(meant)
    return Finding(
        Code.POSSIBLE_TYPO,
        f"No field reads {name}, and {shown} is not set",
        span,
        Severity.WARNING,
        help=f"did you mean {shown}?",
        related=_declaration(field),
        fix=Fix(f"Change to {shown}", span, meant) if is_written else None,
    )


def _declaration(field: ConsumerField) -> tuple[Related]:
    return (Related(field.span, f"{escape_controls(field.span.written)} is declared here"),)


def _span_of(variable: ProvidedVariable) -> Span:
    """Return the place in the config that gives a program a variable's value."""
    value = variable.value
    if variable.listed_at or value is None:
        return variable.listed_at or variable.source
    parts = value.origin.parts if isinstance(value.origin, Origin) else ()
    node, lead = value.node, f"{variable.name}="
    if node is variable.source and isinstance(node, Scalar) and str(node.value).startswith(lead):
        length = len(str(node.value))
        is_whole = len(parts) == 1 and parts[0].data == value.data
        span = cause_span(parts[0]) if is_whole else span_within(node, len(lead), length)
    else:
        span = cause_span(value)
    return span if span.written else variable.source


def _values_in_env_files(variable: ProvidedVariable) -> list[Span]:
    if variable.listed_at and variable.value and variable.value.node.written:
        own = variable.value.node
        if own.file == variable.source.file and own.line == variable.source.line:
            return [own]
    spans = [source.span for source in _sources_of(variable) if source.span]
    return spans or ([variable.source] if variable.listed_at else [])
