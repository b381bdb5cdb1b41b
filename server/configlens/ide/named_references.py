"""Finds the name under the cursor that a framework lists as a reference."""

from collections.abc import Iterable
from typing import TypeVar

from configlens.engine.pipeline import DocumentResult
from configlens.engine.references import NamedReference, VariableReference

R = TypeVar("R", NamedReference, VariableReference)


def named_reference_at(result: DocumentResult, file: str, offset: int) -> NamedReference | None:
    """Return the name at `offset`. One that a placeholder supplies is not written there."""
    written = (reference for reference in result.references if reference.computed_name is None)
    return _under_cursor(written, file, offset)


def variable_reference_at(
    result: DocumentResult, file: str, offset: int
) -> VariableReference | None:
    return _under_cursor(result.variable_references, file, offset)


def _under_cursor(references: Iterable[R], file: str, offset: int) -> R | None:
    under_cursor = (
        reference
        for reference in references
        if reference.span.file == file and reference.span.covers(offset)
    )
    return next(under_cursor, None)
