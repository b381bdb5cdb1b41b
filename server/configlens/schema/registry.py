"""Finds and loads the documents that a schema refers to, for the `referencing` library."""

import os
import posixpath
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

from referencing import Registry, Resource
from referencing.exceptions import NoSuchResource, Unresolvable

from configlens.core.file_names import file_of
from configlens.core.findings import Finding
from configlens.core.paths import Path
from configlens.schema.documents import (
    RedirectedText,
    SchemaDocument,
    SchemaReader,
    Unavailable,
    is_url,
    read_document,
    uri_of,
)
from configlens.schema.drafts import DEFAULT_DRAFT, Draft, draft_named

if TYPE_CHECKING:
    from referencing._core import Resolved, Resolver

# A remote schema could refer to new addresses without end.
_MAX_DOCUMENTS = 500
_REFERENCE_KEYWORDS = ("$ref", "$dynamicRef", "$schema")


@dataclass(frozen=True, slots=True)
class Missing:
    """A schema document that could not be loaded, and the reason."""

    location: str
    why: Unavailable | Finding


class SchemaRegistry:
    """Loads and caches the documents of one schema, and knows the draft of each."""

    def __init__(self, reader: SchemaReader) -> None:
        self._reader = reader
        self._by_uri: dict[str, SchemaDocument | Missing] = {}
        self._drafts: dict[SchemaDocument, Draft] = {}
        self._has_remote = False
        self._addresses_by_document: dict[str, frozenset[str]] = {}
        # This keeps the reason for the last failed retrieval, which `referencing` does not pass on.
        self.last_missing: Missing | None = None
        self._last_redirect: str | None = None

    def open(self, location: str) -> SchemaDocument | Missing:
        uri = uri_of(location)
        if uri not in self._by_uri:
            self._by_uri[uri] = self._read(location)
        return self._by_uri[uri]

    def reference_registry(self, root: SchemaDocument) -> Registry[Any]:
        """Return a `referencing` registry that holds `root` and loads other documents on demand."""
        self._by_uri[root.base_uri] = root
        empty: Registry[Any] = Registry(retrieve=self._retrieve)  # type: ignore[call-arg]
        registry: Registry[Any] = empty.with_resource(root.base_uri, self.resource(root))
        return registry.crawl()

    def lookup(self, resolver: "Resolver[Any]", reference: str) -> "Resolved[Any]":
        """Resolve a reference, following a redirect of the document that it names.

        `referencing` takes the URI that it asked for as the document's base, where RFC 3986 takes
        the last one (section 5.1.3). So the first lookup is made to fail, and then repeated there.
        """
        self._last_redirect = None
        try:
            return resolver.lookup(reference)
        except Unresolvable:
            if self._last_redirect is None:
                raise
            return resolver.lookup(f"{self._last_redirect}#{urldefrag(reference).fragment}")

    def resource(self, document: SchemaDocument) -> Resource[Any]:
        return self.draft_of(document).specification.create_resource(document.contents)

    def draft_of(self, document: SchemaDocument) -> Draft:
        """Return the document's draft. Without `$schema`, it is that of the first document."""
        if document not in self._drafts:
            inherited = next(iter(self._drafts.values()), DEFAULT_DRAFT)
            self._drafts[document] = declared_draft(document.contents) or inherited
        return self._drafts[document]

    def locate(self, contents: object) -> tuple[SchemaDocument, Path] | None:
        """Return the document that holds this very object, and the object's path in it."""
        for document in self._drafts:
            if (pointer := document.pointers.get(id(contents))) is not None:
                return document, pointer
        return None

    def _retrieve(self, uri: str) -> Resource[Any]:
        found = self._by_uri.get(uri) or self._find(uri)
        self._by_uri[uri] = found
        if isinstance(found, Missing):
            self.last_missing = found
            raise NoSuchResource(ref=uri)  # type: ignore[call-arg]
        if isinstance(found.text, RedirectedText) and found.base_uri != uri:
            self._last_redirect = found.base_uri
            self._by_uri[found.base_uri] = found
            raise NoSuchResource(ref=uri)  # type: ignore[call-arg]
        return self.resource(found)

    def _find(self, uri: str) -> SchemaDocument | Missing:
        if self._has_remote and not self._is_named_locally(uri):
            if is_url(uri):
                return self.open(uri)
            return Missing(uri, Unavailable("a remote schema cannot refer to a local file"))
        if uri.startswith("file:"):
            return self.open(file_of(uri))
        for file in self._local_candidates(uri):
            if self._reader.read(file) is not None:
                return self.open(file)
        if is_url(uri):
            return self.open(uri)
        return Missing(uri, Unavailable("there is no such file"))

    def _is_named_locally(self, uri: str) -> bool:
        """Return whether a local schema refers to `uri`.

        Only a local schema may refer to a file, and `referencing` does not say which document a
        reference comes from.
        """
        for known_as, document in self._by_uri.items():
            if isinstance(document, SchemaDocument) and not is_url(document.location):
                if known_as not in self._addresses_by_document:
                    self._addresses_by_document[known_as] = frozenset(
                        _addresses(document.contents, known_as)
                    )
                if uri in self._addresses_by_document[known_as]:
                    return True
        return False

    def _local_candidates(self, uri: str) -> list[str]:
        """Return the local files that `uri` may stand for.

        Each has the same path relative to a local schema as `uri` has relative to that schema's
        `$id`.
        """
        wanted = urlsplit(uri)
        files: list[str] = []
        for known_as, document in self._by_uri.items():
            if isinstance(document, Missing) or not document.is_local:
                continue
            for base in (urljoin(known_as, self.resource(document).id() or ""), known_as):
                home = urlsplit(base)
                if not wanted.scheme:
                    relative = wanted.path
                elif is_url(uri) and home.netloc == wanted.netloc:
                    relative = posixpath.relpath(
                        wanted.path or "/", posixpath.dirname(home.path) or "/"
                    )
                else:
                    continue
                folder = os.path.dirname(document.location)
                files.append(os.path.normpath(os.path.join(folder, unquote(relative))))
        return files

    def _read(self, location: str) -> SchemaDocument | Missing:
        if "://json-schema.org/" in location:
            from jsonschema_specifications import REGISTRY

            if location in REGISTRY:
                return SchemaDocument(location, REGISTRY.contents(location))
        if len(self._by_uri) > _MAX_DOCUMENTS:
            reason = f"a schema may be made of at most {_MAX_DOCUMENTS} files"
            return Missing(location, Unavailable(reason))
        text = self._reader.fetch(location) if is_url(location) else self._reader.read(location)
        if text is None or isinstance(text, Unavailable):
            return Missing(location, text or Unavailable("there is no such file"))
        self._has_remote |= is_url(location)
        document = read_document(location, text)
        return Missing(location, document) if isinstance(document, Finding) else document


