"""Parses a signature, the compact notation for a type. Its grammar is:

signature  = "(" field* ")" "->" type | type
type       = (":" primitive | "[" type "]" | "{" field* "}") "?"?
field      = ":"? name type ","?
"""

import json
import re
from dataclasses import replace

from configlens.core import limits
from configlens.core.messages import join, near_miss, quote
from configlens.schema.importers.shapes import NAME, PRIMITIVES, ConversionError, Shape, Signature

_TOKEN = re.compile(
    rf"""(?:[\s\ufeff]|\#[^\r\n]*)*+(->|:?{NAME.pattern}(?<!-(?=>))(?::(?=\s))?|"(?:[^"\\\n]|\\.)*"|.|\Z)""",
    re.DOTALL,
)
_SYNONYMS = {
    "integer": "int",
    "boolean": "bool",
    "number": "float",
    "str": "string",
    "atom": "keyword",
}


def looks_like_signature(text: str) -> bool:
    return text.lstrip().startswith(("(", "{", "[", ":"))


def read_signature(text: str) -> Signature:
    """Parse the text of a signature. Raises `ConversionError`."""
    return _Parser(text).parse()


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._start = self._end = 0

    def parse(self) -> Signature:
        self._advance()
        if self._token == "(":
            parameters = self._record(")", 0)
            self._expect("->", "write (name :type) -> :type")
            signature = Signature(parameters, self._type(0))
        else:
            signature = Signature(self._type(0))
        if self._token:
            raise ConversionError("Unexpected text after the signature", None, self._start)
        return signature

    @property
    def _token(self) -> str:
        return self._text[self._start : self._end]

    def _advance(self) -> None:
        match = _TOKEN.match(self._text, self._end)
        self._start, self._end = match.span(1) if match else (self._end, self._end)

    def _expect(self, token: str, help: str | None = None) -> None:
        if self._token != token:
            raise self._unexpected(quote(token), help)
        self._advance()

    def _type(self, depth: int) -> Shape:
        place = self._start, self._end
        if depth > limits.NESTING // 4:
            raise ConversionError("The signature nests too deeply", None, self._start)
        if self._token == "{":
            shape = self._record("}", depth)
        elif self._token == "[":
            self._advance()
            shape = Shape("list", self._type(depth + 1))
            self._expect("]", "a list has one type, as in [:int]")
        else:
            shape = Shape(self._primitive())
        is_optional = self._token == "?"
        if is_optional:
            self._advance()
        return replace(shape, is_optional=is_optional, place=place)

    def _primitive(self) -> str:
        name = self._token.lstrip(":")
        meant = name if name in PRIMITIVES else _SYNONYMS.get(name) or near_miss(name, PRIMITIVES)
        known = join([f":{primitive}" for primitive in PRIMITIVES])
        help = f"did you mean :{meant}?" if meant else f"use {known}, [type] or {{name type}}"
        if not self._token.startswith(":") or not name:
            raise self._unexpected("a type", help)
        if name not in PRIMITIVES:
            raise ConversionError(f"There is no type {quote(self._token)}", help, self._start)
        self._advance()
        return name

    def _record(self, closer: str, depth: int) -> Shape:
        fields: dict[str, Shape] = {}
        self._advance()
        while self._token != closer:
            place, name = (self._start, self._end), self._name(closer)
            if name in fields:
                raise ConversionError(f"The name {quote(name)} is there twice", None, self._start)
            self._advance()
            fields[name] = replace(self._type(depth + 1), place=place)
            if self._token == ",":
                self._advance()
        self._advance()
        return Shape("record", fields=fields)

    def _name(self, closer: str) -> str:
        try:
            if self._token.startswith('"'):
                return str(json.loads(self._token))
        except ValueError:
            pass
        if not NAME.fullmatch(self._token.strip(":")):
            raise self._unexpected(f"a name or {quote(closer)}", None)
        return self._token.strip(":")

    def _unexpected(self, wanted: str, help: str | None) -> ConversionError:
        found = quote(self._token) if self._token else "the end"
        return ConversionError(f"Expected {wanted}, but found {found}", help, self._start)
