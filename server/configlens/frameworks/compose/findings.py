"""Adjusts a Compose file's findings to what Compose itself would do, and adds notes."""

import os
from collections.abc import Iterator
from dataclasses import replace

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import escape_controls, join
from configlens.engine.env_templates import is_template
from configlens.engine.framework import ResolvedDocument
from configlens.frameworks.compose.detection import has_default_name
from configlens.resolution.values import Absent, Variable, walk_origins
from configlens.syntax.offsets import span_within

_INVALID_VALUE_CODES = (Code.COERCION_FAILED, Code.CONSTRAINT, Code.FORMAT)


def final_findings(document: ResolvedDocument, findings: list[Finding]) -> list[Finding]:
    kept = [finding for finding in findings if not _follows_from_unset(finding, document)]
    if not document.context.variables.parsed_files:
        kept = _with_one_note_for_unset(kept)
    if len(document.layers) == 1 and not has_default_name(document.layers[0].file):
        kept = [_softened(finding) for finding in kept]
    return [*kept, *_template_note(document), *_merge_note(document)]


def _follows_from_unset(finding: Finding, document: ResolvedDocument) -> bool:
    """Say whether the schema rejects a value whose unset variable already has a finding."""
    value = document.value.at(finding.path or ()) if finding.code in _INVALID_VALUE_CODES else None
    sources = (origin.source for _, origin in walk_origins(value)) if value else ()
    return any(isinstance(source, Absent) and source.finding for source in sources)


def _with_one_note_for_unset(findings: list[Finding]) -> list[Finding]:
    """Replace all warnings about unset variables with one note, for when there is no env file."""
    unset: list[Finding] = []
    others: list[Finding] = []
    for finding in findings:
        is_unset = finding.code is Code.ENV_UNSET and finding.severity is Severity.WARNING
        (unset if is_unset else others).append(finding)
    if not unset:
        return findings
    unset.sort(key=lambda finding: finding.span.place)
    names = list(dict.fromkeys(escape_controls(finding.span.written) for finding in unset))
    verb, pronoun = ("is", "it") if len(names) == 1 else ("are", "them")
    message = f"There is no env file, so {join(names, 'and')} {verb} empty"
    help = f"set {pronoun} in .env, or in the environment that Compose runs in"
    return [*others, replace(unset[0], severity=Severity.INFO, message=message, help=help)]


def _softened(finding: Finding) -> Finding:
    """Make a failed `${NAME:?}` a warning, for a file such as `compose.prod.yaml`.

    Such a file usually gets its variables from somewhere other than `.env`.
    """
    is_required = finding.code is Code.ENV_UNSET and finding.severity is Severity.ERROR
    return replace(finding, severity=Severity.WARNING) if is_required else finding


def _template_note(document: ResolvedDocument) -> Iterator[Finding]:
    """Note, at the first variable that is read from a template, that the values are not real."""
    if not any(map(is_template, document.context.variables.files)):
        return
    for path, value in document.value.walk():
        for _, origin in walk_origins(value):
            variable, placeholder = origin.source, origin.expression
            if isinstance(variable, Variable) and variable.span and is_template(variable.span.file):
                name = escape_controls(os.path.basename(variable.span.file))
                span = span_within(origin.scalar, placeholder.start, placeholder.end)
                message = f"Variables are taken from the template {name}"
                help = "Compose does not read it: copy it to .env and fill it in"
                yield Finding(Code.ENV_UNSET, message, span, Severity.INFO, path, help)
                return


def _merge_note(document: ResolvedDocument) -> Iterator[Finding]:
    if len(document.layers) > 1:
        yield Finding(
            Code.PROJECT,
            "These files are merged as plain layers, in which a later list replaces an earlier one",
            document.layers[1].document.root.label,
            Severity.INFO,
            help="Compose joins most lists, so run docker compose config for the exact result",
        )
