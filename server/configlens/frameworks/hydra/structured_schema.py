"""Makes the schema of a composition from the dataclasses of its stored configs."""

from typing import Any, cast

from configlens.core.paths import Path
from configlens.engine.cache import Cache
from configlens.frameworks.hydra.compositions import Composition
from configlens.frameworks.hydra.config_tree import ConfigTree
from configlens.frameworks.hydra.supplied_keys import supplies
from configlens.python.models.description import Kind, Models, Type
from configlens.python.models.json_schema import PythonDocument
from configlens.schema.loading import Schema, self_contained_document
from configlens.schema.python_keywords import FIELD, PythonField

Json = dict[str, Any]

_DEEPEST = 10
_MOST_RULES = 5_000
_PLAIN_TYPES = ("integer", "number", "boolean", "string", "null")


def structured_schema(cache: Cache, tree: ConfigTree, composition: Composition) -> Schema | None:
    """Return the types that OmegaConf enforces, or None if no dataclass takes part."""
    parts = composition.expansion.parts
    if not any(part.config.stored and part.config.stored.models for part in parts):
        return None
    # Keys that are already there when a dataclass is merged in are not refused.
    closed = tuple(
        part.config.stored is not None
        and not any(
            earlier.config.file and supplies(cache, earlier, part.package)
            for earlier in parts[:index]
        )
        for index, part in enumerate(parts)
    )
    key = structured_schema, tuple(parts), closed
    if key not in tree.memo:
        writer, root = _Writer(), Json()
        for part, is_closed in zip(parts, closed, strict=True):
            models = part.config.stored.models if part.config.stored else None
            if models and models.model_of(models.root):
                writer.place(root, part.package, models, is_closed=is_closed)
        document = PythonDocument("structured configs", root, spans=writer.spans)
        tree.memo[key] = self_contained_document(document)
    return cast(Schema, tree.memo[key])


class _Writer:
    """Writes the rules of dataclasses. OmegaConf takes an enum's names, and not its values."""

    def __init__(self) -> None:
        self.spans: dict[Path, Any] = {}
        self._remaining = _MOST_RULES

    def place(self, root: Json, package: Path, models: Models, *, is_closed: bool) -> None:
        schema, pointer = root, cast(Path, ())
        for key in package:
            schema = schema.setdefault("properties", {}).setdefault(key, {})
            pointer = (*pointer, "properties", key)
        earlier = schema.get("properties", {})
        own = self._type(models, models.root, pointer, 0)
        # A config that was placed further down is more exact than the field that holds it.
        exact = {key: rule for key, rule in earlier.items() if "x-stored" in rule}
        schema |= own | {
            "properties": earlier | own.get("properties", {}) | exact,
            "x-stored": True,
        }
        if not is_closed:
            schema.pop("additionalProperties", None)

    def _type(self, models: Models, type_: Type, pointer: Path, depth: int) -> Json:
        self._remaining -= 1
        members = [member for member in type_.choices if not member.is_null]
        if depth > _DEEPEST or self._remaining < 0 or len(members) != 1 or type_.unchecked:
            return {}
        (only,), or_null = members, ["null"] * (len(members) < len(type_.choices))
        if only.members:
            names = [
                *only.members,
                *(value for value in only.members.values() if type(value) is int),
            ]
            qualified = {"type": "string", "pattern": r"^\w+\.\w+$"}
            return {"anyOf": [{"enum": [*names, *[None] * len(or_null)]}, qualified]}
        if only.kind is Kind.LIST:
            items = self._type(models, only.arguments[0], (*pointer, "items"), depth + 1)
            return {"type": ["array", *or_null], "items": items}
        if only.kind is Kind.DICT:
            return {"type": ["object", *or_null]}
        if model := models.model_of(only):
            properties = {}
            self.spans.setdefault(pointer, model.location.span)
            for field in model.fields:
                inner = (*pointer, "properties", field.name)
                self.spans[inner] = field.location.span
                rule = self._type(models, field.type, inner, depth + 1)
                rule |= {"description": field.description} if field.description else {}
                properties[field.name] = rule | {
                    FIELD: PythonField(model.name, field.name, field.annotation)
                }
            # A field's value may be an instance of a subclass, which has more fields.
            closing = {"additionalProperties": False} if not depth and not model.doubt else {}
            return {"type": ["object", *or_null], "properties": properties, **closing}
        name = only.keywords.get("type")
        is_plain = name in _PLAIN_TYPES and "enum" not in only.keywords
        return {"type": [name, *or_null]} if is_plain else {}
