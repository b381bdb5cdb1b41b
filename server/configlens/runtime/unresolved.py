"""Turns values that could not be resolved into errors that name the cause.

An editor can show a value as unknown, but an application needs every value that it reads.
"""

import traceback
from collections.abc import Iterator
from dataclasses import replace

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import escape_controls
from configlens.core.paths import Path, name_path
from configlens.core.redaction import secret_ranges
from configlens.core.spans import Span
from configlens.resolution.display import show_expression
from configlens.resolution.expression import Call
from configlens.resolution.values import Origin, Target, Unknown, Value, walk_origins
from configlens.runtime.masking import masked_message
from configlens.validation.locations import cause_span


def unresolved_errors(value: Value, at: Path, findings: list[Finding]) -> list[Finding]:
    """Return one error for each distinct cause of an unknown in the value at the path `at`.

    `findings` are those from resolving the value, among which the causes are looked for.
    """
    if not value.holds_unknown:
        return []
    by_line: dict[tuple[str, int], list[Finding]] = {}
    for finding in findings:
        by_line.setdefault((finding.span.file, finding.span.line), []).append(finding)
    found: dict[object, Finding] = {}
    for path, inner in value.walk(at):
        if isinstance(inner.data, Unknown) or inner.partial:
            causes = list(_causes(inner, path, by_line, set())) or [_unexplained(inner, path)]
            for cause in causes:
                found.setdefault((cause.span.place, cause.code), _as_error(cause, inner, path))
    return list(found.values())


def _causes(
    value: Value, path: Path, by_line: dict[tuple[str, int], list[Finding]], seen: set[Value]
) -> Iterator[Finding]:
    """Yield the findings that explain an unknown value, following its references."""
    if value in seen or not value.holds_unknown:
        return
    seen.add(value)
    node = value.node
    lines = range(node.line, node.text.position(node.end)[0] + 2)
    nearby = (finding for line in lines for finding in by_line.get((node.file, line), ()))
    yield from (finding for finding in nearby if _is_within(finding.span, node))
    for part, origin in walk_origins(value):
        if isinstance(origin.source, Target):
            for _, inner in origin.source.value.walk():
                yield from _causes(inner, path, by_line, seen) if not inner.is_collection else ()
        elif _is_unregistered(part, origin) and isinstance(origin.expression, Call):
            name = escape_controls(origin.expression.name)
            help = f'pass resolvers={{"{name}": …}} when the config is loaded'
            message = f"No resolver is registered for {name}"
            yield Finding(Code.UNKNOWN_RESOLVER, message, cause_span(part), path=path, help=help)


def _is_unregistered(part: Value, origin: Origin) -> bool:
    return part.data is Unknown.DEFERRED and not any(inner.holds_unknown for inner in origin.parts)


def _unexplained(value: Value, path: Path) -> Finding:
    why = value.data if isinstance(value.data, Unknown) else Unknown.MERGED
    message = f"Cannot determine the value of {name_path(path)}: {why.value}"
    return Finding(Code.RESOLVER_FAILED, message, value.node, path=path)


def _as_error(cause: Finding, value: Value, path: Path) -> Finding:
    finding = replace(
        cause,
        severity=Severity.ERROR,
        path=path if cause.path is None else cause.path,
        resolved_from=show_expression(value),
    )
    # A resolver's exception may quote the secret that it was given, or that it fetched.
    if cause.cause is None or value.holds_secret or not str(cause.cause):
        return replace(finding, cause=None) if value.holds_secret else finding
    message = f"{cause.message}: {masked_message(str(cause.cause))}"
    # A traceback prints the exception and those behind it, with no masking.
    printed = "".join(traceback.format_exception(cause.cause, limit=0))
    return replace(finding, message=message, cause=None if secret_ranges(printed) else cause.cause)


def _is_within(inner: Span, outer: Span) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end
