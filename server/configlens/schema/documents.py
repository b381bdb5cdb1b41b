"""Reads the files that a schema is made of, and finds where in them a rule is written."""

import json
import os
import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path as FilePath
from typing import Any, Protocol

from configlens.core.findings import Code, Finding, LimitError
from configlens.core.paths import Path
from configlens.core.redaction import mask_secrets
from configlens.core.spans import Span, span_in
from configlens.core.text import SourceText
from configlens.core.trust import NOT_TRUSTED
from configlens.syntax import formats
from configlens.syntax.cursor import find, label_of
from configlens.syntax.formats import format_of
from configlens.syntax.parse import parse
from configlens.syntax.parsed_file import Format, ParsedFile
from configlens.syntax.plain_data import to_plain
from configlens.syntax.tree import Scalar

_PYTHON_NAME = re.compile(r"(?P<module>[^:]+\.py|\w[\w.]*):(?P<attribute>[^\W\d][\w.]*)")


@dataclass(frozen=True, slots=True)
class Unavailable:
    """The reason why a schema's text could not be read.

    `pending` means that it is still being downloaded, which is not an error.
    """

    reason: str
    pending: bool = False


NOT_A_SCHEMA = Unavailable("the answer is not a JSON or YAML schema")
WITHHELD = Unavailable(NOT_TRUSTED)


@dataclass(frozen=True, eq=False, kw_only=True)
class RedirectedText(SourceText):
    """The text of a remote schema whose server redirected the request to another URL."""

    redirected_to: str


@dataclass(frozen=True, slots=True)
class PythonName:
    """A Python type that is named as a schema, as in `app.py:Settings` or `app.conf:Settings`."""

    # The folder of the file, or the one from which a dotted name is looked for.
    folder: str
    module: str
    attribute: str

    @property
    def is_file(self) -> bool:
        return self.module.endswith(".py")

    @property
    def location(self) -> str:
        return os.path.join(self.folder, f"{self.module}:{self.attribute}")


class SchemaReader(Protocol):
    """Gives the schema loader access to local files and to URLs."""

    def read(self, file: str) -> SourceText | Unavailable | None: ...

    def fetch(self, url: str) -> SourceText | Unavailable: ...


@dataclass(frozen=True, eq=False)
class SchemaDocument:
    """One parsed schema file.

    `location` is a file path or a URL. `text` is None for a schema that a program passed as data.
    """

    location: str
    contents: Any
    text: SourceText | None = None
    # The start and end offsets of each subschema. Only a signature has them, because its text
    # cannot be parsed as YAML or JSON to find them.
    places: dict[Path, tuple[int, int]] | None = None

    @property
    def is_local(self) -> bool:
        return self.text is not None and not is_url(self.location)

    @property
    def base_uri(self) -> str:
        """Return the URI that references start from. After redirects, it is the last one."""
        if isinstance(self.text, RedirectedText):
            return self.text.redirected_to
        return uri_of(self.location)

    @property
    def name(self) -> str:
        if os.path.isabs(self.location):
            return os.path.basename(self.location)
        return mask_secrets(self.location)

    @cached_property
    def pointers(self) -> dict[int, Path]:
        """Map the `id()` of each mapping and list in `contents` to its path."""
        found: dict[int, Path] = {}
        stack: list[tuple[Any, Path]] = [(self.contents, ())]
        while stack:
            value, pointer = stack.pop()
            if id(value) not in found and isinstance(value, dict | list):
                found[id(value)] = pointer
                steps = value.items() if isinstance(value, dict) else enumerate(value)
                stack.extend(
                    (child, (*pointer, step))
                    for step, child in steps
                    if isinstance(child, dict | list)
                )
        return found

    def span_of(self, pointer: Path, *, value: bool = False) -> Span | None:
        """Return the span of the key at `pointer`, or with `value` the span of its scalar.

        Only a local file has spans.
        """
        if self.text and self.is_local and self.places is not None:
            place = self.places.get(pointer) or self.places.get(pointer[:-1]) or (0, 0)
            return span_in(self.text, *place)
        if not self.is_local or self._parsed is None:
            return None
        found = find(self._parsed.documents[0].root, pointer)
        if found is None:
            return None
        if value and isinstance(found[1], Scalar) and found[1].written:
            return found[1]
        return label_of(*found)

    @cached_property
    def _parsed(self) -> ParsedFile | None:
        """Parse the text with positions on first use, as that is 20 times slower than JSON."""
        return parse(self.text, _format(self.text)) if self.text else None


def read_document(location: str, text: SourceText) -> SchemaDocument | Finding:
    """Parse a schema or a signature, or return a finding that says why it cannot be read."""
    if is_signature_file(location) and not text.unreadable:
        return _read_signature(location, text)
    if not text.unreadable and _format(text) is not formats.YAML:
        try:
            return SchemaDocument(location, json.loads(text.content), text)
        except (ValueError, RecursionError):
            pass
    parsed = parse(text, _format(text))
    try:
        problem = next(iter(parsed.findings), None)
        if problem is None:
            document = parsed.documents[0]
            is_empty = document.is_empty and not is_url(location)
            return SchemaDocument(location, {} if is_empty else to_plain(document.root), text)
    except LimitError as error:
        problem = error.finding
    message = f"The schema cannot be read. {problem.message}"
    return Finding(Code.SCHEMA, message, problem.span, help=problem.help)


def is_signature_file(location: str) -> bool:
    return location.lower().endswith(".sig")


def _read_signature(location: str, text: SourceText) -> SchemaDocument | Finding:
    from configlens.schema.importers.shapes import ConversionError, signature_schema
    from configlens.schema.importers.signature import read_signature

    places: dict[Path, tuple[int, int]] = {}
    try:
        contents = signature_schema(read_signature(text.content), places)
    except ConversionError as error:
        start = error.at or 0
        span = span_in(text, start, min(start + 1, len(text.content)))
        return Finding(
            Code.SCHEMA, f"The signature cannot be read. {error.message}", span, help=error.help
        )
    return SchemaDocument(location, contents, text, places)


def python_name_in(location: str) -> PythonName | None:
    """Return the Python type that a schema's location names, if it has that form."""
    folder, name = os.path.split(location)
    match = None if is_url(location) else _PYTHON_NAME.fullmatch(name)
    return PythonName(folder, match["module"], match["attribute"]) if match else None


def is_url(location: str) -> bool:
    return location.lower().startswith(("http://", "https://"))


@lru_cache(maxsize=256)
def uri_of(location: str) -> str:
    return FilePath(location).as_uri() if os.path.isabs(location) else location


def _format(text: SourceText) -> Format:
    declared = format_of(text.file)
    if declared is formats.YAML:
        return declared
    # A URL's ending says little about what its server sends.
    is_named_json = declared is formats.JSON and not is_url(text.file)
    is_json = is_named_json or text.content.lstrip().startswith(("{", "//"))
    return formats.JSON_WITH_COMMENTS if is_json else formats.YAML
