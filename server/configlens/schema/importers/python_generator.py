"""Pydantic's schema generator, corrected where its schema would reject what its model accepts."""

import json
import re
from enum import Flag
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from configlens.schema.importers.python_aliases import add_aliases
from configlens.schema.importers.python_patterns import to_ecma


class Generator(GenerateJsonSchema):
    """Generates a JSON Schema that accepts whatever the Pydantic model accepts."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        """Leave out generated titles, which only repeat the key."""
        return False

    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> dict[str, Any]:
        return {}

    def model_schema(self, schema: Any) -> dict[str, Any]:
        cls = schema["cls"]
        return add_aliases(super().model_schema(schema), cls, cls.model_config)

    def dataclass_schema(self, schema: Any) -> dict[str, Any]:
        config = schema.get("config", {})
        return add_aliases(super().dataclass_schema(schema), schema["cls"], config)

    def dict_schema(self, schema: Any) -> dict[str, Any]:
        """List the allowed keys as text, even those of an `IntEnum`, as config keys are text."""
        generated = super().dict_schema(schema)
        names = generated.get("propertyNames", {})
        choices = self.resolve_ref_schema(names).get("enum", ())
        if not all(isinstance(choice, str) for choice in choices):
            texts = [
                choice if isinstance(choice, str) else json.dumps(choice) for choice in choices
            ]
            generated["propertyNames"] = {"enum": texts}
        return generated

    def enum_schema(self, schema: Any) -> dict[str, Any]:
        """Accept any integer for a `Flag`, because its members can be combined."""
        is_flag = issubclass(schema["cls"], Flag)
        return {"type": "integer"} if is_flag else super().enum_schema(schema)

    def str_schema(self, schema: Any) -> dict[str, Any]:
        """Drop a pattern that ECMA-262 cannot express. The model still checks it."""
        generated = super().str_schema(schema)
        pattern = generated.pop("pattern", None)
        has_flags = getattr(schema.get("pattern"), "flags", 0) & ~re.UNICODE
        if pattern is not None and not has_flags and (translated := to_ecma(pattern)) is not None:
            generated["pattern"] = translated
        return generated

    def datetime_schema(self, schema: Any) -> dict[str, Any]:
        return _with_any_zone(super().datetime_schema(schema), schema)

    def time_schema(self, schema: Any) -> dict[str, Any]:
        return _with_any_zone(super().time_schema(schema), schema)

    def timedelta_schema(self, schema: Any) -> dict[str, Any]:
        """Accept a number of seconds as well as text, as Pydantic does."""
        return {"type": ["string", "number"]}


def _with_any_zone(generated: dict[str, Any], schema: Any) -> dict[str, Any]:
    """Drop the `date-time` or `time` format, which needs a time zone, unless the model does."""
    return generated if schema.get("tz_constraint") == "aware" else {"type": "string"}
