"""Converts Pydantic models, dataclasses and TypedDicts to JSON Schema.

The language server never imports this module.
"""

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

# A default that matches this is not a real value: it is the asterisks that Pydantic prints for a
# secret, or OmegaConf's `???` or `${…}`.
_NOT_A_REAL_DEFAULT = re.compile(r'"\*{10}"|"\?{3}"|\$\{')
_CUSTOM_VALIDATOR_ERRORS = ("value_error", "assertion_error")
# Keywords are sorted for reading: `_FIRST`, then all others, then `_LAST`.
_FIRST = ("$ref", "title", "description", "type", "if")
_LAST = ("default", "required", "additionalProperties", "properties", "allOf", "$defs")


class PythonType:
    """A Python type's JSON Schema, and a way to run the type's own validators."""

    def __init__(self, type_: Any) -> None:
        """Generate the schema. Raises `ConversionError`."""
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

    def validation_errors(self, data: Any) -> list[tuple[Path, str]]:
        return self.validate(data)[1]

    def validate(self, data: Any) -> tuple[Any, list[tuple[Path, str]]]:
        """Validate data with Pydantic. Return the instance, or the path and message of each error.

        A path may hold steps that name a branch of a union rather than a key.
        """
        try:
            try:
                # Validate as JSON, where even a strict model accepts a mapping for a model and text
                # for a date.
                text = json.dumps(data)
            except (TypeError, ValueError):
                return self._adapter.validate_python(data), []
            return self._adapter.validate_json(text), []
        except ValidationError as error:
            found = error.errors(include_url=False, include_input=False, include_context=False)
            # The data already satisfies the schema. So if a custom validator failed, the other
            # errors come from union branches that were not meant.
            found = [
                detail for detail in found if detail["type"] in _CUSTOM_VALIDATOR_ERRORS
            ] or found
            return None, [
                (detail["loc"], detail["msg"].removeprefix("Value error, ")) for detail in found
            ]
        except Exception as error:
            return None, [((), f"A validator raised {type(error).__name__}")]


def as_json_data(value: Any) -> Any:
    """Convert models, dataclasses, dates, sets and the like to their serialised data."""
    return to_jsonable_python(value, fallback=repr)


def _tidy(schema: dict[str, Any]) -> None:
    """Simplify nullable types, drop secret and placeholder defaults, and sort the keywords."""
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
    if default is not None and (
        is_secret(schema) or _NOT_A_REAL_DEFAULT.search(json.dumps(default))
    ):
        del schema["default"]
    middle = (name for name in schema if name not in _FIRST and name not in _LAST)
    for keyword in (*_FIRST, *middle, *_LAST):
        if keyword in schema:
            schema[keyword] = schema.pop(keyword)
