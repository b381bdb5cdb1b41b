"""Checks the keywords that test one value and have no subschema, such as `type` and `minimum`.

jsonschema decides them, by the rules of each draft. This module steps in only where jsonschema
cannot handle an unknown value, would report a false error, or would be slow.
"""

import math
from collections.abc import Callable, Hashable, Iterator
from functools import cache
from typing import Any

from configlens.core.findings import LimitError
from configlens.resolution.values import Unknown, Value
from configlens.schema.drafts import Draft
from configlens.schema.patterns import BadPatternError, SlowPatternError, compile_pattern
from configlens.schema.python_keywords import READER, RefusedValueError, reader_of
from configlens.schema.rules import Rule, type_name
from configlens.validation.verdicts import Tally, Violation

_NUMERIC = ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf")
_SIZES = ("minLength", "maxLength", "minItems", "maxItems", "minProperties", "maxProperties")
_BY_JSONSCHEMA = frozenset({"type", "enum", "const", *_NUMERIC, *_SIZES})
_EMPTY: dict[type, object] = {str: "", list: [], dict: {}}
_JSON_TYPES = frozenset({str, int, float, bool, list, dict, type(None)})
_KEY_LISTS = ("required", "dependentRequired", "dependencies")
KEYWORDS = _BY_JSONSCHEMA | {"pattern", "uniqueItems", "format", READER, *_KEY_LISTS}
# Longer text is not given to format checkers, whose patterns have no time limit.
_FORMAT_LENGTH = 10_000


def check_assertions(rule: Rule, value: Value, tally: Tally, *, whole_floats: bool) -> None:
    """Add the value's violations to `tally`. `whole_floats` says whether `42.0` is an integer."""
    for keyword, wanted in rule.keywords.items():
        if keyword in _CUSTOM_CHECKS:
            _CUSTOM_CHECKS[keyword](rule, value, tally)
        elif keyword == "type":
            # The answer is the same for every value of a type, except for whole floats.
            data = value.data
            key = (
                keyword,
                type(data),
                whole_floats and isinstance(data, float) and data.is_integer(),
            )
            if key not in rule.memo:
                # jsonschema prints the instance into each error, however large it is.
                sample = _EMPTY.get(type(data), data)
                rule.memo[key] = _fails(rule, keyword, wanted, sample, whole_floats)
            if rule.memo[key]:
                tally.violations.append(Violation(keyword, rule, value))
        elif keyword in ("enum", "const") and value.holds_unknown:
            if not any(_may_equal(value, choice) for choice in rule.choices or ()):
                tally.violations.append(Violation(keyword, rule, value))
            tally.maybe = True
        elif keyword == "enum" and type(value.data) in (str, int):
            # jsonschema would compare with every choice in turn, and print them all into its error.
            if value.data not in rule.listed_scalars:
                tally.violations.append(Violation(keyword, rule, value))
        elif keyword in _BY_JSONSCHEMA and not (keyword == "minProperties" and value.partial):
            instance = value.plain if keyword in ("enum", "const") else value.data
            if _fails(rule, keyword, wanted, instance, whole_floats):
                tally.violations.append(Violation(keyword, rule, value))


def _fails(rule: Rule, keyword: str, wanted: Any, instance: Any, whole_floats: bool) -> bool:
    holds = _holds_in_every_draft(rule, keyword, wanted, instance)
    if holds is not None:
        return not holds
    validator = _validator(rule.draft, whole_floats)
    check = validator.VALIDATORS.get(keyword)
    return bool(check and next(check(validator, wanted, instance, rule.keywords), None))


def _holds_in_every_draft(rule: Rule, keyword: str, wanted: Any, instance: Any) -> bool | None:
    """Decide the plain cases, so that few configs wait for jsonschema's import. Else give None."""
    kind = type(instance)
    if kind not in _JSON_TYPES:
        return None
    if keyword == "type":
        if type_name(instance) in rule.types or (kind is int and "number" in rule.types):
            return True
        return None if kind is float and "integer" in rule.types else False
    if keyword == "const" and kind is str:
        return instance == wanted or None
    if keyword in _NUMERIC and kind not in (int, float):
        return True
    if keyword == "multipleOf":
        return _is_multiple(instance, wanted)
    # In draft 4, a flag beside a bound makes it exclusive.
    has_flag = "exclusiveMinimum" in rule.keywords or "exclusiveMaximum" in rule.keywords
    if keyword in _SIZES and kind in _EMPTY:
        instance = len(instance)
    elif has_flag or keyword not in ("minimum", "maximum"):
        return None
    return (instance >= wanted if keyword.startswith("min") else instance <= wanted) or None


@cache
def _validator(draft: Draft, whole_floats: bool) -> Any:
    import jsonschema

    base = getattr(jsonschema, draft.validator_name)
    types = base.TYPE_CHECKER
    if not whole_floats:
        types = types.redefine("integer", lambda _, instance: type(instance) is int)
    extend: Callable[..., Any] = jsonschema.validators.extend
    return extend(base, {"multipleOf": _multiple_of}, type_checker=types)({})


