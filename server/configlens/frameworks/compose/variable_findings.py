"""Rewords the findings about unset variables to suit a Compose file, and adds notes."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from configlens.core.findings import Code, Finding, Fix, Related, Severity
from configlens.core.messages import escape_controls, join
from configlens.core.secret_evidence import is_secret_name
from configlens.engine.env_templates import is_template
from configlens.engine.pipeline import DocumentResult
from configlens.frameworks.compose.containers import Containers
from configlens.frameworks.compose.path_table import PathTable, each
from configlens.frameworks.compose.values import items_of, unset_variables
from configlens.frameworks.compose.variables import as_lost_text
from configlens.resolution.display import is_partly_masked
from configlens.resolution.values import Variable, walk_origins
from configlens.syntax.offsets import span_within

Place = tuple[str, int, int]
_INSIDE_A_WORD = re.compile(r"[^\s=:/\"'@-]\$")
_COMMANDS = PathTable(
    each("command entrypoint healthcheck.test post_start[].command pre_stop[].command", True)
)


def meant_for_the_container(containers: Containers) -> dict[Place, Finding]:
    """Reword each unset variable in a command whose container does have it, by the place."""
    found: dict[Place, Finding] = {}
    for name, service in containers.services.items():
        words = (word for _, command, _ in _COMMANDS.matches(service) for word in items_of(command))
        unset = [pair for word in words if word.origin for pair in unset_variables(word)]
        environment = containers.environment_of(name) if unset else {}
        for absent, origin in unset:
            provided, finding = environment.get(absent.name), absent.finding
            is_empty = provided and provided.value and any(unset_variables(provided.value))
            if (
                provided
                and provided.value
                and not is_empty
                and finding
                and finding.severity is Severity.WARNING
            ):
                dollar = span_within(
                    origin.scalar, origin.expression.start, origin.expression.start + 1
                )
                written = (
                    "$"
                    + span_within(
                        origin.scalar, origin.expression.start, origin.expression.end
                    ).written
                )
                found[finding.span.place] = replace(
                    finding,
                    message=f"Only the container has {absent.name}, so Compose leaves this empty",
                    help=f"write {written} to leave it to the container's shell",
                    fix=Fix(f"Change to {written}", dollar, "$$"),
                    related=(
                        Related(provided.source, f"the container gets {absent.name} from here"),
                    ),
                )
    return found


def variable_findings(
    result: DocumentResult,
    findings: list[Finding],
    reworded: dict[Place, Finding],
    *,
    may_be_set_elsewhere: bool,
) -> Iterator[Finding]:
    """Yield the findings from resolving a document, as they are to be reported."""
    unset: list[Finding] = []
    for finding in findings:
        if finding.code is not Code.ENV_UNSET:
            yield finding
        elif finding.span.place in reworded:
            yield reworded[finding.span.place]
        elif finding.severity is Severity.ERROR:
            yield finding.as_warning() if may_be_set_elsewhere else finding
        elif _is_part_of_a_secret(result, finding):
            yield as_lost_text(finding)
        else:
            unset.append(finding)
    yield from unset if result.variables.parsed_files or not unset else [_one_note(unset)]


def _is_part_of_a_secret(result: DocumentResult, finding: Finding) -> bool:
    """Say whether the unset variable is the tail of a password such as `pa$word`."""
    span, path = finding.span, finding.path or ()
    value = (
        result.value.at(path)
        if _INSIDE_A_WORD.search(span.fragment.content[max(span.low - 2, 0) : span.low])
        else None
    )
    is_named_so = bool(path) and is_secret_name(str(path[-1]))
    return value is not None and (is_named_so or is_partly_masked(value))


def _one_note(unset: list[Finding]) -> Finding:
    """Sum up the warnings about unset variables, for when there is no env file."""
    unset.sort(key=lambda finding: finding.span.place)
    names = list(dict.fromkeys(escape_controls(finding.span.written) for finding in unset))
    verb, pronoun = ("is", "it") if len(names) == 1 else ("are", "them")
    message = f"There is no env file, so {join(names, 'and')} {verb} empty"
    help = f"set {pronoun} in .env, or in the environment that Compose runs in"
    return replace(unset[0], severity=Severity.INFO, message=message, help=help)


def template_notes(results: Iterable[DocumentResult]) -> list[Finding]:
    """Return one note for each template that the project's variables are taken from."""
    notes = [note for result in results for note in _template_note(result)]
    return list({note.message: note for note in reversed(notes)}.values())


def _template_note(result: DocumentResult) -> Iterator[Finding]:
    """Note, at the first variable that is read from a template, that the values are not real."""
    if not any(map(is_template, result.variables.files)):
        return
    for path, value in result.value.walk():
        for _, origin in walk_origins(value):
            variable, placeholder = origin.source, origin.expression
            if isinstance(variable, Variable) and variable.span and is_template(variable.span.file):
                name = escape_controls(os.path.basename(variable.span.file))
                span = span_within(origin.scalar, placeholder.start, placeholder.end)
                message = f"Variables are taken from the template {name}"
                help = "Compose does not read it: copy it to .env and fill it in"
                yield Finding(Code.ENV_UNSET, message, span, Severity.INFO, path, help)
                return
