"""Document links: finds the schemas, `file:` targets and project files that a file names."""

import os
from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core.redaction import secret_ranges
from configlens.core.spans import Span
from configlens.engine.settings import locate_schema
from configlens.ide.placeholder_uses import placeholder_uses_in, strings_between
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.project.modeline import read_headers
from configlens.project.workspace import Workspace
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.values import FileContents
from configlens.schema.documents import is_url, python_name_in
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Scalar
from configlens.syntax.walking import written_nodes

_FILE_SETTINGS = frozenset({"files", "optional-files", "env-files", "schema"})


@dataclass(frozen=True, slots=True)
class FileLink:
    """A span of text that the user can follow to a file or a URL."""

    span: Span
    # The target is a URL or the path of a file that exists.
    target: str


def links(
    workspace: Workspace, analysis: Analysis, preferred: PreferredEnvironments = ()
) -> list[FileLink]:
    """Return the file's links in order, except to missing files and to URLs with a password."""
    find_named_files = _in_project_file if analysis.is_project_file else _in_headers
    found = {
        span.place: FileLink(span, target)
        for span, location in (
            *find_named_files(analysis),
            *_in_placeholders(analysis, preferred),
            *_in_references(analysis, preferred),
        )
        if (target := _file_or_url(location))
        and (not secret_ranges(target) if is_url(target) else workspace.cache.is_file(target))
        and (is_url(target) or not workspace.cache.withholds(target))
    }
    return [found[place] for place in sorted(found)]


def _file_or_url(location: str) -> str:
    """Return a schema's location without the pointer or the Python name that follows it."""
    name = python_name_in(location)
    is_type = name and name.is_file
    return location.rpartition(":")[0] if is_type else location.partition("#/")[0]


def _in_headers(analysis: Analysis) -> Iterator[tuple[Span, str]]:
    for header in read_headers(analysis.parsed):
        for pointer in (header.modeline and header.modeline.schema, header.other_tool_schema):
            if pointer and pointer.span:
                yield pointer.span, pointer.location


def _in_project_file(analysis: Analysis) -> Iterator[tuple[Span, str]]:
    for path, node in written_nodes(analysis.parsed.documents[0].root):
        setting = next((step for step in reversed(path) if isinstance(step, str)), None)
        if setting in _FILE_SETTINGS and isinstance(node, Scalar) and isinstance(node.value, str):
            location = locate_schema(node.value, os.path.dirname(analysis.file))
            yield span_within(node, 0, len(node.value)), location


def _in_placeholders(
    analysis: Analysis, preferred: PreferredEnvironments
) -> Iterator[tuple[Span, str]]:
    length = len(analysis.parsed.text.content)
    for result, path, scalar, _ in strings_between(analysis, 0, length, preferred):
        for use in placeholder_uses_in(result, path, scalar):
            source = use.source() if use.argument_kind is ArgumentKind.FILE else None
            if isinstance(source, FileContents):
                yield use.subject_span, source.file


def _in_references(
    analysis: Analysis, preferred: PreferredEnvironments
) -> Iterator[tuple[Span, str]]:
    views = (analysis.view_of(document, preferred) for document in analysis.parsed.documents)
    for reference in (found for view in views if view for found in view.active.references):
        if reference.file and reference.computed_name is None:
            yield reference.span, reference.file
