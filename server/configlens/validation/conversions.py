"""The conversions from one type to another, from which each coercion profile picks its own."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NoReturn

from configlens.core import limits


@dataclass(frozen=True, slots=True)
class Conversion:
    """Converts text that matches `syntax` in full to the JSON Schema type `to`.

    `read` may still decline by returning None. Hover shows `name` as the rule that was applied.
    """

    to: str
    name: str
    syntax: re.Pattern[str]
    read: Callable[[str], Any]


@dataclass(frozen=True, slots=True)
class Cast:
    """Converts a non-text scalar whose Python type is in `sources` to the JSON Schema type `to`."""

    to: str
    name: str
    sources: tuple[type, ...]
    convert: Callable[[Any], Any]


TO_TEXT = Cast("string", "Python's str", (int, float, bool), str)
TO_TRUTH = Cast("boolean", "any whole number but 0 is true", (int,), bool)


def also_as_numbers(*integers: Conversion) -> tuple[Conversion, ...]:
    """Make integer conversions serve for `number` too.

    This is for a language with one type of number, where `"42"` is 42 and not 42.0.
    """
    return (*integers, *(replace(conversion, to="number") for conversion in integers))


def padded(*conversions: Conversion) -> tuple[Conversion, ...]:
    """Return the same conversions, changed to allow whitespace around the text."""

    def pad(plain: Conversion) -> Conversion:
        syntax = rf"\s*+(?:{plain.syntax.pattern})\s*+"
        return _conversion(plain.to, plain.name, syntax, lambda text: plain.read(text.strip()))

    return tuple(map(pad, conversions))


def _conversion(to: str, name: str, syntax: str, read: Callable[[str], Any]) -> Conversion:
    def read_or_decline(text: str) -> Any:
        try:
            return read(text)
        except (ValueError, RecursionError):
            return None

    return Conversion(to, name, re.compile(syntax, re.DOTALL), read_or_decline)


def _is_true(text: str) -> bool:
    return text.lower() in ("true", "1", "yes", "y", "t")


def _with_radix(text: str) -> int:
    return int(text, 0)


def _whole(text: str) -> int | None:
    """Read a number that has no fraction as an integer.

    Above 2**53 a float is not exact, and nobody who writes `1e300` means its 300 digits.
    """
    number = float(text)
    return int(number) if number.is_integer() and abs(number) <= 2**53 else None


def _finite(text: str) -> float | None:
    return number if math.isfinite(number := float(text)) else None


def _lax_float(text: str) -> float | None:
    """Read a float in which single underscores may stand anywhere but at the end."""
    return None if "__" in text or text.endswith("_") else float(text.replace("_", ""))


def _whole_number(number: float) -> int | None:
    return int(number) if abs(number) < 2**63 and number == int(number) else None


def _json_array(text: str) -> list[Any] | None:
    """Parse a JSON array, or return None if it is nested too deeply."""

    def reject(_: str) -> NoReturn:
        raise ValueError

    items: list[Any] = json.loads(text, parse_constant=reject)
    level: list[Any] = [items]
    for _ in range(limits.NESTING):
        nested = (
            container.values() if isinstance(container, dict) else container for container in level
        )
        level = [
            inner for container in nested for inner in container if isinstance(inner, dict | list)
        ]
    return None if level else items


def _comma_list(text: str) -> list[str] | None:
    if text.count(",") > limits.NODES or (text.startswith("[") and _is_json_array(text)):
        return None
    return [item for piece in text.split(",") if (item := piece.strip())]


def _is_json_array(text: str) -> bool:
    return JSON_ARRAY.read(text) is not None


# Python converts at most 4,300 decimal digits, to text as well as from it.
_DECIMAL = r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_HEX_OR_OCTAL = r"0[xX][0-9a-fA-F_]{1,3000}|0[oO][0-7_]{1,3000}"

INTEGER = _conversion("integer", "decimal digits", r"[-+]?[0-9]{1,4000}", int)
WHOLE_NUMBER = _conversion("integer", "a number with no fraction", _DECIMAL, _whole)
JAVASCRIPT_RADIX = _conversion(
    "integer",
    "a 0x, 0o or 0b prefix",
    rf"(?!.*_)(?:{_HEX_OR_OCTAL}|0[bB][01]{{1,3000}})",
    _with_radix,
)
PYTHON_INTEGER = _conversion("integer", "Python's int", r"[-+]?[\d_]{1,4000}", int)
PYTHON_RADIX = _conversion(
    "integer", "a 0x or 0o prefix", rf"[-+]?(?:{_HEX_OR_OCTAL})", _with_radix
)

NUMBER = _conversion("number", "a decimal number", _DECIMAL, float)
FINITE_NUMBER = _conversion("number", "a decimal number", _DECIMAL, _finite)
NOT_FINITE = _conversion("number", "inf or nan", r"(?ai:[-+]?(?:inf|infinity|nan))", float)
INFINITY = _conversion("number", "Infinity", r"[-+]?Infinity", float)
PYTHON_FLOAT = _conversion("number", "Python's float", r"[-+]?[\d.iInN][\w.+-]*+", float)

ANY_CASE_BOOLEAN = _conversion("boolean", "true or false in any case", "(?ai:true|false)", _is_true)
LOWER_CASE_BOOLEAN = _conversion("boolean", "true or false in lower case", "true|false", _is_true)
SHORT_BOOLEAN = _conversion(
    "boolean", "1, yes, y, t or 0, no, n, f", "(?ai:yes|no|[1yt0nf])", _is_true
)

SWITCH_BOOLEAN = _conversion(
    "boolean",
    "yes, y, on or no, n, off",
    "(?ai:yes|y|on|no|n|off)",
    lambda text: text[:2].lower() in ("y", "ye", "on"),
)
NUMERIC_BOOLEAN = _conversion(
    "boolean", "any whole number but 0 is true", r"[-+]?[\d_]{1,4000}", lambda text: int(text) != 0
)
JSON_ARRAY = _conversion("array", "a JSON array", r"\[.*\]", _json_array)
COMMA_LIST = _conversion("array", "split on commas", r".*", _comma_list)


# Pydantic allows an underscore between digits, and zeros after the decimal point of an integer.
PYDANTIC_INTEGER = _conversion(
    "integer",
    "decimal digits",
    r"(?=.{1,4000}\Z)[-+]?[0-9]++(?:_[0-9]++)*+(?:\.0++)?",
    lambda text: int(text.partition(".")[0]),
)
PYDANTIC_FLOAT = _conversion("number", "a decimal number", r"[-+]?[0-9.][0-9._eE+-]*+", _lax_float)
PYDANTIC_BOOLEAN = _conversion(
    "boolean",
    "1, on, t, true, y, yes or 0, off, f, false, n, no",
    "(?ai:true|false|yes|no|on|off|[01tfyn])",
    lambda text: text.lower() == "on" or _is_true(text),
)
PYDANTIC_CASTS = (
    Cast("integer", "a number with no fraction", (float, bool), _whole_number),
    Cast("number", "true is 1 and false is 0", (bool,), float),
    Cast("boolean", "1 is true and 0 is false", (int, float), {0: False, 1: True}.get),
)
