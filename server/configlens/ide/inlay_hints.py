"""Inlay hints: shows each value that has placeholders as it resolves in the active environment."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from configlens.engine.pipeline import DocumentResult
from configlens.ide.placeholder_uses import strings_between
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.resolution.display import show_inline
from configlens.resolution.expression import Text
from configlens.resolution.values import Unknown, Value
from configlens.syntax.tree import Scalar

# Text that is put together from parts, such as a URL, is usually longer than one variable.
_WIDTH, _JOINED_WIDTH = 36, 60


@dataclass(frozen=True, slots=True)
class Hint:
    """A label that the editor shows inline at `offset`."""

    offset: int
    label: str


def hints(
    analysis: Analysis, start: int, end: int, preferred: PreferredEnvironments = ()
) -> list[Hint]:
    """Return the hints between two offsets.

    A value gets no hint if it is unknown or if a higher layer overrides it.
    """
    found: list[Hint] = []
    for result, path, scalar, template in strings_between(analysis, start, end, preferred):
        value = result.value.at(path)
        is_known = value and value.node is scalar and not isinstance(value.data, Unknown)
        has_placeholder = any(not isinstance(part, Text) for part in template.parts)
        if value and is_known and has_placeholder and start <= scalar.end <= end:
            width = _WIDTH if template.sole_placeholder else _JOINED_WIDTH
            found.append(Hint(scalar.end, f"= {show_inline(value, width)}"))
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
