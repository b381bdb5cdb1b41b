"""Finds the name under the cursor that a framework lists as a reference."""

from configlens.engine.pipeline import DocumentResult
from configlens.engine.references import NamedReference


def named_reference_at(result: DocumentResult, file: str, offset: int) -> NamedReference | None:
    under_cursor = (
        reference
        for reference in result.references
        if reference.span.file == file and reference.span.covers(offset)
    )
    return next(under_cursor, None)
