"""The JSON Schema drafts, and the shape that each keyword's value must have."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import referencing.jsonschema
from referencing import Specification

from configlens.core.messages import near_miss, quote

TYPES = ("string", "integer", "number", "boolean", "object", "array", "null")

_SCHEMA_KEYWORDS = (
    *("additionalItems", "additionalProperties", "contains", "else", "if", "items", "not"),
    *("propertyNames", "then", "unevaluatedItems", "unevaluatedProperties"),
)
_SCHEMA_LIST_KEYWORDS = ("allOf", "anyOf", "oneOf", "prefixItems")
_SCHEMA_MAPPING_KEYWORDS = (
    "$defs",
    "definitions",
    "dependentSchemas",
    "patternProperties",
    "properties",
)


@dataclass(frozen=True, slots=True, eq=False)
class Draft:
    """One version of the JSON Schema specification."""

    year: int
    validator_name: str
    specification: Specification[Any]
    # These keywords belong only to earlier or later drafts, so this draft ignores them.
    ignored_keywords: frozenset[str]

    @property
    def ref_hides_siblings(self) -> bool:
        return self.year < 2019


def subschemas(contents: Any) -> Iterator[Any]:
    """Yield the direct subschemas. Unlike the walk in `referencing`, this tolerates bad schemas."""
    if not isinstance(contents, dict):
        return
    for keyword, value in contents.items():
        found: Any = ()
        if isinstance(value, dict) and (
            keyword in _SCHEMA_MAPPING_KEYWORDS or keyword == "dependencies"
        ):
            found = value.values()
        elif isinstance(value, list) and (keyword in _SCHEMA_LIST_KEYWORDS or keyword == "items"):
            found = value
        elif keyword in _SCHEMA_KEYWORDS:
            found = (value,)
        yield from (
            child for child in found if isinstance(child, dict) and _has_string_identifiers(child)
        )


def _has_string_identifiers(contents: dict[str, Any]) -> bool:
    return all(isinstance(contents.get(key, ""), str) for key in ("$id", "$schema", "$anchor"))


def _draft(year: int, name: str, base: Specification[Any], ignored_keywords: str) -> Draft:
    key = "id" if base is referencing.jsonschema.DRAFT4 else "$id"

    def has_usable_id(contents: Any) -> bool:
        return isinstance(contents, dict) and isinstance(contents.get(key, ""), str)

    specification: Specification[Any] = Specification(  # type: ignore[call-arg]
        name=base.name,
        id_of=lambda contents: base.id_of(contents) if has_usable_id(contents) else None,
        subresources_of=subschemas,
        anchors_in=lambda _, contents: base.anchors_in(contents) if has_usable_id(contents) else [],
        maybe_in_subresource=lambda segments, resolver, subresource: base.maybe_in_subresource(
            segments=segments, resolver=resolver, subresource=subresource
        ),
    )
    return Draft(year, name, specification, frozenset(ignored_keywords.split()))


_SINCE_2020 = "$dynamicRef prefixItems"
_SINCE_2019 = (
    f"{_SINCE_2020} $recursiveRef dependentRequired dependentSchemas maxContains minContains "
    "unevaluatedItems unevaluatedProperties"
)
_SINCE_7 = f"{_SINCE_2019} if then else"
_SINCE_6 = f"{_SINCE_7} const contains propertyNames"

_SPECS = referencing.jsonschema
DEFAULT_DRAFT = _draft(
    2020, "Draft202012Validator", _SPECS.DRAFT202012, "$recursiveRef additionalItems dependencies"
)
_DRAFTS = {
    "draft/2020-12": DEFAULT_DRAFT,
    "draft/2019-09": _draft(
        2019, "Draft201909Validator", _SPECS.DRAFT201909, f"{_SINCE_2020} dependencies"
    ),
    "draft-07": _draft(2018, "Draft7Validator", _SPECS.DRAFT7, _SINCE_2019),
    "draft-06": _draft(2017, "Draft6Validator", _SPECS.DRAFT6, _SINCE_7),
    "draft-04": _draft(2013, "Draft4Validator", _SPECS.DRAFT4, _SINCE_6),
}


@cache
def draft_named(uri: str) -> Draft | None:
    """Return the draft that a `$schema` URI names, with either scheme and with or without `#`."""
    name = uri.partition("://json-schema.org/")[2].rstrip("#/").removesuffix("/schema")
    return _DRAFTS.get(name)


def _is_schema(value: Any) -> bool:
    return isinstance(value, dict | bool)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _is_count(value: Any) -> bool:
    return _is_number(value) and value >= 0 and value % 1 == 0


def _is_names(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _is_schemas(value: Any) -> bool:
    return isinstance(value, list) and all(map(_is_schema, value))


def _mapping_of(is_valid: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, dict) and all(map(is_valid, value.values()))


_Shape = tuple[Callable[[Any], bool], str]
_COUNTS = ("Contains", "Items", "Length", "Properties")
_SHAPES: Mapping[str, _Shape] = {
    **dict.fromkeys(_SCHEMA_KEYWORDS, (_is_schema, "a schema")),
    **dict.fromkeys(_SCHEMA_LIST_KEYWORDS, (_is_schemas, "a list of schemas")),
    **dict.fromkeys(
        ("dependentSchemas", "patternProperties", "properties"),
        (lambda value: isinstance(value, dict), "a mapping of schemas"),
    ),
    **dict.fromkeys(
        ("$dynamicRef", "$recursiveRef", "$ref", "format", "pattern"),
        (lambda value: isinstance(value, str), "a string"),
    ),
    **dict.fromkeys(
        ("exclusiveMaximum", "exclusiveMinimum", "maximum", "minimum"), (_is_number, "a number")
    ),
    **dict.fromkeys(
        [bound + name for bound in ("min", "max") for name in _COUNTS],
        (_is_count, "a whole number, 0 or more"),
    ),
    "dependencies": (
        _mapping_of(lambda value: _is_names(value) or _is_schema(value)),
        "a mapping of schemas or of lists of keys",
    ),
    "dependentRequired": (_mapping_of(_is_names), "a mapping of lists of keys"),
    "enum": (lambda value: isinstance(value, list), "a list"),
    "multipleOf": (lambda value: _is_number(value) and 0 < value < 1e308, "a number above 0"),
    "required": (_is_names, "a list of key names"),
    "uniqueItems": (lambda value: isinstance(value, bool), "true or false"),
}


def shape_problem(draft: Draft, keyword: str, value: Any) -> tuple[str, str | None] | None:
    """Return a message and a help text if the keyword cannot have this value.

    This replaces validation against the metaschema, which takes a second on a large schema and
    rejects schemas for flaws that do not affect any config.
    """
    if keyword == "type":
        return _type_problem(value)
    if keyword == "items" and isinstance(value, list):
        if draft.year >= 2020:
            return '"items" must be a schema', "a list of schemas goes under prefixItems"
        keyword = "prefixItems"
    if keyword.startswith("exclusiveM") and draft.year == 2013:
        return None if isinstance(value, bool) else (f'"{keyword}" must be true or false', None)
    shape = _SHAPES.get(keyword)
    if shape is None or shape[0](value):
        return None
    help = None
    if keyword == "required" and isinstance(value, bool):
        help = 'list the key under "required" in the schema of its parent'
    return f'"{keyword}" must be {shape[1]}', help


def _type_problem(value: Any) -> tuple[str, str | None] | None:
    for name in value if isinstance(value, list) and value else [value]:
        if name is None:
            return "A type must be a string", 'write "null" in quotes'
        if not isinstance(name, str):
            return '"type" must be the name of a type, or a list of them', None
        if name not in TYPES:
            synonyms = {"float": "number", "list": "array", "dict": "object", "map": "object"}
            prefixed = next((known for known in TYPES if name and known.startswith(name)), None)
            meant = synonyms.get(name) or prefixed or near_miss(name, TYPES)
            help = f"did you mean {quote(meant)}?" if meant else f"use one of {', '.join(TYPES)}"
            return f"{quote(name)} is not a JSON Schema type", help
    return None
