"""The smallest parts of the `omegaconf` grammar: names, keys, unquoted words and paths."""

import re

from configlens.core.paths import Path
from configlens.syntax.tree import Atom

ID = r"[A-Za-z_][A-Za-z0-9_-]*+"
KEY = r"""(?:\\[\\.\[\]:=]|[^\\{}()\[\]:.\ \t'"\0])++"""
WORD_PART = re.compile(
    r"\$\{|\\(?P<escaped>[\\()\[\]{}:=, \t])|[A-Za-z0-9_/+.%*@?|-]+|[ \t]+|[$:\\]"
)

_DIGITS = r"[0-9](?:_?[0-9])*+"
_WHOLE = r"(?:0|[1-9](?:_?[0-9])*+)"
_INTEGER = re.compile(rf"[-+]?{_WHOLE}")
_FLOAT = re.compile(
    rf"[-+]?(?:(?:{_WHOLE}?\.{_DIGITS}|{_WHOLE}\.?)(?:e[-+]?{_DIGITS})?|inf|nan)", re.IGNORECASE
)
_WORDS: dict[str, Atom] = {"true": True, "false": False, "null": None}
_STEP = re.compile(r"(?:\\[\\.\[\]:=]|[^.\[\]])+")
_ESCAPE = re.compile(r"\\([\\.\[\]:=])")
_LONGEST_NUMBER = 4_000


def parse_word(word: str) -> Atom:
    """Read an unquoted word as a number, a boolean or null.

    Any other word is returned as the same string object, which callers test with `is`.
    """
    if len(word) > _LONGEST_NUMBER:
        return word
    if _INTEGER.fullmatch(word):
        return int(word)
    return float(word) if _FLOAT.fullmatch(word) else _WORDS.get(word.lower(), word)


def reference_path(path_text: str, scope: Path) -> Path | None:
    """Return the absolute path for a reference written at `scope`, or None if it leaves the root.

    Each leading dot goes up one level, and a list counts as a level. The steps in `path_text` are
    all returned as strings. `Resolution.locate` turns those that index a list into integers.
    """
    dots = len(path_text) - len(path_text.lstrip("."))
    if dots > len(scope):
        return None
    steps = (_ESCAPE.sub(r"\1", step) for step in _STEP.findall(path_text))
    return (*(scope[: len(scope) - dots] if dots else ()), *steps)
