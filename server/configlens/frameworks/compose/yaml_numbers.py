"""Reads unquoted scalars as Compose's YAML library does, which knows more forms of integer."""

import re

from configlens.syntax.tree import Atom
from configlens.syntax.yaml.scalars import read_plain

_INTEGER = re.compile(
    r"[-+]?(?:0b[01]+|0o[0-7]+|0x[0-9a-f]+|(?P<octal>0[0-7]*)|[1-9][0-9]*)", re.IGNORECASE
)
_FLOAT = re.compile(r"[-+]?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?:[eE][-+]?[0-9]{1,2})?")
_LONGEST_NUMBER = 100


def read_unquoted(text: str) -> Atom:
    """Read `0644` as octal, and allow underscores in a number."""
    if not text or text[0] not in "0123456789+-" or len(text) > _LONGEST_NUMBER:
        return read_plain(text)
    digits = text.replace("_", "")
    if integer := _INTEGER.fullmatch(digits):
        return int(digits, 8 if integer["octal"] else 0)
    return float(digits) if _FLOAT.fullmatch(digits) else read_plain(text)
