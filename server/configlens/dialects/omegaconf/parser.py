r"""Parses the `omegaconf` dialect, which has this grammar.

string       = (text | "\${" | placeholder)*
placeholder  = "${" ("."* step ("." key | "[" key "]")* | name ":" (argument ("," argument)*)?) "}"
argument     = quoted string | "[" arguments "]" | "{" word ":" argument, … "}" | word

A word that reads as a number, a boolean or null has that type.
"""

import re
from dataclasses import replace
from functools import lru_cache

from configlens.core import limits
from configlens.dialects.omegaconf.tokens import ID, KEY, WORD_PART, parse_word
from configlens.resolution.expression import (
    AsText,
    Call,
    Constant,
    Form,
    ListLiteral,
    Malformed,
    MalformedError,
    MappingLiteral,
    Option,
    Placeholder,
    Reference,
    Template,
    Text,
)
from configlens.resolution.placeholder_limits import PlaceholderLimits, check_length
from configlens.resolution.template_builder import TemplateBuilder, malformed, unclosed

# OmegaConf's marker for a value that must be supplied later.
MISSING = "???"

_ESCAPED_MISSING = re.compile(r"\\+\?\?\?")
_BLANKS = re.compile(r"[ \t]*")
_NAME = re.compile(rf"(?:{ID}|\0)(?:\.(?:{ID}|\0))*")
_PATH = re.compile(rf"\.*(?:(?:{KEY}|\0)|\[(?:{KEY}|\0)\])(?:\.(?:{KEY}|\0)|\[(?:{KEY}|\0)\])*")
_IN_HEAD = re.compile(r"\$\{|(?:(?!\$\{)(?:\\[\\.\[\]:=]|[^\\{}():\ \t'\"]))+")
_IN_TEXT = {
    quote: re.compile(rf"(?<!\\)(\\*+)(\$\{{|{quote or '(?!)'})") for quote in ("", "'", '"')
}
_ESCAPE_HELP = "write \\${ for a literal ${"
_QUOTE_HELP = "put the argument in quotes"


@lru_cache(maxsize=16_384)
def parse(string: str) -> Template | Malformed | None:
    """Parse a string, or return None if it has no placeholder and no escape."""
    if _ESCAPED_MISSING.fullmatch(string):
        return Template(0, len(string), (Text(0, len(string), string[1:]),))
    if "${" not in string:
        return None
    try:
        return _Parser(string).text("", 0)
    except MalformedError as error:
        return error.malformed


def parse_argument(string: str) -> Template | None:
    """Parse the text of an `oc.decode` call. Return None unless it is exactly one argument."""
    parser = _Parser(string)
    try:
        argument = parser.argument(0)
    except MalformedError:
        return None
    return argument if string and parser.at == len(string) else None


def bind_default(call: Call) -> Call:
    """Turn the second argument of `oc.env` or `oc.select` into the `default` option."""
    if call.name not in ("oc.env", "oc.select") or len(call.arguments) != 2:
        return call
    subject, default = call.arguments
    if call.name == "oc.env" and (default.form or default.sole_placeholder):
        # `oc.env` converts its default to a string, unless the default is null.
        default = _typed_template(
            default.start, default.end, AsText(default, keeps_null=True), [default]
        )
    options = {"default": Option(default.start, "default", default)}
    return replace(call, arguments=(subject,), options=options)


