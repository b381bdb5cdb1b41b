"""Finds a config's schema where no setting names one: beside it, or in another tool's comment."""

import os
import re

from configlens.core.spans import Span, span_in
from configlens.engine.cache import Cache
from configlens.engine.settings import SchemaPointer, locate_schema
from configlens.schema.documents import python_name_in
from configlens.syntax.formats import has_env_file_name
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document, Mapping, Scalar

_OTHER_TOOLS_COMMENT = re.compile(
    r"#(?::schema[ \t]+"
    r"|[^\S\r\n]*(?:yaml-language-server[ \t]*:[^\r\n]*?\$schema=|\$schema[:=][ \t]*))"
    r"(?P<pointer>\S+)"
)
_EDITOR_URI = re.compile(r"(?!https?:|file:)[a-z][\w+.-]+:", re.IGNORECASE)


def sibling_schema(cache: Cache, file: str) -> str | None:
    """Return the schema file beside a config, such as `app.schema.yaml` for `app.yaml`."""
    if not os.path.isabs(file):
        return None
    stem = os.path.splitext(file)[0]
    # `.env.prod` has the schema of `.env`, unless it has one of its own.
    for base in (file, stem) if has_env_file_name(file) else (stem,):
        for extension in ("yaml", "yml", "json"):
            if cache.exists(candidate := f"{base}.schema.{extension}"):
                return candidate
    return None


def other_tool_schemas(parsed: ParsedFile) -> list[SchemaPointer | None]:
    """Return, for each document, the schema that a `$schema` comment or key names.

    A comment also applies to the documents after it.
    """
    text, pointers = parsed.text, []
    commented: SchemaPointer | None = None
    for document in parsed.documents:
        if match := _OTHER_TOOLS_COMMENT.search(text.content, document.start, document.body_start):
            commented = pointer_to(match["pointer"], span_in(text, *match.span("pointer")))
        pointers.append(commented or _schema_key(document))
    return pointers


def pointer_to(written: str, span: Span) -> SchemaPointer | None:
    """Locate the schema that is named at `span`. A path is relative to that file's folder."""
    # `none` switches yaml-language-server off, and a URI such as `vscode://…` is an editor's own.
    if written in ("", "none") or (_EDITOR_URI.match(written) and not _is_python_name(written)):
        return None
    return SchemaPointer(locate_schema(written, os.path.dirname(span.file)), span)


def _is_python_name(written: str) -> bool:
    name = python_name_in(written)
    return name is not None and not name.folder


def _schema_key(document: Document) -> SchemaPointer | None:
    entry = document.root.entries.get("$schema") if isinstance(document.root, Mapping) else None
    if entry and isinstance(entry.value, Scalar) and isinstance(entry.value.value, str):
        return pointer_to(entry.value.value, entry.value)
    return None
