"""The findings of all environments as one list: each once, in order, and not too many."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from configlens.core import limits
from configlens.core.findings import Code, Finding, Severity, too_many_findings
from configlens.engine.environments import Evaluation

_RANKS = {severity: rank for rank, severity in enumerate(Severity)}


def across_environments(evaluations: Sequence[Evaluation]) -> list[Finding]:
    """The findings of one config. One that holds in only some environments names them."""
    found: dict[Hashable, Finding] = {}
    holds_in: dict[Hashable, dict[str, None]] = {}
    for evaluation in evaluations:
        for finding in evaluation.findings:
            key = identity(finding)
            first = found.setdefault(key, finding)
            holds_in.setdefault(key, {})[evaluation.environment] = None
            if first is not finding:
                places = {each.span.place for each in first.related}
                more = tuple(each for each in finding.related if each.span.place not in places)
                secondary_spans = tuple(
                    each for each in finding.secondary_spans if each not in first.secondary_spans
                )
                found[key] = replace(
                    first,
                    related=first.related + more,
                    secondary_spans=first.secondary_spans + secondary_spans,
                )
    return [
        replace(finding, environments=tuple(holds_in[key]))
        if len(holds_in[key]) < len(evaluations) and finding.code not in ABOUT_THE_TEXT
        else finding
        for key, finding in found.items()
    ]


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """By place, without repeats. Past the limit for a file, the least severe are dropped."""
    distinct = {(identity(each), each.environments): each for each in findings}.values()
    counts: Counter[str] = Counter()
    kept: list[Finding] = []
    for finding in sorted(distinct, key=lambda each: (_RANKS[each.severity], each.span.place)):
        counts[finding.span.file] += 1
        if counts[finding.span.file] <= limits.FINDINGS_IN_FILE:
            kept.append(finding)
        elif counts[finding.span.file] == limits.FINDINGS_IN_FILE + 1:
            # Too many hints must not fail a build that would otherwise pass.
            kept.append(too_many_findings(finding.span, finding.severity))
    return tuple(sorted(kept, key=lambda each: each.span.place))


def identity(finding: Finding) -> Hashable:
    return finding.span.place, finding.code, finding.message


# These hold wherever their file is read, so naming environments would say nothing.
ABOUT_THE_TEXT = frozenset(
    {Code.SYNTAX, Code.INTERPOLATION_SYNTAX, Code.DUPLICATE_KEY, Code.PROJECT}
)
