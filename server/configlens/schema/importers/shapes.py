"""The types that a signature can express, and their output as signature text or JSON Schema.

A signature is a compact notation for a type, such as `{port :int, tags [:string]?}`.
"""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from configlens.core.paths import Path

DRAFT = "https://json-schema.org/draft/2020-12/schema"
RESULT = ("$defs", "result")
PRIMITIVES: dict[str, dict[str, Any]] = {
    "string": {"type": "string"},
    "int": {"type": "integer"},
    "float": {"type": "number"},
    "bool": {"type": "boolean"},
    "keyword": {"type": "string", "format": "keyword"},
    "map": {"type": "object"},
    "any": {},
}
NAME = re.compile(r"[^\W\d][\w-]*")

# This maps the path of each subschema to its start and end offsets in the signature's text.
Places = dict[Path, tuple[int, int]]


class ConversionError(Exception):
    """A type cannot be converted to a schema.

    `message` and `help` are shown to the user. `at` is an offset in the text that was being read.
    """

    def __init__(self, message: str, help: str | None = None, at: int | None = None) -> None:
        super().__init__(message)
        self.message, self.help, self.at = message, help, at


def missing_extra(name: str) -> ConversionError:
    """Make the error that says to install an optional dependency."""
    help = f'in a clone of configlens, run pip install ".[{name}]"'
    return ConversionError(f"This needs the extra {json.dumps(name)}, which is not installed", help)


@dataclass(frozen=True, slots=True)
class Shape:
    """One type in a signature.

    `kind` is a primitive, `list`, `record` (named fields) or `dictionary` (any keys, with values of
    one type).
    """

    kind: str
    # This is the type of a list's items or of a dictionary's values.
    inner: "Shape | None" = None
    fields: "dict[str, Shape]" = field(default_factory=dict)
    # An optional value may be null or left out.
    is_optional: bool = False
    # These JSON Schema keywords have no notation in a signature.
    keywords: dict[str, Any] = field(default_factory=dict)
    place: tuple[int, int] | None = None


@dataclass(frozen=True, slots=True)
class Signature:
    """A parsed signature. For a function, `subject` is the record of its parameters."""

    subject: Shape
    result: Shape | None = None


def signature_text(signature: Signature) -> str:
    if signature.result is None:
        return _text(signature.subject)
    return f"({_fields_text(signature.subject)}) -> {_text(signature.result)}"


def signature_schema(signature: Signature, places: Places | None = None) -> dict[str, Any]:
    """Convert a signature to a JSON Schema, and record each subschema's position in `places`.

    A function's schema describes its parameters, and holds the schema of its result at `RESULT`.
    """
    places = {} if places is None else places
    schema = {"$schema": DRAFT, **_schema(signature.subject, (), places)}
    if signature.result:
        schema[RESULT[0]] = {RESULT[1]: _schema(signature.result, RESULT, places)}
    return schema


def _text(shape: Shape) -> str:
    text = f"{{{_fields_text(shape)}}}" if shape.kind == "record" else f":{shape.kind}"
    if shape.inner:
        text = (
            f"[{_text(shape.inner)}]" if shape.kind == "list" else f"{{key {_text(shape.inner)}}}"
        )
    return text + "?" * shape.is_optional


def _fields_text(record: Shape) -> str:
    names = (name if NAME.fullmatch(name) else json.dumps(name) for name in record.fields)
    return ", ".join(
        f"{name} {_text(shape)}" for name, shape in zip(names, record.fields.values(), strict=True)
    )


def _schema(shape: Shape, at: Path, places: Places) -> dict[str, Any]:
    if shape.place:
        places[at] = shape.place
    schema = dict(
        PRIMITIVES.get(shape.kind, {"type": "array" if shape.kind == "list" else "object"})
    )
    if shape.is_optional and "type" in schema:
        schema["type"] = [schema["type"], "null"]
    schema |= shape.keywords
    if shape.inner:
        keyword = "items" if shape.kind == "list" else "additionalProperties"
        schema[keyword] = _schema(shape.inner, (*at, keyword), places)
    if required := [name for name, member in shape.fields.items() if not member.is_optional]:
        schema["required"] = required
    if shape.fields:
        schema["properties"] = {
            name: _schema(member, (*at, "properties", name), places)
            for name, member in shape.fields.items()
        }
    return schema
