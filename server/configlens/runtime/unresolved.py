"""Why a value is unknown. An editor can live with an unknown, but an application cannot."""

from collections.abc import Iterator
from dataclasses import replace

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import escape_controls, shorten
from configlens.core.paths import Path, name_path
from configlens.core.redaction import mask_url_passwords
from configlens.core.spans import Span
from configlens.resolution.display import show_expression
from configlens.resolution.expression import Call
from configlens.resolution.values import Origin, Target, Unknown, Value, traced
from configlens.validation.locations import cause_span


def failures(value: Value, at: Path, findings: list[Finding]) -> list[Finding]:
    """An error for each distinct cause. `findings` are those of the value's resolution."""
    if not value.holds_unknown:
        return []
    by_line: dict[tuple[str, int], list[Finding]] = {}
    for finding in findings:
        by_line.setdefault((finding.span.file, finding.span.line), []).append(finding)
    found: dict[object, Finding] = {}
    for path, each in value.walk(at):
        if isinstance(each.data, Unknown) or each.partial:
            causes = list(_causes(each, path, by_line, set())) or [_unexplained(each, path)]
            for cause in causes:
                found.setdefault((cause.span.place, cause.code), _as_error(cause, each, path))
    return list(found.values())


def _causes(
    value: Value, path: Path, by_line: dict[tuple[str, int], list[Finding]], seen: set[Value]
) -> Iterator[Finding]:
    if value in seen or not value.holds_unknown:
        return
    seen.add(value)
    node = value.node
    lines = range(node.line, node.text.position(node.end)[0] + 2)
    nearby = (each for line in lines for each in by_line.get((node.file, line), ()))
    yield from (each for each in nearby if _is_within(each.span, node))
    for part, origin in traced(value):
        if isinstance(origin.source, Target):
            for _, inner in origin.source.value.walk():
                yield from _causes(inner, path, by_line, seen) if not inner.is_collection else ()
        elif _is_unregistered(part, origin) and isinstance(origin.expression, Call):
            name = escape_controls(origin.expression.name)
            help = f'pass resolvers={{"{name}": …}} when the config is loaded'
            message = f"No resolver is registered for {name}"
            yield Finding(Code.UNKNOWN_RESOLVER, message, cause_span(part), path=path, help=help)


def _is_unregistered(part: Value, origin: Origin) -> bool:
    return part.data is Unknown.DEFERRED and not any(each.holds_unknown for each in origin.parts)


def _unexplained(value: Value, path: Path) -> Finding:
    why = value.data if isinstance(value.data, Unknown) else Unknown.MERGED
    message = f"Cannot tell the value of {name_path(path)}: {why.value}"
    return Finding(Code.RESOLVER_FAILED, message, value.node, path=path)


def _as_error(cause: Finding, value: Value, path: Path) -> Finding:
    finding = replace(
        cause,
        severity=Severity.ERROR,
        path=path if cause.path is None else cause.path,
        resolved_from=show_expression(value),
    )
    # What a resolver says may quote the secret that it was given, or that it fetched.
    if cause.cause is None or value.holds_secret or not str(cause.cause):
        return replace(finding, cause=None) if value.holds_secret else finding
    said = escape_controls(shorten(mask_url_passwords(str(cause.cause)), 300))
    return replace(finding, message=f"{cause.message}: {said}")


def _is_within(inner: Span, outer: Span) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end
