"""Turns the description of a model into a compiled schema, whose rules lead back to its source."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from configlens.core.paths import Path
from configlens.core.secret_evidence import is_secret_setting
from configlens.core.spans import Span
from configlens.python.models.description import Default, Field, Flavour, Kind, Model, Models, Type
from configlens.schema.documents import SchemaDocument
from configlens.schema.loading import Schema, self_contained_document
from configlens.schema.python_keywords import FIELD, READER, TRAITS, PythonField, Traits

Json = dict[str, Any]

_INTEGER_KEY = r"^\s*[-+]?[0-9_]+(\.0+)?\s*$"


@dataclass(frozen=True, eq=False)
class PythonDocument(SchemaDocument):
    """A schema that was read from Python source, which may be spread over several files."""

    spans: dict[Path, Span] = dataclasses.field(default_factory=dict)

    def span_of(self, pointer: Path, *, value: bool = False) -> Span | None:
        """Return the name of the field or the class that the rule at `pointer` is a part of."""
        prefixes = (pointer[:length] for length in range(len(pointer), -1, -1))
        return next(filter(None, map(self.spans.get, prefixes)), None)


def compile_models(models: Models, location: str) -> Schema:
    """Compile the schema of `models.root`."""
    writer = _Writer(models)
    root = writer.type(models.root, _Context())
    while writer.pending:
        writer.define(*writer.pending.pop())
    if model := models.model_of(models.root):
        writer.spans[()] = model.location.span
    contents = root | {"$defs": writer.definitions}
    return self_contained_document(PythonDocument(location, contents, spans=writer.spans))


@dataclass(frozen=True, slots=True)
class _Context:
    """What the enclosing models decide about a type."""

    is_doubtful: bool = False
    takes_numbers_as_text: bool = False
    is_version_1: bool = False
    # A dataclass or a TypedDict follows the option of the model that holds it.
    extra: object = None

    def traits(self, *, is_strict: bool = False) -> Json:
        traits = Traits(is_strict, self.is_doubtful, self.takes_numbers_as_text)
        return {TRAITS: traits} if traits != Traits() else {}


class _Writer:
    """Writes the JSON Schema of types, and collects a definition for each model that they name."""

    def __init__(self, models: Models) -> None:
        self.definitions: Json = {}
        self.spans: dict[Path, Span] = {}
        self.pending: list[tuple[str, Model, _Context]] = []
        self._models = models
        self._names: dict[tuple[str, _Context], str] = {}

    def type(self, type_: Type, context: _Context) -> Json:
        secrecy = {"writeOnly": True} if _is_secret(type_) else {}
        if type_.unchecked:
            # The type stays as an alternative, so that completion and hover still know it.
            described = self._checked_type(type_, context)
            return {"anyOf": [{}, described]} | secrecy if described else secrecy
        return self._checked_type(type_, context) | secrecy

    def define(self, name: str, model: Model, context: _Context) -> None:
        properties: Json = {}
        required: list[list[str]] = []
        for field in model.fields:
            paths = model.paths_of(field)
            for index, path in enumerate(paths):
                key = str(path[0])
                self.spans["$defs", name, "properties", key] = field.location.span
                properties[key] = self._field(model, field, context, path, is_first=not index)
            may_be_supplied = context.is_doubtful or model.may_fill_fields
            # A settings class inside another model reads the environment by itself.
            is_nested_settings = model.is_settings and model is not self._root_model
            if field.default is Default.REQUIRED and not (may_be_supplied or is_nested_settings):
                required.append(list(dict.fromkeys(str(path[0]) for path in paths)))
        properties |= {key: {} for key in model.validator_keys if key not in properties}
        schema: Json = {"properties": properties, **context.traits()}
        schema |= {} if model.doubt else {"type": "object"}
        schema |= {"description": model.description} if model.description else {}
        if single := list(dict.fromkeys(keys[0] for keys in required if len(keys) == 1)):
            schema["required"] = single
        if several := [keys for keys in required if len(keys) > 1]:
            schema["allOf"] = [{"anyOf": [{"required": [k]} for k in keys]} for keys in several]
        if context.extra == "forbid" and not context.is_doubtful:
            schema["additionalProperties"] = False
        elif context.extra == "allow":
            schema["additionalProperties"] = True
        self.definitions[name] = schema
        self.spans["$defs", name] = model.location.span

    @property
    def _root_model(self) -> Model | None:
        return self._models.model_of(self._models.root)

    def _field(
        self, model: Model, field: Field, context: _Context, path: Path, *, is_first: bool
    ) -> Json:
        has_value = not isinstance(field.default, Default)
        is_inside = len(path) > 1
        schema = {} if is_inside else self.type(field.type, context)
        has_secret_default = isinstance(field.default, str) and is_secret_setting(
            field.name, field.default
        )
        if _is_secret(field.type) or (has_secret_default and field.default):
            schema["writeOnly"] = True
        if has_value and is_first and not is_inside:
            schema["default"] = field.default
        if field.description:
            schema["description"] = field.description
        if field.is_deprecated:
            schema["deprecated"] = True
        caveat = "Any value is accepted, as it is read by a path" if is_inside else None
        schema[FIELD] = PythonField(
            model.name,
            field.name,
            field.annotation,
            field.default is Default.COMPUTED,
            caveat or _caveat(model, field.type),
            is_inside,
        )
        return schema

    def _checked_type(self, type_: Type, context: _Context) -> Json:
        schema: Json = {**type_.keywords}
        inner = [self.type(argument, context) for argument in type_.arguments]
        match type_.kind:
            case Kind.UNKNOWN | Kind.ANY:
                return {}
            case Kind.MODEL:
                return {"$ref": f"#/$defs/{self._name_of(type_.model, context)}"}
            case Kind.UNION:
                schema["anyOf"] = [_lenient(member) for member in inner]
            case Kind.LIST | Kind.SET:
                schema |= {"type": "array", "items": inner[0]}
                schema |= {"uniqueItems": True} if type_.kind is Kind.SET else {}
            case Kind.TUPLE:
                schema |= {"type": "array", "minItems": len(inner), "maxItems": len(inner)}
                schema |= {"prefixItems": inner} if inner else {}
            case Kind.DICT:
                schema |= {"type": "object", "additionalProperties": inner[1]}
                schema |= _key_rule(type_.arguments[0], context)
            case _ if type_.reader:
                schema |= {"type": list(type_.reader.json_types), READER: type_.reader}
                schema |= {"examples": [type_.reader.example]} if type_.reader.example else {}
            case _ if context.is_version_1 and schema.get("type") == "integer":
                # Pydantic 1 cuts the fraction off a float.
                schema["type"] = ["integer", "number"]
        return schema | context.traits(is_strict=type_.is_strict)

    def _name_of(self, key: str, outer: _Context) -> str:
        model = self._models.by_key[key]
        is_version_1 = model.flavour is Flavour.PYDANTIC_1 or outer.is_version_1
        inherits = model.flavour in (Flavour.DATACLASS, Flavour.TYPED_DICT)
        context = _Context(
            outer.is_doubtful or model.doubt is not None,
            is_version_1 or model.config.get("coerce_numbers_to_str") is True,
            is_version_1,
            model.config.get("extra", outer.extra if inherits else None),
        )
        if (key, context) not in self._names:
            is_taken = model.name in self._names.values() or not model.name.isascii()
            name = f"Model{len(self._names)}" if is_taken else model.name
            self._names[key, context] = name
            self.pending.append((name, model, context))
        return self._names[key, context]


def _lenient(member: Json) -> Json:
    """Let text be converted for a strict member of a union, as pydantic-settings does."""
    traits = member.get(TRAITS)
    if traits is None or not traits.is_strict or "enum" in member:
        return member
    return member | {TRAITS: Traits(False, traits.is_doubtful, traits.takes_numbers_as_text)}


def _key_rule(key: Type, context: _Context) -> Json:
    if key.unchecked:
        return {}
    choices = key.keywords.get("enum")
    if choices and all(isinstance(choice, str) for choice in choices):
        return {"propertyNames": {"enum": choices, **context.traits()}}
    is_integer = key.keywords.get("type") == "integer"
    return {"propertyNames": {"pattern": _INTEGER_KEY, **context.traits()}} if is_integer else {}


def _is_secret(type_: Type) -> bool:
    return any(member.is_secret for member in (type_, *type_.choices))


def _caveat(model: Model, type_: Type) -> str | None:
    reasons = (part.unchecked for part in (type_, *type_.choices))
    if reason := next(filter(None, reasons), None):
        return f"Any value is accepted, as {reason}"
    items = (item for member in type_.choices for item in member.arguments)
    if reason := next(filter(None, (item.unchecked for item in items)), None):
        return f"Any item is accepted, as {reason}"
    if model.doubt:
        return f"A wrong value is only a warning, as {model.doubt}"
    is_validated = any(part.has_later_validator for part in (type_, *type_.choices))
    return "A validator may still change or refuse it" if is_validated else None
