"""Describes an analysis in plain data, so that an edited one can be compared with a fresh one."""

from configlens.ide.hover import hover
from configlens.ide.inlay_hints import hints
from configlens.ide.markup import to_text
from configlens.resolution.display import export


def observable_results(workspace, file, offsets):
    analysis = workspace.analyse(file)
    findings = [
        (
            finding.span.place,
            finding.code,
            finding.path,
            finding.headline,
            finding.help,
            [related.span.place for related in finding.related],
        )
        for finding in analysis.findings
    ]
    hovers = [hover(workspace, analysis, offset, ("prod",)) for offset in offsets]
    return (
        findings,
        [export(result.value) for result in analysis.results],
        hints(analysis, 0, 10**6),
        [shown and (shown.span.place, to_text(shown.blocks)) for shown in hovers],
    )
