"""Finds the characters that cause a part of a resolved string: literal text or a placeholder."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from configlens.core.findings import Code, Finding, Related
from configlens.core.messages import escape_controls
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.resolution.display import show_expression
from configlens.resolution.expression import Placeholder, Template, Text
from configlens.resolution.values import Origin, Value, Variable, first_source
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Scalar
from configlens.validation.locations import cause_span


class Cause(NamedTuple):
    """Where a part of a value is written, and the placeholder's value if one supplies that part."""

    span: Span
    placeholder: Value | None = None


def cause_of(value: Value, start: int = 0, end: int | None = None) -> Cause:
    """Locate a range of the value's text. An empty range is blamed on what surrounds it."""
    text, origin = value.data, value.origin
    if not isinstance(text, str) or not isinstance(value.node, Scalar):
        return Cause(cause_span(value).label, value if origin else None)
    end = len(text) if end is None else end
    if not isinstance(origin, Origin):
        is_part = start < end and (start, end) != (0, len(text)) and text == value.node.value
        return Cause(span_within(value.node, start, end) if is_part else cause_span(value))
    if not isinstance(origin.expression, Template):
        return _cause_in_placeholder(value, start, end)
    pieces = list(_pieces(origin, origin.expression))
    if not pieces or pieces[-1].end != len(text):
        # Merging has changed the text, so its ranges no longer match what is written.
        return Cause(cause_span(value), next(iter(origin.parts), None))
    touched = [
        piece
        for piece in pieces
        if (piece.start < end and start < piece.end) or start <= piece.start == piece.end <= end
    ]
    if supplied := next((piece for piece in touched if piece.value), None):
        assert supplied.value is not None
        low, high = max(start, supplied.start), min(end, supplied.end)
        return _cause_in_placeholder(supplied.value, low - supplied.start, high - supplied.start)
    if len(touched) != 1:
        return Cause(cause_span(value))
    shift = touched[0].part.start - touched[0].start
    return Cause(span_within(origin.scalar, start + shift, end + shift))


def finding_at(
    cause: Cause, code: Code, message: str, path: Path | None, help: str | None = None
) -> Finding:
    """Make an error at the cause. If a variable supplies it, its value is underlined too."""
    return with_variable(Finding(code, message, cause.span, path=path, help=help), cause)


def with_variable(finding: Finding, cause: Cause) -> Finding:
    if cause.placeholder is None:
        return finding
    finding = replace(finding, resolved_from=show_expression(cause.placeholder))
    variable = first_source(cause.placeholder)
    if not isinstance(variable, Variable) or variable.span is None:
        return finding
    related = Related(variable.span, f"{escape_controls(variable.name)} is set here")
    return replace(finding, related=(related, *finding.related), secondary_spans=(variable.span,))


class _Piece(NamedTuple):
    """One part of a template, with the range of the resolved text that it gives."""

    part: Text | Placeholder
    value: Value | None
    start: int
    end: int


def _pieces(origin: Origin, template: Template) -> Iterator[_Piece]:
    values, position = iter(origin.parts), 0
    for part in template.parts:
        value = None if isinstance(part, Text) else next(values)
        length = len(part.value) if isinstance(part, Text) else value.length if value else 0
        yield _Piece(part, value, position, position + length)
        position += length


def _cause_in_placeholder(value: Value, start: int, end: int) -> Cause:
    default = value.origin.default if isinstance(value.origin, Origin) else None
    if default and default.data and default.data == value.data:
        return cause_of(default, start, end)
    return Cause(cause_span(value), value)
