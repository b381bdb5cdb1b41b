"""Finds the key or the variable under the cursor."""

from collections.abc import Iterable
from dataclasses import dataclass

from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.engine.pipeline import DocumentResult
from configlens.engine.references import NamedReference
from configlens.ide.named_references import named_reference_at, variable_reference_at
from configlens.ide.placeholder_uses import placeholder_use_at
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.resolution.resolver import ArgumentKind
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import AliasKey, MergeKey, Node, Scalar


@dataclass(frozen=True, slots=True)
class Name:
    """The name of a key or a variable, at the place where the user pointed at it."""

    text: str
    span: Span
    # These two fields locate a key. For a variable they keep their defaults.
    result: DocumentResult | None = None
    path: Path = ()
    # This is set if the framework lists the name as a reference or as a declaration.
    reference: NamedReference | None = None


@dataclass(frozen=True, slots=True)
class Occurrence:
    """One place where a name is defined or used."""

    span: Span
    is_definition: bool = False
    # This is true if another placeholder or an alias supplies the name.
    is_computed: bool = False
    # This is true for a step of a placeholder's path, where the dialect allows only some names.
    is_in_placeholder: bool = False
    # If replacing `span` would not do, a rename replaces this span with this text and the new name.
    rewrite: tuple[Span, str] | None = None


def name_at(analysis: Analysis, offset: int, preferred: PreferredEnvironments = ()) -> Name | None:
    """Return the key or variable that is defined or used at `offset`."""
    cursor, view = analysis.locate(offset, preferred)
    if cursor is None or analysis.is_project_file:
        return None
    if view and (reference := named_reference_at(view.active, analysis.file, offset)):
        return Name(reference.name, reference.span, view.active, cursor.path, reference)
    if view and (variable := variable_reference_at(view.active, analysis.file, offset)):
        return Name(variable.name, variable.span)
    if cursor.span is not cursor.node:
        if isinstance(cursor.span, MergeKey | AliasKey):
            return None
        if analysis.is_env_file:
            return Name(str(cursor.path[-1]), cursor.span)
        return Name(str(cursor.path[-1]), cursor.span, view.active, cursor.path) if view else None
    if analysis.is_env_file:
        under_cursor = (
            span for span in expansions(analysis.parsed, cursor.node) if span.covers(offset)
        )
        return next((Name(span.written, span) for span in under_cursor), None)
    use = placeholder_use_at(analysis, offset, preferred)
    if use and use.argument_kind is ArgumentKind.VARIABLE and use.subject.literal:
        return Name(use.name, use.subject_span) if use.subject_span.covers(offset) else None
    for step in use.steps() if use and use.argument_kind is ArgumentKind.PATH else ():
        if use and step.span.covers(offset) and not step.is_computed:
            key = step.path[-1]
            return Name(key, step.span, use.result, step.path) if isinstance(key, str) else None
    return None


def expansions(parsed: ParsedFile, value: Node) -> Iterable[Span]:
    """Find the names of the variables that a value of an env file expands."""
    syntax = parsed.format.variable_syntax
    return syntax.find_expansions(value) if syntax and isinstance(value, Scalar) else ()
