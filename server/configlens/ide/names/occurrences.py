"""Find references and document highlights: lists where a key or a variable is written."""

import re
from collections.abc import Iterator

from configlens.core.spans import Span, span_in
from configlens.engine.env_templates import env_file_of, is_template
from configlens.ide.names.linked_keys import LinkedKeys
from configlens.ide.names.name_at_cursor import Name, Occurrence, expansions, name_at
from configlens.ide.names.search_scope import SearchScope, search_scope_of, whole_search_scope
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.project.variables.index import FieldUse
from configlens.project.workspace import Workspace
from configlens.resolution.resolver import ArgumentKind
from configlens.syntax.tree import Mapping


def references(
    workspace: Workspace, analysis: Analysis, offset: int, preferred: PreferredEnvironments = ()
) -> list[Occurrence]:
    """Return the occurrences of the name at `offset` in all the related files."""
    name = name_at(analysis, offset, preferred)
    if name is None:
        return []
    scope = whole_search_scope(workspace, analysis, through_env_files=not name.result)
    found = _occurrences(scope, name)
    uses = [] if name.result else fields_reading(workspace, analysis, name.text, found)
    return [*found, *map(Occurrence, {u.field.span.place: u.field.span for u in uses}.values())]


def fields_reading(
    workspace: Workspace, analysis: Analysis, name: str, occurrences: list[Occurrence]
) -> list[FieldUse]:
    """Return the fields that read the variable which has these occurrences."""
    files = [occurrence.span.file for occurrence in occurrences if occurrence.is_definition]
    if not analysis.is_env_file:
        files += (file for result in analysis.results for file in result.settings.env_files or ())
    return list(workspace.variable_index(analysis, files).field_uses(name))


def highlights(
    analysis: Analysis, offset: int, preferred: PreferredEnvironments = ()
) -> list[Occurrence]:
    """Return the occurrences of the name at `offset` in the analysed file only."""
    name = name_at(analysis, offset, preferred)
    found = _occurrences(search_scope_of([analysis]), name) if name else []
    return [occurrence for occurrence in found if occurrence.span.file == analysis.file]


def variable_occurrences(
    search_scope: SearchScope, text: str, start: Span, *, is_passed: bool = False
) -> list[Occurrence]:
    """Return each place that sets or reads the variable that is named `text` at `start`, in order.

    A variable that an env file only passes on to a program is not the one that placeholders read.
    `is_passed` asks for that one even if the file does not set it.
    """
    found = {occurrence.span.place: occurrence for occurrence in _of_variable(search_scope, text)}
    passed = search_scope.passed_env_files
    definitions = {file for (file, *_), occurrence in found.items() if occurrence.is_definition}
    pointed = found.get(start.place)
    is_passed |= start.file in passed and (
        bool(pointed and pointed.is_definition)
        or (start.file in definitions and definitions <= passed)
    )
    own = env_file_of(start.file) or start.file
    return [
        occurrence
        for (file, *_), occurrence in sorted(found.items())
        if (
            (env_file_of(file) or file) == own
            if is_passed
            else not (file in passed and occurrence.is_definition)
        )
    ]


def _occurrences(search_scope: SearchScope, name: Name) -> list[Occurrence]:
    if name.result:
        return LinkedKeys(search_scope, name.text).linked_to(name)[0]
    return variable_occurrences(search_scope, name.text, name.span)


def _of_variable(search_scope: SearchScope, text: str) -> Iterator[Occurrence]:
    for results in search_scope.document_results:
        for use in search_scope.placeholder_uses(results, ArgumentKind.VARIABLE, text):
            if use.name == text:
                yield Occurrence(use.subject_span, is_computed=use.subject.literal is None)
        for reference in (found for result in results for found in result.variable_references):
            if reference.name == text:
                yield Occurrence(reference.span, rewrite=reference.rewrite)
    for parsed in search_scope.env_file_parses:
        root = parsed.documents[0].root
        if is_template(parsed.text.file):
            # A template lists an optional variable in a comment.
            commented = rf"(?m)^[ \t]*#[# \t]*(?:export +)?({re.escape(text)})="
            for match in re.finditer(commented, parsed.text.content):
                yield Occurrence(span_in(parsed.text, *match.span(1)), is_definition=True)
        for pair in root.pairs if isinstance(root, Mapping) else ():
            if pair.name == text:
                yield Occurrence(pair.key, is_definition=True)
            yield from (
                Occurrence(span) for span in expansions(parsed, pair.value) if span.written == text
            )