def _multiple_of(validator: Any, divisor: float, instance: Any, schema: Any) -> Iterator[object]:
    if validator.is_type(instance, "number") and not _is_multiple(instance, divisor):
        yield True


def _is_multiple(number: float, divisor: float) -> bool:
    """Check `multipleOf` on the decimals as written: as floats, 0.3 is no multiple of 0.1."""
    from fractions import Fraction

    is_finite = isinstance(number, int) or math.isfinite(number)
    return is_finite and not Fraction(repr(number)) % Fraction(repr(divisor))


def _pattern(rule: Rule, value: Value, tally: Tally) -> None:
    try:
        if rule.pattern and isinstance(value.data, str) and not rule.pattern.matches(value.data):
            tally.violations.append(Violation("pattern", rule, value))
    except SlowPatternError as error:
        finding = error.finding(value.node)
        raise LimitError(finding.message, finding.span, finding.help) from None


def _format(rule: Rule, value: Value, tally: Tally) -> None:
    text, name = value.data, rule.keywords["format"]
    if not isinstance(text, str) or len(text) > _FORMAT_LENGTH:
        return
    if not _conforms(text, name):
        tally.warnings.append(Violation("format", rule, value))


def _conforms(text: str, name: str) -> bool:
    if name != "regex":
        from jsonschema import Draft202012Validator

        return bool(Draft202012Validator.FORMAT_CHECKER.conforms(text, name))
    try:
        compile_pattern(text)
    except BadPatternError:
        return False
    return True


def _python_type(rule: Rule, value: Value, tally: Tally) -> None:
    if refusal_of(rule, value) is not None:
        tally.violations.append(Violation(READER, rule, value))


def refusal_of(rule: Rule, value: Value) -> str | None:
    """Say why the rule's Python type refuses a scalar. A wrong JSON type is left to `type`."""
    reader, data = reader_of(rule), value.data
    kind = "number" if type(data) is int and "number" in rule.types else value.type_name
    if reader and isinstance(data, str | int | float) and kind in rule.types:
        try:
            reader.read(data)
        except RefusedValueError as error:
            return error.reason
    return None


def _required(rule: Rule, value: Value, tally: Tally) -> None:
    if isinstance(value.data, dict) and not value.partial:
        missing = (key for key in rule.keywords["required"] if key not in value.data)
        tally.violations.extend(Violation("required", rule, value, key=key) for key in missing)


def _dependent_required(rule: Rule, value: Value, tally: Tally) -> None:
    if not isinstance(value.data, dict) or value.partial:
        return
    keyword = "dependencies" if "dependencies" in rule.keywords else "dependentRequired"
    for present, needed in rule.keywords[keyword].items():
        if present in value.data and isinstance(needed, list):
            missing = (key for key in needed if key not in value.data)
            tally.violations.extend(Violation(keyword, rule, value, key=key) for key in missing)


def _unique_items(rule: Rule, value: Value, tally: Tally) -> None:
    if not rule.keywords["uniqueItems"] or not isinstance(value.data, list):
        return
    seen: set[Hashable] = set()
    for index, item in enumerate(value.data):
        if item.holds_unknown or isinstance(item.origin, Rule):
            tally.maybe |= len(value.data) > 1
        elif (identity := json_identity(item)) in seen:
            tally.violations.append(
                Violation("uniqueItems", rule, item, (index,), conditional=True)
            )
        else:
            seen.add(identity)


def json_identity(value: Value) -> Hashable:
    """Return a key that is equal for values that JSON calls equal: `1` is `1.0`, but not `true`."""
    if isinstance(value.data, dict):
        return frozenset((key, json_identity(child)) for key, child in value.data.items())
    if isinstance(value.data, list):
        return ("list", *map(json_identity, value.data))
    # A program can pass in any object, even one that cannot be hashed.
    return isinstance(value.data, bool), value.data if isinstance(value.data, Hashable) else id(
        value.data
    )


def _may_equal(value: Value, wanted: Any) -> bool:
    """Return whether the value could equal `wanted` once its unknown parts are known."""
    data = value.data
    if isinstance(data, dict):
        return (
            isinstance(wanted, dict)
            and (value.partial or len(wanted) == len(data))
            and all(key in wanted and _may_equal(child, wanted[key]) for key, child in data.items())
        )
    if isinstance(data, list):
        same_length = isinstance(wanted, list) and len(wanted) == len(data)
        return same_length and all(map(_may_equal, data, wanted))
    return isinstance(data, Unknown) or json_identity(value) == (isinstance(wanted, bool), wanted)


_CUSTOM_CHECKS: dict[str, Callable[[Rule, Value, Tally], None]] = {
    "pattern": _pattern,
    "format": _format,
    READER: _python_type,
    "required": _required,
    "dependentRequired": _dependent_required,
    "dependencies": _dependent_required,
    "uniqueItems": _unique_items,
}
