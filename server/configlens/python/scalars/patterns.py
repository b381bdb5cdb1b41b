"""Reads regular expressions."""

import re
import warnings
from dataclasses import dataclass

from configlens.python.scalars.text import require_text
from configlens.schema.python_keywords import RefusedValueError, ScalarReader
from configlens.syntax.tree import Atom

# Compiling can take more than linear time, so a longer pattern is accepted unchecked.
_MAX_LENGTH = 1_000

# A newer Python may know these escapes, so each is replaced with an older one of the same kind.
_ESCAPE = re.compile(r"\\(?:[pP]\{[^{}]*+\}|.)")
_STAND_INS = {"\\z": "\\Z", "\\p{": "\\w", "\\P{": "\\w"}
# The messages of `re` may quote the pattern, so only their beginnings are used.
_REASONS = {
    "missing ), ": "a parenthesis is not closed",
    "unbalanced parenthesis": "a closing parenthesis has no opening one",
    "unterminated character set": "a square bracket is not closed",
    "nothing to repeat": "a *, + or ? has nothing before it to repeat",
    "bad escape": "a backslash starts an escape that Python does not have",
    "bad character range": "a range of characters is not valid",
}


def _older_escape(match: re.Match[str]) -> str:
    return _STAND_INS.get(match[0][:3], match[0])


@dataclass(frozen=True, slots=True)
class PatternReader(ScalarReader):
    @property
    def noun(self) -> str:
        return "a regular expression"

    @property
    def example(self) -> str:
        return "^[a-z]+"

    def read(self, data: Atom) -> Atom:
        text = require_text(data)
        # The names of characters depend on the version of Unicode that Python was built with.
        if len(text) > _MAX_LENGTH or "\\N{" in text:
            return text
        try:
            with warnings.catch_warnings(action="ignore"):
                re.compile(_ESCAPE.sub(_older_escape, text))
        except RecursionError:
            # The application may have more room on its stack.
            return text
        except (re.error, OverflowError, ValueError, RuntimeError) as error:
            reasons = (why for start, why in _REASONS.items() if str(error).startswith(start))
            raise RefusedValueError(next(reasons, "its syntax is not valid in Python")) from None
        return text
