"""Chooses how to coerce one scalar, given everything that the schema says about it."""

import re
from typing import Any

from configlens.core import work_budget
from configlens.core.redaction import secret_ranges
from configlens.resolution.embedded_secrets import hide_loose_secrets
from configlens.resolution.values import Coercion, CoercionKind, Secrecy, Value, from_plain
from configlens.schema.rules import Rule, Rules, always, annotated, possibly, type_name
from configlens.syntax.tree import Scalar
from configlens.validation.conversions import Conversion
from configlens.validation.profiles import CoercionProfile
from configlens.validation.type_directed_coercion import coerce_by_type
from configlens.validation.validator import Validator

# This is the cost of converting one character, in the units of `work_budget`.
_COST_PER_CHARACTER = 10
# A longer text is not kept on a rule, where it would outlive its config.
_LONGEST_SHARED = 200
_KEYWORD = re.compile(r"(?P<colon>:?)(?P<name>[^\W\d][\w-]*[?!]?)")


def coerce_scalar(
    value: Value,
    rules: Rules,
    hints: Rules,
    profile: CoercionProfile,
    validator: Validator,
    *,
    eager: bool,
) -> Value:
    """Return the scalar converted to a type that the rules require, or else unchanged.

    `rules` must hold. `hints` come from conditions: they suggest a type, but need not hold. With
    `eager`, a resolved string is converted whenever the rules allow the result.
    """
    data = value.data
    if value.coercion or isinstance(value.origin, Rule):
        return value
    if profile.is_type_directed:
        return coerce_by_type(value, rules, profile, validator)
    if isinstance(data, str):
        read = _read_string(value, data, rules, hints, validator, eager, profile)
        return (
            _coerce_keyword(value, rules, validator)
            if profile.has_keywords and read is value
            else read
        )
    if data is None:
        source = annotated(always(rules), "default") if profile.fills_null else None
        return (
            default_value(source, value) if source and not validator.allows(rules, value) else value
        )
    for cast in profile.casts:
        named = _types(rules)
        own = {"boolean"} if isinstance(data, bool) else {"number", value.type_name}
        is_wanted = type(data) in cast.sources and cast.to in named and own.isdisjoint(named)
        if is_wanted and isinstance(data, int | float) and not validator.allows(rules, value):
            return value.with_data(cast.convert(data), Coercion(data, cast.name))
    if profile.lenient_strings and isinstance(data, int | float):
        named = _types(rules)
        own = {"boolean"} if isinstance(data, bool) else {"number", value.type_name}
        if "string" in named and own.isdisjoint(named) and not validator.allows(rules, value):
            name = "a number or a boolean passes for text"
            coercion = Coercion(data, name, CoercionKind.ACCEPTED_AS_TEXT)
            return value.with_data(written_text(value), coercion)
    return value


def default_value(source: Rule, at: Value) -> Value:
    """Make a value from the `default` of the rule `source`, located at `at`."""
    secrecy = Secrecy.DECLARED if source.is_secret else at.secrecy
    work_budget.spend(work_budget.COST_TO_VISIT, at.node)
    return from_plain(source.written["default"], Value(None, at.node, source, secrecy))


def converted_types(value: Value) -> tuple[str, str]:
    """Return the names of the value's type before and after coercion."""
    if value.coercion is None:
        return value.type_name, value.type_name
    if value.coercion.kind is CoercionKind.TO_KEYWORD:
        return "string", "keyword"
    if value.coercion.kind is CoercionKind.FROM_KEYWORD:
        return "keyword", "string"
    return type_name(value.coercion.before), value.type_name


def written_text(value: Value) -> str:
    """Return a number or a boolean as its author wrote it, so that `1.10` does not become `1.1`."""
    if value.origin is None and isinstance(value.node, Scalar):
        return value.node.written.strip("'\"")
    return str(value.data).lower()


