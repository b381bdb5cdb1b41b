"""Combines the findings of all environments into one sorted, capped list with no duplicates."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from configlens.core import limits
from configlens.core.findings import Code, Finding, Severity, too_many_findings
from configlens.engine.environments import Evaluation

_RANKS = {severity: rank for rank, severity in enumerate(Severity)}


def across_environments(evaluations: Sequence[Evaluation]) -> list[Finding]:
    """Combine one config's findings. A finding lists its environments unless it holds in all."""
    found: dict[Hashable, Finding] = {}
    holds_in: dict[Hashable, dict[str, None]] = {}
    for evaluation in evaluations:
        for finding in evaluation.findings:
            key = _deduplication_key(finding)
            first = found.setdefault(key, finding)
            holds_in.setdefault(key, {})[evaluation.environment] = None
            if first is not finding:
                places = {related.span.place for related in first.related}
                new_related = tuple(
                    related for related in finding.related if related.span.place not in places
                )
                secondary_spans = tuple(
                    span for span in finding.secondary_spans if span not in first.secondary_spans
                )
                found[key] = replace(
                    first,
                    related=first.related + new_related,
                    secondary_spans=first.secondary_spans + secondary_spans,
                )
    return [
        replace(finding, environments=tuple(holds_in[key]))
        if len(holds_in[key]) < len(evaluations) and finding.code not in TEXT_LEVEL_CODES
        else finding
        for key, finding in found.items()
    ]


def sorted_findings(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Sort findings by location and remove duplicates.

    Where a file has more findings than the limit allows, the least severe are dropped.
    """
    distinct = {
        (_deduplication_key(finding), finding.environments): finding for finding in findings
    }.values()
    counts: Counter[str] = Counter()
    kept: list[Finding] = []
    for finding in sorted(
        distinct, key=lambda finding: (_RANKS[finding.severity], finding.span.place)
    ):
        counts[finding.span.file] += 1
        if counts[finding.span.file] <= limits.FINDINGS_IN_FILE:
            kept.append(finding)
        elif counts[finding.span.file] == limits.FINDINGS_IN_FILE + 1:
            # Too many hints must not fail a build that would otherwise pass.
            kept.append(too_many_findings(finding.span, finding.severity))
    return tuple(sorted(kept, key=lambda finding: finding.span.place))


def _deduplication_key(finding: Finding) -> Hashable:
    return finding.span.place, finding.code, finding.message


# These findings depend only on a file's text, so they never list environments.
TEXT_LEVEL_CODES = frozenset(
    {Code.SYNTAX, Code.INTERPOLATION_SYNTAX, Code.DUPLICATE_KEY, Code.PROJECT}
)