def declared_draft(contents: object) -> Draft | None:
    declared = contents.get("$schema") if isinstance(contents, dict) else None
    return draft_named(declared) if isinstance(declared, str) else None


def _addresses(contents: Any, known_as: str) -> Iterator[str]:
    """Yield every address that a document's references may resolve to.

    There can be several for one reference, because which `$id` is the base depends on how the
    subschema was reached.
    """
    seen: set[int] = set()
    stack: list[tuple[Any, str, str]] = [(contents, known_as, known_as)]
    while stack:
        value, outer, without_root_id = stack.pop()
        if not isinstance(value, dict | list) or id(value) in seen:
            continue
        seen.add(id(value))
        base = outer
        if isinstance(value, dict):
            if isinstance(own := value.get("$id", value.get("id")), str):
                base = _join(outer, own)
                if value is not contents:
                    without_root_id = _join(without_root_id, own)
            for reference in map(value.get, _REFERENCE_KEYWORDS):
                if isinstance(reference, str) and not reference.startswith("#"):
                    yield from (_join(start, reference) for start in (base, outer, without_root_id))
        inner = value.values() if isinstance(value, dict) else value
        stack.extend((child, base, without_root_id) for child in inner)


def _join(base: str, reference: str) -> str:
    with suppress(ValueError):
        return urldefrag(urljoin(base, reference)).url
    return base
