"""The types of unquoted YAML scalars: the 1.2 core schema, with `017` a string, or YAML 1.1."""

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
    if text in _WORDS:
        return _WORDS[text]
    if text[0] not in "0123456789+-.":
        return text
    if _INTEGER.fullmatch(text):
        return int(text, 0)
    if _FLOAT.fullmatch(text):
        return float(text)
    return text


_OLD_WORDS: dict[str, Atom] = {
    **_WORDS,
    **dict.fromkeys(("yes", "Yes", "YES", "on", "On", "ON"), True),
    **dict.fromkeys(("no", "No", "NO", "off", "Off", "OFF"), False),
}
_OLD_INTEGER = re.compile(
    r"0b_*[01][01_]*|0x_*[0-9a-fA-F][0-9a-fA-F_]*|(?P<octal>0[0-7_]*)|[1-9][0-9_]*"
)
_SEXAGESIMAL = re.compile(r"[1-9][0-9_]*(?::[0-5]?[0-9])+|[0-9][0-9_]*(?::[0-5]?[0-9])+\.[0-9_]*")
_OLD_FLOAT = re.compile(
    r"[-+]?[0-9][0-9_]*\.[0-9_]*(?:[eE][-+][0-9]+)?|\.[0-9][0-9_]*(?:[eE][-+][0-9]+)?"
    r"|[-+]?[0-9]+(?:_[0-9]+)*(?:\.[0-9_]*)?[eE][-+]?[0-9]+"
)
_TAGGED = re.compile(r"(?<!\S)!\S*\s+(?:&\S+\s+)?\Z")
_LONGEST_NUMBER = 300


def read_plain_1_1(text: str) -> Atom:
    """As OmegaConf has it: a float needs no point before its exponent, and a date is text."""
    if text in _OLD_WORDS or text[0] not in "0123456789+-." or len(text) > _LONGEST_NUMBER:
        return _OLD_WORDS.get(text, text)
    sign, unsigned = -1 if text[0] == "-" else 1, text[text[0] in "+-" :]
    digits = unsigned.replace("_", "")
    if integer := _OLD_INTEGER.fullmatch(unsigned):
        return sign * int(digits, 8 if integer["octal"] else 0)
    if _SEXAGESIMAL.fullmatch(unsigned):
        places = reversed([float(each) if "." in each else int(each) for each in digits.split(":")])
        total: int | float = sum(each * 60**power for power, each in enumerate(places))
        return sign * total
    return sign * float(digits) if _OLD_FLOAT.fullmatch(text) else text


def reread(scalar: Scalar, read: Callable[[str], Atom]) -> Atom:
    """Its value under other rules for what is neither quoted nor tagged."""
    text, content = scalar.written, scalar.fragment.content
    if scalar.style is not Style.PLAIN or _TAGGED.search(
        content, max(scalar.low - 80, 0), scalar.low
    ):
        return scalar.value
    atom = read(text)
    # Text that spans lines is folded in the value.
    return scalar.value if isinstance(atom, str) and isinstance(scalar.value, str) else atom
