"""Applies the constraints of `Field(…)` and of `Annotated` metadata to a type."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from configlens.python.models.description import Decoding, Kind, Type
from configlens.python.models.known_types import without_version
from configlens.python.objects import Call, called_name
from configlens.python.scalars.registry import with_constraints
from configlens.python.scalars.text import TextReader
from configlens.schema.importers.python_patterns import to_ecma
from configlens.schema.patterns import BadPatternError, compile_pattern

READ_BY_A_VALIDATOR = "a validator reads it first"

_BOUNDS = {
    "gt": "exclusiveMinimum",
    "ge": "minimum",
    "lt": "exclusiveMaximum",
    "le": "maximum",
}
_SIZE_UNITS = {Kind.LIST: "Items", Kind.SET: "Items", Kind.DICT: "Properties"}
_TEXT_CHANGES = ("strip_whitespace", "to_lower", "to_upper")
# Each marker takes these constraints as its positional arguments.
_MARKERS: dict[str, tuple[str, ...]] = {
    **{f"annotated_types.{name.title()}": (name,) for name in _BOUNDS},
    "annotated_types.MultipleOf": ("multiple_of",),
    "annotated_types.MinLen": ("min_length",),
    "annotated_types.MaxLen": ("max_length",),
    "annotated_types.Len": ("min_length", "max_length"),
    "annotated_types.Interval": (),
    "pydantic.Field": (),
    "pydantic.StringConstraints": (),
    "pydantic.UrlConstraints": ("max_length", "allowed_schemes", "host_required"),
}
_DECODINGS = {
    "pydantic_settings.NoDecode": Decoding.NO_DECODE,
    "pydantic_settings.ForceDecode": Decoding.FORCE_DECODE,
}
_EARLY_VALIDATORS = frozenset(
    f"pydantic.{name}Validator" for name in ("Before", "Wrap", "Plain")
) | {"pydantic.SkipValidation"}
_WITHOUT_EFFECT = frozenset(
    {"typing.Doc", "typing.deprecated", "warnings.deprecated", "annotated_types.Predicate"}
    | {"pydantic.PlainSerializer", "pydantic.WrapSerializer", "pydantic.WithJsonSchema"}
    | {"pydantic.Discriminator", "pydantic.Tag", "pydantic.AllowInfNan", "pydantic.FailFast"}
)


def with_metadata(type_: Type, marker: object) -> Type:
    """Apply one item of `Annotated` metadata. One that is not known may do anything."""
    name = without_version(called_name(marker))
    if name in _DECODINGS:
        return replace(type_, decoding=_DECODINGS[name])
    if name in _EARLY_VALIDATORS:
        return replace(type_, unchecked=READ_BY_A_VALIDATOR)
    if name == "pydantic.AfterValidator":
        return replace(type_, has_later_validator=True)
    if name == "pydantic.Strict":
        is_on = marker.argument(0, "strict", True) if isinstance(marker, Call) else True
        return constrained(type_, {"strict": is_on})
    if name in _MARKERS and isinstance(marker, Call):
        given = dict(zip(_MARKERS[name], marker.arguments, strict=False))
        return constrained(type_, {**given, **marker.keywords})
    if name in _WITHOUT_EFFECT or isinstance(marker, str | int | float | None):
        return type_
    reason = "configlens cannot follow its Annotated metadata"
    return Type(Kind.UNKNOWN, is_secret=type_.is_secret, unchecked=reason)


def constrained(type_: Type, constraints: Mapping[str, object]) -> Type:
    """Apply those of the constraints that suit the type and whose values are known."""
    # A later constraint tests what the validator returns, and not what the user wrote.
    if not constraints or type_.has_later_validator:
        return type_
    if type_.kind is Kind.UNION:
        members = [member for member in type_.arguments if not member.is_null]
        if len(members) > 1:
            return type_
        return replace(type_, arguments=tuple(constrained(t, constraints) for t in type_.arguments))
    if isinstance(type_.reader, TextReader) or (
        type_.keywords.get("type") == "string" and any(map(constraints.get, _TEXT_CHANGES))
    ):
        return _changed_text(type_, constraints)
    if type_.reader:
        return replace(type_, reader=with_constraints(type_.reader, constraints))
    strict = constraints.get("strict")
    is_strict = strict if isinstance(strict, bool) and not type_.members else type_.is_strict
    keywords = {**type_.keywords, **_keywords(type_, constraints)}
    return replace(type_, keywords=keywords, is_strict=is_strict or _is_literal(type_))


def _is_literal(type_: Type) -> bool:
    return "enum" in type_.keywords and type_.is_strict


def _keywords(type_: Type, constraints: Mapping[str, object]) -> dict[str, Any]:
    json_type = type_.keywords.get("type")
    found: dict[str, Any] = {}
    if json_type in ("integer", "number"):
        for name, keyword in _BOUNDS.items():
            bound = constraints.get(name)
            if type(bound) is int or (type(bound) is float and math.isfinite(bound)):
                found[keyword] = bound
        # Pydantic allows for rounding in a multiple of a float, and JSON Schema does not.
        divisor = constraints.get("multiple_of")
        if json_type == "integer" and type(divisor) is int and divisor > 0:
            found["multipleOf"] = divisor
    if unit := "Length" if json_type == "string" else _SIZE_UNITS.get(type_.kind):
        for end in ("min", "max"):
            size = constraints.get(f"{end}_length", constraints.get(f"{end}_items"))
            if type(size) is int and size >= 0:
                found[end + unit] = size
    pattern = constraints.get("pattern", constraints.get("regex"))
    if json_type == "string" and (translated := _translated(pattern)):
        found["pattern"] = translated
    return found


def _translated(pattern: object) -> str | None:
    if isinstance(pattern, Call) and pattern.name == "re.compile" and not pattern.keywords:
        pattern = pattern.arguments[0] if len(pattern.arguments) == 1 else None
    translated = to_ecma(pattern) if isinstance(pattern, str) else None
    try:
        return compile_pattern(translated).source if translated else None
    except BadPatternError:
        return None


def _changed_text(type_: Type, constraints: Mapping[str, object]) -> Type:
    """Make a type for text that is stripped or changed in case, whose length counts afterwards."""
    if "enum" in type_.keywords:
        return type_
    reader = type_.reader
    if not isinstance(reader, TextReader):
        sizes = type_.keywords.get("minLength"), type_.keywords.get("maxLength")
        reader = TextReader(False, False, False, *sizes)
    changes: dict[str, Any] = {
        name: constraints[name]
        for name, wanted in (
            *((change, bool) for change in _TEXT_CHANGES),
            *(("min_length", int), ("max_length", int)),
        )
        if type(constraints.get(name)) is wanted
    }
    return replace(type_, keywords={}, reader=replace(reader, **changes))
