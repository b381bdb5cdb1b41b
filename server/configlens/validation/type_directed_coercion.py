"""Coerces values as Pydantic's lax mode does: by each member of a union in turn."""

from collections.abc import Iterator

from configlens.resolution.values import Coercion, CoercionKind, Value
from configlens.schema.python_keywords import RefusedValueError, reader_of, traits_of
from configlens.schema.rules import Rule, Rules, always, possibly
from configlens.validation.assertions import json_identity
from configlens.validation.profiles import CoercionProfile
from configlens.validation.validator import Validator


def coerce_by_type(
    value: Value, rules: Rules, profile: CoercionProfile, validator: Validator
) -> Value:
    """Return a scalar converted to the first type that accepts it, unless one fits exactly."""
    members = [rule for rule in possibly(rules) if rule.types]
    is_allowed = validator.allows(rules, value)
    fitting = [rule for rule in members if is_allowed and validator.allows((rule,), value)]
    if is_allowed and (not fitting or not all(map(_converts, fitting))):
        return value
    # If no member accepts it, the violation of the converted value is the more useful one.
    fallback: Value | None = None
    for member in members:
        if member in fitting:
            return _normalised(value, member)
        for candidate in _conversions(value, member, profile):
            if validator.allows((member, *rules), candidate):
                return _normalised(candidate, member)
            fallback = fallback or candidate
    return value if is_allowed or fallback is None else fallback


def without_repeats(value: Value, rules: Rules, validator: Validator) -> Value:
    """Drop the repeated items of a list that is to become a set.

    If an item is invalid, all are kept, so that its finding has the index that it is written at.
    """
    lists = [rule for rule in possibly(rules) if "array" in (rule.types or ())]
    is_set = any(rule.keywords.get("uniqueItems") for rule in always(rules)) or (
        bool(lists) and all(rule.keywords.get("uniqueItems") for rule in lists)
    )
    if not (is_set and isinstance(value.data, list)):
        return value
    # A Python set takes `true` for `1`.
    identities = [
        item if item.holds_unknown else json_identity(item) if item.is_collection else item.data
        for item in value.data
    ]
    first = dict(zip(reversed(identities), reversed(value.data), strict=True))
    if len(first) == len(value.data):
        return value
    unique = value.with_data([first[key] for key in dict.fromkeys(identities)], value.coercion)
    is_about_items = any(found.path for found in validator.violations(rules, unique))
    return value if is_about_items else unique


def _converts(member: Rule) -> bool:
    """Say whether the member makes another object of a value that it accepts, as a URL does."""
    return reader_of(member) is not None


def _conversions(value: Value, member: Rule, profile: CoercionProfile) -> Iterator[Value]:
    data, traits = value.data, traits_of(member)
    reader = reader_of(member)
    if isinstance(data, str):
        for conversion, read in () if traits.is_strict or reader else profile.readings(data):
            if conversion.to in member.types:
                yield value.with_data(read, Coercion(data, conversion.name))
    elif isinstance(data, int | float):
        for cast in () if reader else profile.casts:
            is_wanted = type(data) in cast.sources and cast.to in member.types
            if is_wanted and (converted := cast.convert(data)) is not None:
                yield value.with_data(converted, Coercion(data, cast.name))
        if traits.takes_numbers_as_text and "string" in member.types and not traits.is_strict:
            yield value.with_data(str(data), Coercion(data, "Python's str"))


def _normalised(value: Value, member: Rule) -> Value:
    """Write a value that `member` accepts in the form that its type gives it."""
    reader, data = reader_of(member), value.data
    if reader is None or not isinstance(data, str | int | float):
        return value
    try:
        read = reader.read(data)
    except RefusedValueError:
        return value
    if read == data and type(read) is type(data):
        return value
    return value.with_data(read, value.coercion or Coercion(data, "", CoercionKind.NORMALISED))
