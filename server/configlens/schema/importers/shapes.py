"""The types that a signature can express, written as a signature and as a JSON Schema."""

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

# Where in its text each subschema is written.
Places = dict[Path, tuple[int, int]]


class ConversionError(Exception):
    """Its texts are for the user. `at` is an offset in the text that was being read."""

    def __init__(self, message: str, help: str | None = None, at: int | None = None) -> None:
        super().__init__(message)
        self.message, self.help, self.at = message, help, at


def missing_extra(name: str) -> ConversionError:
    help = f'in a clone of configlens, run pip install ".[{name}]"'
    return ConversionError(f"This needs the extra {json.dumps(name)}, which is not installed", help)


@dataclass(frozen=True, slots=True)
class Shape:
    """`kind` is a primitive, `list`, `record`, or `dictionary` for any keys with one type."""

    kind: str
    # Of a list's items or a dictionary's values.
    inner: "Shape | None" = None
    fields: "dict[str, Shape]" = field(default_factory=dict)
    # It may be null or left out.
    is_optional: bool = False
    # What a schema can say and a signature cannot.
    keywords: dict[str, Any] = field(default_factory=dict)
    place: tuple[int, int] | None = None


@dataclass(frozen=True, slots=True)
class Signature:
    """Of a function, `subject` is the record of its parameters."""

    subject: Shape
    result: Shape | None = None


def signature_text(signature: Signature) -> str:
    if signature.result is None:
        return _text(signature.subject)
    return f"({_fields_text(signature.subject)}) -> {_text(signature.result)}"


def signature_schema(signature: Signature, places: Places | None = None) -> dict[str, Any]:
    """A function's is that of its parameters, with its result at `RESULT`."""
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
        f"{n} {_text(each)}" for n, each in zip(names, record.fields.values(), strict=True)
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
    if required := [name for name, each in shape.fields.items() if not each.is_optional]:
        schema["required"] = required
    if shape.fields:
        schema["properties"] = {
            name: _schema(each, (*at, "properties", name), places)
            for name, each in shape.fields.items()
        }
    return schema