def _read_string(
    value: Value,
    text: str,
    rules: Rules,
    hints: Rules,
    validator: Validator,
    eager: bool,
    profile: CoercionProfile,
) -> Value:
    """Convert a string. Many placeholders give the same text, so the choice is kept on the rule."""
    key = profile, validator, rules, hints, eager and value.origin is not None, text
    is_shared = rules and len(text) <= _LONGEST_SHARED
    choice: tuple[Any, Coercion | None] | None = rules[0].memo.get(key) if is_shared else None
    readings = [] if choice else profile.readings(text, as_list="array" in _types(rules))
    if value.origin and (choice or readings):
        work_budget.spend(len(text) * _COST_PER_CHARACTER, value.node)
    if choice:
        return value.with_data(*choice) if choice[1] else value
    if not readings:
        return value
    read = _coerce_string(value, readings, rules, hints, validator, eager, profile)
    if is_shared and not read.is_collection:
        rules[0].remember(key, (read.data, read.coercion))
    return read


def _coerce_string(
    value: Value,
    readings: list[tuple[Conversion, Any]],
    rules: Rules,
    hints: Rules,
    validator: Validator,
    eager: bool,
    profile: CoercionProfile,
) -> Value:
    """Pick the conversion of a string that satisfies the rules, or keep the string."""
    named = _types(rules)
    hinted = _types(hints).union(*(rule.tested_types for rule in (*rules, *hints)))
    if "integer" in named or "number" in named:
        # `42.0` would pass for an integer, but the profile's rule for integers must decide.
        readings = [
            reading for reading in readings if reading[0].to in named or reading[0].to == "boolean"
        ]
    if not (eager and value.origin) and validator.allows(rules, value):
        is_text = "string" in named or "string" in hinted
        wanted = named if profile.prefers_typed else frozenset()
        wanted |= frozenset() if is_text else hinted
        readings = [reading for reading in readings if reading[0].to in wanted]
    # If the value fails with and without conversion, prefer the type that the schema asks for,
    # because its violation is the more useful one.
    fallback: Value | None = None
    for conversion, data in readings:
        candidate = _converted(value, conversion, data)
        is_sole_list = conversion.to == "array" and len(readings) == 1
        if (is_sole_list and not validator.allows(rules, value)) or validator.allows(
            rules, candidate
        ):
            return candidate
        fallback = fallback or (candidate if conversion.to in named else None)
    return value if fallback is None or validator.allows(rules, value) else fallback


def _converted(value: Value, conversion: Conversion, data: Any) -> Value:
    coercion = Coercion(str(value.data), conversion.name)
    converted = value.with_data(from_plain(data, value).data, coercion)
    if converted.is_collection and secret_ranges(str(value.data)):
        return hide_loose_secrets(converted, str(value.data))
    return converted


def _coerce_keyword(value: Value, rules: Rules, validator: Validator) -> Value:
    """Add or remove the leading colon that makes a string a keyword, as `format: keyword` asks."""
    match = _KEYWORD.fullmatch(str(value.data))
    wanted = {r.keywords.get("format") == "keyword" for r in possibly(rules) if "string" in r.types}
    if any(rule.keywords.get("format") == "keyword" for rule in always(rules)):
        wanted = {True}
    if match is None or wanted != {not match["colon"]}:
        return value
    if match["colon"]:
        coercion = Coercion(match.group(), "a keyword becomes its name", CoercionKind.FROM_KEYWORD)
        converted = value.with_data(match["name"], coercion)
    else:
        coercion = Coercion(match.group(), "a name becomes a keyword", CoercionKind.TO_KEYWORD)
        converted = value.with_data(f":{match['name']}", coercion)
    return (
        converted
        if validator.allows(rules, converted) or not validator.allows(rules, value)
        else value
    )


def _types(rules: Rules) -> frozenset[str]:
    if len(rules) == 1:
        return rules[0].possible_types
    return frozenset().union(*(rule.possible_types for rule in rules))
