"""Converts findings to LSP diagnostics, and tracks which ones the client already has."""

from collections import defaultdict
from collections.abc import Collection, Iterable

import attrs
from lsprotocol import types

from configlens.core.findings import Finding, Related, Severity
from configlens.core.messages import count, escape_controls, join
from configlens.core.spans import Span
from configlens.lsp.buffers import Buffers, uri_for
from configlens.lsp.positions import Positions

Diagnostics = dict[str, list[types.Diagnostic]]

_MOST_LEADING_NAMES = 3
_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.INFO: types.DiagnosticSeverity.Information,
    Severity.HINT: types.DiagnosticSeverity.Hint,
}


def diagnostics_by_file(
    findings: Iterable[Finding], buffers: Buffers, positions: Positions
) -> Diagnostics:
    """Return the diagnostics of each file. A finding is repeated at its secondary locations."""
    diagnostics: Diagnostics = defaultdict(list)
    for finding in findings:
        diagnostics[finding.span.file].append(to_diagnostic(finding, buffers, positions))
        for secondary_span in finding.secondary_spans:
            diagnostics[secondary_span.file].append(
                to_diagnostic(finding, buffers, positions, secondary_span)
            )
    return dict(diagnostics)


def to_diagnostic(
    finding: Finding, buffers: Buffers, positions: Positions, secondary_span: Span | None = None
) -> types.Diagnostic:
    """Convert a finding, placing it at `secondary_span` if one is given."""
    related = list(finding.related)
    if secondary_span:
        others = (note for note in related if note.span.place != secondary_span.place)
        related = [Related(finding.span, "reported here"), *others]
    return types.Diagnostic(
        range=positions.range(secondary_span or finding.span),
        message=_message_of(finding),
        severity=_SEVERITIES[finding.severity],
        code=finding.code.value,
        source="configlens",
        related_information=[
            types.DiagnosticRelatedInformation(
                types.Location(uri_for(note.span.file, buffers), positions.range(note.span)),
                note.message,
            )
            for note in related
        ]
        or None,
    )


def _message_of(finding: Finding) -> str:
    """Name the environments first, because an editor cuts off the end of a long message."""
    names = list(map(escape_controls, finding.environments))
    lines = [finding.message, *([f"Help: {finding.help}"] if finding.help else [])]
    if len(names) > _MOST_LEADING_NAMES:
        lines.append(f"Environments: {join(names, 'and')}")
        names[1:] = [count(len(names) - 1, "other environment")]
    lead = f"In {join(names, 'and')}: " if names else ""
    return lead + "\n".join(lines)


def without_related_information(diagnostics: Diagnostics) -> Diagnostics:
    return {
        file: [attrs.evolve(diagnostic, related_information=None) for diagnostic in in_file]
        for file, in_file in diagnostics.items()
    }


class Outbox:
    """Decides which diagnostics to publish, by remembering what was last sent.

    A file's diagnostics are sent when they change, and for each version of an open file.
    """

    def __init__(self) -> None:
        self._sent: dict[str, types.PublishDiagnosticsParams] = {}

    def updates(
        self, diagnostics: Diagnostics, buffers: Buffers, stale_files: Collection[str]
    ) -> list[types.PublishDiagnosticsParams]:
        """Return the notifications to send, and record them as sent.

        Nothing is sent for `stale_files`, whose diagnostics describe an older text.
        """
        updates: list[types.PublishDiagnosticsParams] = []
        for file in dict.fromkeys((*buffers, *diagnostics, *self._sent)):
            if file in stale_files:
                continue
            buffer = buffers.get(file)
            last = self._sent.get(file)
            uri = last.uri if last and not buffer else uri_for(file, buffers)
            version = buffer.version if buffer else None
            update = types.PublishDiagnosticsParams(uri, diagnostics.get(file, []), version)
            if update != last:
                updates.append(update)
            self._sent[file] = update
            if not buffer and not update.diagnostics:
                del self._sent[file]
        return updates
