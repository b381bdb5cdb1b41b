"""Pydantic models, dataclasses and TypedDicts. The language server never imports this."""

import json
import re
import warnings
from typing import Any

from configlens.core.messages import escape_controls, shorten
from configlens.core.paths import Path
from configlens.schema.drafts import subschemas
from configlens.schema.importers.pydantic_patch import allow_typing_typed_dict
from configlens.schema.importers.shapes import DRAFT, ConversionError, missing_extra

try:
    from pydantic import TypeAdapter, ValidationError
    from pydantic_core import to_jsonable_python

    from configlens.schema.importers.python_aliases import is_secret
    from configlens.schema.importers.python_generator import Generator
except ImportError:
    raise missing_extra("python") from None

# The stars that stand for a secret, and what OmegaConf would replace.
_NO_VALUE = re.compile(r'"\*{10}"|"\?{3}"|\$\{')
_BY_VALIDATORS = ("value_error", "assertion_error")
# The order in which a person reads a rule. Other keywords come between the two.
_FIRST = ("$ref", "title", "description", "type", "if")
_LAST = ("default", "required", "additionalProperties", "properties", "allOf", "$defs")


class PythonType:
    def __init__(self, type_: Any) -> None:
        """Raises `ConversionError`."""
        try:
            with allow_typing_typed_dict(), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self._adapter: TypeAdapter[Any] = TypeAdapter(type_)
                generated = self._adapter.json_schema(schema_generator=Generator)
        except Exception as error:
            name = getattr(type_, "__name__", type(type_).__name__)
            why = escape_controls(shorten(str(error).partition("\n")[0].partition(". ")[0], 200))
            raise ConversionError(
                f"No schema can be made from {escape_controls(name)}: {why}"
            ) from None
        _tidy(generated)
        self.schema: dict[str, Any] = {"$schema": DRAFT, **generated}

    def objections(self, data: Any) -> list[tuple[Path, str]]:
        """A path may hold steps that name the branch of a union, and no key."""
        try:
            try:
                # As JSON, even a strict model takes a mapping for itself and text for a date.
                text = json.dumps(data)
            except (TypeError, ValueError):
                self._adapter.validate_python(data)
            else:
                self._adapter.validate_json(text)
        except ValidationError as error:
            found = error.errors(include_url=False, include_input=False, include_context=False)
            # The schema has passed, so beside a validator's word the rest is about other branches.
            found = [each for each in found if each["type"] in _BY_VALIDATORS] or found
            return [(each["loc"], each["msg"].removeprefix("Value error, ")) for each in found]
        except Exception as error:
            return [((), f"A validator raised {type(error).__name__}")]
        return []


def as_json_data(value: Any) -> Any:
    """Instances of models and dataclasses, dates, sets and the like, as what they serialise to."""
    return to_jsonable_python(value, fallback=repr)


def _tidy(schema: dict[str, Any]) -> None:
    for inner in list(subschemas(schema)):
        _tidy(inner)
    branches = schema.get("anyOf", ())
    if len(branches) == 2 and branches[1] == {"type": "null"}:
        other = branches[0]
        if isinstance(other.get("type"), str) and other.keys().isdisjoint(
            {"enum", "const", *schema}
        ):
            del schema["anyOf"]
            schema |= other | {"type": [other["type"], "null"]}
    default = schema.get("default")
    if default is not None and (is_secret(schema) or _NO_VALUE.search(json.dumps(default))):
        del schema["default"]
    middle = (each for each in schema if each not in _FIRST and each not in _LAST)
    for keyword in (*_FIRST, *middle, *_LAST):
        if keyword in schema:
            schema[keyword] = schema.pop(keyword)
