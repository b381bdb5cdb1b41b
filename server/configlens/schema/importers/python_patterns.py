"""Translates a Pydantic field's regular expression into JSON Schema's syntax, ECMA-262."""

import re

# ECMA-262 has no POSIX classes, inline flags or anchors for the ends of the whole text.
_NOT_IN_ECMA = re.compile(r"\[:\^?[a-z]+:\]|\(\?[a-zA-Z-]+[:)]|\\[AZz]")
_CLASS_OR_ESCAPE = re.compile(r"\\.|\[(?:\\.|[^\\\]])*\]")
_WORD = r"\p{L}\p{M}\p{N}_"


def to_ecma(pattern: str) -> str | None:
    """Return the same pattern in ECMA-262, or None if that cannot express it."""
    if _NOT_IN_ECMA.search(pattern):
        return None
    return _CLASS_OR_ESCAPE.sub(_with_unicode_letters, pattern)


def _with_unicode_letters(match: re.Match[str]) -> str:
    r"""Make `\w` match any Unicode letter, as it does in Python. In ECMA-262 it is ASCII only."""
    if match[0] == r"\w":
        return f"[{_WORD}]"
    return re.sub(r"\\.", lambda escape: _WORD if escape[0] == r"\w" else escape[0], match[0])
