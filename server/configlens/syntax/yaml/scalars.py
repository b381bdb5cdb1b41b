"""Reads unquoted YAML scalars as nulls, booleans, numbers or strings, by YAML 1.2 or 1.1."""

import math
import re
from collections.abc import Callable

from configlens.syntax.tree import Atom, Scalar, Style

_WORDS: dict[str, Atom] = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
    **dict.fromkeys((".inf", ".Inf", ".INF", "+.inf", "+.Inf", "+.INF"), math.inf),
    **dict.fromkeys(("-.inf", "-.Inf", "-.INF"), -math.inf),
    **dict.fromkeys((".nan", ".NaN", ".NAN"), math.nan),
}
# Python refuses to convert or print integers past 4,300 digits, so longer ones stay text.
_INTEGER = re.compile(r"[-+]?(?:0|[1-9][0-9]{0,3999})|0o[0-7]{1,3000}|0x[0-9a-fA-F]{1,3000}")
_FLOAT = re.compile(
    r"[-+]?(?:(?:\.[0-9]+|[0-9]+\.[0-9]*)(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)"
)


def read_plain(text: str) -> Atom:
    """Read a scalar by YAML 1.2's core schema, except that `017` stays a string."""
    if text in _WORDS:
        return _WORDS[text]
    if text[0] not in "0123456789+-.":
        return text
    if _INTEGER.fullmatch(text):
        return int(text, 0)
    if _FLOAT.fullmatch(text):
        return float(text)
    return text


_WORDS_1_1: dict[str, Atom] = {
    **_WORDS,
    **dict.fromkeys(("yes", "Yes", "YES", "on", "On", "ON"), True),
    **dict.fromkeys(("no", "No", "NO", "off", "Off", "OFF"), False),
}
_INTEGER_1_1 = re.compile(
    r"0b_*[01][01_]*|0x_*[0-9a-fA-F][0-9a-fA-F_]*|(?P<octal>0[0-7_]*)|[1-9][0-9_]*"
)
_SEXAGESIMAL = re.compile(r"[1-9][0-9_]*(?::[0-5]?[0-9])+|[0-9][0-9_]*(?::[0-5]?[0-9])+\.[0-9_]*")
_FLOAT_1_1 = re.compile(
    r"[-+]?[0-9][0-9_]*\.[0-9_]*(?:[eE][-+][0-9]+)?|\.[0-9][0-9_]*(?:[eE][-+][0-9]+)?"
    r"|[-+]?[0-9]+(?:_[0-9]+)*(?:\.[0-9_]*)?[eE][-+]?[0-9]+"
)
_TAGGED = re.compile(r"(?<!\S)!\S*\s+(?:&\S+\s+)?\Z")
_LONGEST_NUMBER = 300


def read_plain_1_1(text: str) -> Atom:
    """Read a scalar by YAML 1.1, as OmegaConf does.

    A float needs no decimal point before its exponent, and a date stays a string.
    """
    if text in _WORDS_1_1 or text[0] not in "0123456789+-." or len(text) > _LONGEST_NUMBER:
        return _WORDS_1_1.get(text, text)
    sign, unsigned = -1 if text[0] == "-" else 1, text[text[0] in "+-" :]
    digits = unsigned.replace("_", "")
    if integer := _INTEGER_1_1.fullmatch(unsigned):
        return sign * int(digits, 8 if integer["octal"] else 0)
    if _SEXAGESIMAL.fullmatch(unsigned):
        places = reversed([float(part) if "." in part else int(part) for part in digits.split(":")])
        total: int | float = sum(place * 60**power for power, place in enumerate(places))
        return sign * total
    return sign * float(digits) if _FLOAT_1_1.fullmatch(text) else text


def is_typed_by_its_text(scalar: Scalar) -> bool:
    """Say whether a scalar is neither quoted nor tagged."""
    before = scalar.fragment.content, max(scalar.low - 80, 0), scalar.low
    return scalar.style is Style.PLAIN and not _TAGGED.search(*before)


def reread(scalar: Scalar, read: Callable[[str], Atom]) -> Atom:
    """Return the scalar's value as `read` types it. A quoted or tagged scalar keeps its value."""
    if not is_typed_by_its_text(scalar):
        return scalar.value
    atom = read(scalar.written)
    # A string keeps its parsed value, in which multi-line text is already folded.
    return scalar.value if isinstance(atom, str) and isinstance(scalar.value, str) else atom
