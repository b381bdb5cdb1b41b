"""Find references and document highlights: lists where a key or a variable is written."""

from collections.abc import Iterator

from configlens.core.spans import Span
from configlens.ide.names.linked_keys import LinkedKeys
from configlens.ide.names.name_at_cursor import Name, Occurrence, expansions, name_at
from configlens.ide.names.search_scope import SearchScope, search_scope_of, whole_search_scope
from configlens.project.analysis import Analysis, PreferredEnvironments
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
    return _occurrences(
        whole_search_scope(workspace, analysis, through_env_files=not name.result), name
    )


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
    return [
        occurrence
        for (file, *_), occurrence in sorted(found.items())
        if (file == start.file if is_passed else not (file in passed and occurrence.is_definition))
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
        for pair in root.pairs if isinstance(root, Mapping) else ():
            if pair.name == text:
                yield Occurrence(pair.key, is_definition=True)
            yield from (
                Occurrence(span) for span in expansions(parsed, pair.value) if span.written == text
            )
