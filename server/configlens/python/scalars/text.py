"""Reads text whose constraints change it, and checks that a value is text at all."""

from dataclasses import dataclass

from configlens.schema.python_keywords import RefusedValueError, ScalarReader
from configlens.syntax.tree import Atom

# Pydantic strips Unicode's white space, which lacks four control characters that Python strips.
WHITESPACE = (
    "\t\n\v\f\r \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a"
    "\u2028\u2029\u202f\u205f\u3000"
)


def require_text(data: Atom) -> str:
    if not isinstance(data, str):
        raise RefusedValueError("it must be text")
    return data


def require_unicode(data: Atom) -> str:
    """Return text that has no lone surrogate, which Pydantic's compiled code cannot read."""
    text = require_text(data)
    try:
        text.encode()
    except UnicodeEncodeError:
        raise RefusedValueError("it is not valid Unicode") from None
    return text


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


@dataclass(frozen=True, slots=True)
class TextReader(ScalarReader):
    """Reads a `str` that is stripped, then measured, and then has its case changed."""

    strip_whitespace: bool = False
    to_lower: bool = False
    to_upper: bool = False
    min_length: int | None = None
    max_length: int | None = None

    @property
    def noun(self) -> str:
        return "a string"

    def read(self, data: Atom) -> Atom:
        text = require_unicode(data)
        if self.strip_whitespace:
            text = text.strip(WHITESPACE)
        if self.min_length is not None and len(text) < self.min_length:
            raise RefusedValueError(
                f"it must have at least {counted(self.min_length, 'character')}"
            )
        if self.max_length is not None and len(text) > self.max_length:
            raise RefusedValueError(f"it must have at most {counted(self.max_length, 'character')}")
        changed = text.lower() if self.to_lower else text.upper() if self.to_upper else text
        # A change of case can lengthen the text, and the result must be accepted when read again.
        return text if self.max_length is not None and len(changed) > self.max_length else changed
