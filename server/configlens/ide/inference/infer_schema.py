"""Infers the narrowest simple schema that a config satisfies in every environment.

Only keys, types and comments are copied into the schema, never a value.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from configlens.core.findings import LimitError
from configlens.core.paths import Path
from configlens.core.secret_evidence import is_secret_name
from configlens.engine.pipeline import DocumentResult
from configlens.ide.inference.key_comments import description_of
from configlens.resolution.unused_defaults import unused_defaults
from configlens.resolution.values import Unknown, Value
from configlens.schema.importers.shapes import DRAFT
from configlens.syntax.cursor import find
from configlens.syntax.formats import has_env_file_name

# Only text in these forms is taken for a number or a boolean. `007` or `yes` may well be a string.
_UNAMBIGUOUS_FORMS = {
    "integer": re.compile(r"-?(?:0|[1-9][0-9]{0,17})"),
    "number": re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+|(?:\.[0-9]+)?[eE][-+]?[0-9]+)"),
    "boolean": re.compile(r"(?ai:true|false)"),
}
_SHORTEST_SECRET = 3


@dataclass(slots=True)
class _Observations:
    """What has been observed of all the values at one path. A list's items count as one path."""

    values: set[Value] = field(default_factory=set)
    types: dict[str, None] = field(default_factory=dict)
    # These are the types that text from a variable or another outside source could be coerced to.
    guesses: dict[str, None] = field(default_factory=dict)
    properties: "dict[str, _Observations]" = field(default_factory=dict)
    required: set[str] | None = None
    items: "_Observations | None" = None
    description: str | None = None
    is_secret: bool = False
    is_public: bool = False


def infer_schema(results: Iterable[DocumentResult]) -> dict[str, Any]:
    """Return a JSON Schema, as plain data, that all the results satisfy."""
    root = _Observations()
    secrets: set[str] = set()
    for result in results:
        _Observer(result, secrets).observe(result.resolved, (), root)
    return {"$schema": DRAFT, **_schema(root, secrets)}


@dataclass(frozen=True, slots=True)
class _Observer:
    """Walks the values of one result, recording their types and collecting the text of secrets."""

    result: DocumentResult
    secrets: set[str]

    def observe(self, value: Value, path: Path, seen: _Observations) -> None:
        if value in seen.values:
            return
        seen.values.add(value)
        key = next((step for step in reversed(path) if isinstance(step, str)), "")
        may_be_text = isinstance(value.data, str | Unknown) or value.type_name == "integer"
        if value.is_secret or (may_be_text and is_secret_name(key)):
            seen.is_secret = True
            self.secrets.update(
                str(inner.data) for _, inner in value.walk() if not inner.is_collection
            )
            seen.types.update({} if isinstance(value.data, Unknown) else {value.type_name: None})
            return
        seen.is_public = True
        for candidate in (value, *self._defaults(value)):
            self._note_type(candidate, value, path, key, seen)
        if isinstance(value.data, dict):
            self._observe_keys(value, path, seen)
        elif isinstance(value.data, list) and value.data:
            seen.items = seen.items or _Observations()
            for index, item in value.children():
                self.observe(item, (*path, index), seen.items)

    def _observe_keys(self, mapping: Value, path: Path, seen: _Observations) -> None:
        children = {
            str(key): child for key, child in mapping.children() if path or key != "$schema"
        }
        present = set() if mapping.partial else set(children)
        seen.required = present if seen.required is None else seen.required & present
        for key, child in children.items():
            inner = seen.properties.setdefault(key, _Observations())
            self.observe(child, (*path, key), inner)
            written = (find(layer.document.root, (*path, key)) for layer in self.result.layers)
            comments = (description_of(found[0]) for found in written if found and found[0])
            inner.description = inner.description or next(filter(None, comments), None)

    def _defaults(self, value: Value) -> list[Value]:
        try:
            found = [default.value for default in unused_defaults(value, self.result.resolution)]
        except LimitError:
            return []
        return [default for default in found if not default.is_collection]

    def _note_type(
        self, value: Value, owner: Value, path: Path, key: str, seen: _Observations
    ) -> None:
        """Record the type of `value`, which is `owner` itself or one of its unused defaults."""
        text, profile = value.data, self.result.checker.coercer.profile
        can_only_be_text = owner.external or has_env_file_name(owner.node.file)
        if isinstance(text, str) and can_only_be_text and "version" not in key.lower():
            readings = (
                profile.readings(text) if not path or profile.reaches(path[-1], value) else ()
            )
            for conversion, _ in readings:
                form = _UNAMBIGUOUS_FORMS.get(conversion.to)
                if form and form.fullmatch(text):
                    seen.guesses[conversion.to] = None
                    return
        if not isinstance(text, Unknown):
            seen.types[value.type_name] = None


def _schema(seen: _Observations, secrets: set[str]) -> dict[str, Any]:
    """Build the schema for one path. A description that might reveal a secret is dropped."""
    types = list(seen.types if "string" in seen.types else seen.types | seen.guesses)
    types = [name for name in types if name != "integer" or "number" not in types]
    schema: dict[str, Any] = {}
    description = seen.description or ""
    may_quote_secret = seen.is_secret and re.search(r"[\d:=]", description)
    if (
        description
        and not may_quote_secret
        and not any(len(secret) >= _SHORTEST_SECRET and secret in description for secret in secrets)
    ):
        schema["description"] = description
    # A null stands for a value that is not chosen yet, and says nothing of its type.
    if types and types != ["null"]:
        schema["type"] = types if len(types) > 1 else types[0]
    # The contents of a secret were not inspected, so the schema requires nothing of them.
    if seen.is_secret:
        return schema if seen.is_public else schema | {"writeOnly": True}
    if seen.required:
        schema["required"] = [key for key in seen.properties if key in seen.required]
    if seen.properties:
        schema["properties"] = {
            key: _schema(child, secrets) for key, child in seen.properties.items()
        }
    if seen.items and (items := _schema(seen.items, secrets)):
        schema["items"] = items
    return schema
