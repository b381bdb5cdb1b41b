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


def typed_word(word: str) -> Atom:
    """The very same string if it is text."""
    if len(word) > _LONGEST_NUMBER:
        return word
    if _INTEGER.fullmatch(word):
        return int(word)
    return float(word) if _FLOAT.fullmatch(word) else _WORDS.get(word.lower(), word)


def path_of(typed: str, scope: Path) -> Path | None:
    """Each dot is a level up, and a list is a level. Every new step is text."""
    dots = len(typed) - len(typed.lstrip("."))
    if dots > len(scope):
        return None
    steps = (_ESCAPE.sub(r"\1", step) for step in _STEP.findall(typed))
    return (*(scope[: len(scope) - dots] if dots else ()), *steps)
