"""Inlay hints: shows what each placeholder resolves to in the active environment."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from configlens.engine.pipeline import DocumentResult
from configlens.ide.placeholder_uses import strings_between
from configlens.ide.provenance import masked_part
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.resolution.display import show_inline
from configlens.resolution.expression import Template
from configlens.resolution.values import Origin, Unknown, Value
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Scalar

# A hint inside a string pushes the rest of the string aside, so it gets less width.
_WIDTH, _INNER_WIDTH = 36, 20


@dataclass(frozen=True, slots=True)
class Hint:
    """A label that the editor shows inline at `offset`."""

    offset: int
    label: str
    # This is true if more of the string follows the hint.
    is_inner: bool = False


def hints(
    analysis: Analysis, start: int, end: int, preferred: PreferredEnvironments = ()
) -> list[Hint]:
    """Return the hints between two offsets.

    A value gets no hint if it is unknown or if a higher layer overrides it.
    """
    found: list[Hint] = []
    for result, path, scalar, template in strings_between(analysis, start, end, preferred):
        value = result.value.at(path)
        if value and value.node is scalar:
            found += (
                hint for hint in _hints(value, scalar, template) if start <= hint.offset <= end
            )
    views = (
        analysis.view_of(document, preferred)
        for document in analysis.parsed.documents
        if document.start <= end
    )
    results = [view.active for view in views if view]
    named = {hint for result in results for hint in _hints_for_names(result)}
    if analysis.is_env_file:
        named.update(hint for result in results for hint in _hints_for_variables(result))
    found += (hint for hint in named if start <= hint.offset <= end)
    return sorted(found, key=lambda hint: hint.offset) if named else found


def _hints_for_names(result: DocumentResult) -> Iterator[Hint]:
    """Yield a hint for each variable that is read by its bare name."""
    for reference in result.variable_references:
        if reference.value and not isinstance(reference.value.data, Unknown):
            yield Hint(reference.value.node.end, f"= {show_inline(reference.value, _WIDTH)}")


def _hints_for_variables(result: DocumentResult) -> Iterator[Hint]:
    """Yield a hint for each variable whose field gets something other than what is written."""
    entries = result.value.entries if result.framework.defines_keys else None
    for name, entry in (entries or {}).items():
        value = result.value.child(name)
        if value is None or not isinstance(entry.value, Scalar) or result.rejection_at((name,)):
            continue
        if value.holds_secret or value.holds_unknown or (value.is_collection and value.coercion):
            continue
        if _is_telling(value, str(entry.value.value)):
            yield Hint(entry.value.end, f"= {show_inline(value, _WIDTH)}")


def _is_telling(value: Value, written: str) -> bool:
    if isinstance(value.data, str):
        return value.data.removesuffix("/") != written.removesuffix("/")
    text = json.dumps(value.plain)
    return written.lower() not in (text, text.removesuffix(".0"))


def _hints(value: Value, scalar: Scalar, template: Template) -> Iterator[Hint]:
    if template.sole_placeholder and not isinstance(value.data, Unknown):
        yield Hint(scalar.end, f"= {show_inline(value, _WIDTH)}")
    if template.sole_placeholder or not isinstance(value.origin, Origin):
        return
    for part in value.origin.parts:
        if isinstance(part.origin, Origin) and not isinstance(part.data, Unknown):
            expression = part.origin.expression
            shown = show_inline(masked_part(part, value), _INNER_WIDTH)
            offset = span_within(scalar, expression.start, expression.end).end
            yield Hint(offset, f"= {shown}", offset < scalar.end)