class _Parser:
    """A recursive-descent parser. `opened` is the offset of the enclosing placeholder or quote."""

    def __init__(self, string: str) -> None:
        self._string = string
        self.at = 0
        self._limits = PlaceholderLimits()
        self._depth = 0

    def text(self, quote: str, opened: int) -> Template:
        """Parse up to and including the closing `quote`, or to the end if `quote` is empty.

        Backslashes are escapes only directly before `${` or the quote.
        """
        parts = TemplateBuilder(self._string, self.at)
        while mark := _IN_TEXT[quote].search(self._string, self.at):
            kept, is_escape = divmod(len(mark[1]), 2)
            self.at = mark.end()
            if is_escape:
                parts.add(Text(*mark.span(), "\\" * kept + mark[2]))
                continue
            if kept:
                parts.add(Text(*mark.span(1), "\\" * kept))
            if mark[2] == quote:
                return parts.finish(mark.start(2))
            parts.add(self._placeholder(mark.start(2)))
        if quote:
            raise malformed(opened, opened + 1, "This quote is never closed", f"add {quote}")
        return parts.finish(len(self._string))

    def argument(self, opened: int, ends: str = ",]}") -> Template:
        start, first = self.at, self._string[self.at : self.at + 1]
        if first in ("'", '"'):
            self.at += 1
            inner = self.text(first, start)
            if inner.literal is None:
                return _typed_template(inner.start, inner.end, AsText(inner), [inner])
            return _typed_template(
                inner.start, inner.end, Constant(_unescape_missing(inner.literal)), [inner]
            )
        if first in ("[", "{"):
            self._depth += 1
            if self._depth > limits.NESTING:
                raise malformed(start, start + 1, "Brackets nest too deeply", None)
            self._expect(first, opened)
            collection = self._list(start, opened) if first == "[" else self._mapping(start, opened)
            self._depth -= 1
            return collection
        return self._word(opened, ends)

    def _placeholder(self, start: int) -> Placeholder:
        with self._limits.placeholder(start):
            self.at = start + 2
            self._skip_blanks()
            head, shape = self._head()
            if self._next_is(":") and _NAME.fullmatch(shape):
                self._expect(":", start)
                arguments = self._arguments(start)
                self._expect("}", start)
                name, computed = head.literal or "", None if head.literal else head
                return bind_default(
                    Call(start, self.at, name, head.start, tuple(arguments), {}, computed)
                )
            if self._next_is("}") and not _PATH.fullmatch(shape):
                message = "This is not a valid path" if shape else "This placeholder is empty"
                raise malformed(start, self.at + 1, message, _ESCAPE_HELP)
            self._expect("}", start, _ESCAPE_HELP)
            return Reference(start, self.at, head, {})

    def _head(self) -> tuple[Template, str]:
        """Parse a reference's path or a resolver's name.

        Also return its text with a NUL in place of each nested placeholder, for matching against
        `_PATH` and `_NAME`.
        """
        parts, shape = TemplateBuilder(self._string, self.at), ""
        while piece := _IN_HEAD.match(self._string, self.at):
            self.at, shape = piece.end(), shape + piece.group().replace("${", "\0")
            if piece.group() == "${":
                parts.add(self._placeholder(piece.start()))
        return parts.finish(self.at), shape

    def _arguments(self, opened: int) -> list[Template]:
        arguments = [self.argument(opened)]
        while self._next_is(","):
            self._expect(",", opened)
            arguments.append(self.argument(opened))
        return arguments

    def _list(self, start: int, opened: int) -> Template:
        items = [] if self._next_is("]") else self._arguments(opened)
        self._expect("]", opened)
        return _typed_template(start, self.at, ListLiteral(tuple(items)), items)

    def _mapping(self, start: int, opened: int) -> Template:
        pairs: list[tuple[str, Template]] = []
        while self._next_is(",") if pairs else not self._next_is("}"):
            if pairs:
                self._expect(",", opened)
            key = self._word(opened, ",]}:")
            if not key.literal:
                raise malformed(key.start, key.start + 1, "Expected a key without quotes", None)
            self._expect(":", opened)
            value = self.argument(opened)
            if not (value.parts or value.form):
                raise malformed(key.start, key.end, "This key has no value", "write ''")
            pairs.append(
                (str(key.form.value) if isinstance(key.form, Constant) else key.literal, value)
            )
        self._expect("}", opened)
        return _typed_template(
            start, self.at, MappingLiteral(tuple(pairs)), [value for _, value in pairs]
        )

    def _word(self, opened: int, ends: str) -> Template:
        """Parse an unquoted argument, up to one of the characters in `ends`."""
        parts = TemplateBuilder(self._string, self.at)
        while not self._next_is(ends) and (piece := WORD_PART.match(self._string, self.at)):
            check_length(opened, self.at)
            self.at = piece.end()
            if piece.group() == "${":
                parts.add(self._placeholder(piece.start()))
            elif piece["escaped"]:
                parts.add(Text(*piece.span(), piece["escaped"]))
        word = parts.finish(self.at)
        if word.literal is None:
            return word
        written = self._string[word.start : word.end]
        atom = (
            _unescape_missing(written)
            if _ESCAPED_MISSING.fullmatch(written)
            else parse_word(written)
        )
        return (
            word
            if atom is written
            else _typed_template(word.start, word.end, Constant(atom), [word])
        )

    def _next_is(self, marks: str) -> bool:
        """Say whether the next character after any blanks is one of `marks`."""
        blanks = _BLANKS.match(self._string, self.at)
        return self._string.startswith(tuple(marks), blanks.end() if blanks else self.at)

    def _expect(self, mark: str, opened: int, help: str = _QUOTE_HELP) -> None:
        """Consume `mark` and the blanks before it, or raise a syntax error.

        The blanks after it are consumed too, unless it is a closing bracket or brace.
        """
        is_there = self._next_is(mark)
        self._skip_blanks()
        if not is_there and "}" not in self._string[self.at :]:
            raise unclosed(self._string, opened, _ESCAPE_HELP)
        if not is_there:
            is_closer = self._string[self.at] in "]},"
            message = f'Expected "{mark}"' if is_closer else "This character is not allowed here"
            raise malformed(self.at, self.at + 1, message, help)
        self.at += 1
        check_length(opened, self.at)
        if mark not in "]}":
            self._skip_blanks()

    def _skip_blanks(self) -> None:
        blanks = _BLANKS.match(self._string, self.at)
        self.at = blanks.end() if blanks else self.at


def _typed_template(start: int, end: int, form: Form, inside: list[Template]) -> Template:
    return Template(start, end, tuple(part for template in inside for part in template.parts), form)


def _unescape_missing(text: str) -> str:
    return text[1:] if _ESCAPED_MISSING.fullmatch(text) else text
