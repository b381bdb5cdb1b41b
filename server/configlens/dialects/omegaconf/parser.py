r"""The `omegaconf` dialect.

string       = (text | "\${" | placeholder)*
placeholder  = "${" ("."* step ("." key | "[" key "]")* | name ":" (argument ("," argument)*)?) "}"
argument     = quoted string | "[" arguments "]" | "{" word ":" argument, … "}" | word

A word that reads as a number, a boolean or null has that type.
"""

import re
from dataclasses import replace
from functools import lru_cache

from configlens.core import limits
from configlens.dialects.omegaconf.tokens import ID, KEY, WORD_PART, typed_word
from configlens.resolution.expression import (
    Call,
    Constant,
    Form,
    Items,
    Malformed,
    MalformedError,
    Option,
    Pairs,
    Placeholder,
    Reference,
    Template,
    Text,
    Textual,
)
from configlens.resolution.placeholder_limits import PlaceholderLimits, check_length
from configlens.resolution.template_builder import Parts, malformed, unclosed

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
    """None if the string stands for itself."""
    if _ESCAPED_MISSING.fullmatch(string):
        return Template(0, len(string), (Text(0, len(string), string[1:]),))
    if "${" not in string:
        return None
    try:
        return _Parser(string).text("", 0)
    except MalformedError as error:
        return error.malformed


def parse_argument(string: str) -> Template | None:
    """What `oc.decode` reads. None if the string is not just one argument."""
    parser = _Parser(string)
    try:
        argument = parser.argument(0)
    except MalformedError:
        return None
    return argument if string and parser.at == len(string) else None


def bind(call: Call) -> Call:
    """The second argument of these two is what other dialects write as an option."""
    if call.name not in ("oc.env", "oc.select") or len(call.arguments) != 2:
        return call
    subject, default = call.arguments
    if call.name == "oc.env" and (default.form or default.lone):
        default = _shaped(default.start, default.end, Textual(default, keeps_null=True), [default])
    options = {"default": Option(default.start, "default", default)}
    return replace(call, arguments=(subject,), options=options)


class _Parser:
    def __init__(self, string: str) -> None:
        self._string = string
        self.at = 0
        self._limits = PlaceholderLimits()
        self._depth = 0

    def text(self, quote: str, opened: int) -> Template:
        """To the end of the string or past `quote`. Backslashes count only before a mark."""
        parts = Parts(self._string, self.at)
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
                return _shaped(inner.start, inner.end, Textual(inner), [inner])
            return _shaped(inner.start, inner.end, Constant(_unescaped(inner.literal)), [inner])
        if first in ("[", "{"):
            self._depth += 1
            if self._depth > limits.NESTING:
                raise malformed(start, start + 1, "Brackets nest too deeply", None)
            self._take(first, opened)
            collection = self._list(start, opened) if first == "[" else self._mapping(start, opened)
            self._depth -= 1
            return collection
        return self._word(opened, ends)

    def _placeholder(self, start: int) -> Placeholder:
        with self._limits.placeholder(start):
            self.at = start + 2
            self._skip_blanks()
            head, shape = self._head()
            if self._sees(":") and _NAME.fullmatch(shape):
                self._take(":", start)
                arguments = self._arguments(start)
                self._take("}", start)
                name, computed = head.literal or "", None if head.literal else head
                return bind(Call(start, self.at, name, head.start, tuple(arguments), {}, computed))
            if self._sees("}") and not _PATH.fullmatch(shape):
                message = "This is not a valid path" if shape else "This placeholder is empty"
                raise malformed(start, self.at + 1, message, _ESCAPE_HELP)
            self._take("}", start, _ESCAPE_HELP)
            return Reference(start, self.at, head, {})

    def _head(self) -> tuple[Template, str]:
        """A path or a name, and the same with a NUL for each placeholder."""
        parts, shape = Parts(self._string, self.at), ""
        while piece := _IN_HEAD.match(self._string, self.at):
            self.at, shape = piece.end(), shape + piece.group().replace("${", "\0")
            if piece.group() == "${":
                parts.add(self._placeholder(piece.start()))
        return parts.finish(self.at), shape

    def _arguments(self, opened: int) -> list[Template]:
        arguments = [self.argument(opened)]
        while self._sees(","):
            self._take(",", opened)
            arguments.append(self.argument(opened))
        return arguments

    def _list(self, start: int, opened: int) -> Template:
        items = [] if self._sees("]") else self._arguments(opened)
        self._take("]", opened)
        return _shaped(start, self.at, Items(tuple(items)), items)

    def _mapping(self, start: int, opened: int) -> Template:
        pairs: list[tuple[str, Template]] = []
        while self._sees(",") if pairs else not self._sees("}"):
            if pairs:
                self._take(",", opened)
            key = self._word(opened, ",]}:")
            if not key.literal:
                raise malformed(key.start, key.start + 1, "Expected a key without quotes", None)
            self._take(":", opened)
            value = self.argument(opened)
            if not (value.parts or value.form):
                raise malformed(key.start, key.end, "This key has no value", "write ''")
            pairs.append(
                (str(key.form.value) if isinstance(key.form, Constant) else key.literal, value)
            )
        self._take("}", opened)
        return _shaped(start, self.at, Pairs(tuple(pairs)), [value for _, value in pairs])

    def _word(self, opened: int, ends: str) -> Template:
        parts = Parts(self._string, self.at)
        while not self._sees(ends) and (piece := WORD_PART.match(self._string, self.at)):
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
        atom = _unescaped(written) if _ESCAPED_MISSING.fullmatch(written) else typed_word(written)
        return word if atom is written else _shaped(word.start, word.end, Constant(atom), [word])

    def _sees(self, marks: str) -> bool:
        blanks = _BLANKS.match(self._string, self.at)
        return self._string.startswith(tuple(marks), blanks.end() if blanks else self.at)

    def _take(self, mark: str, opened: int, help: str = _QUOTE_HELP) -> None:
        """With the blanks before it and, unless it closes something, after it."""
        is_there = self._sees(mark)
        self._skip_blanks()
        if not is_there and "}" not in self._string[self.at :]:
            raise unclosed(self._string, opened, _ESCAPE_HELP)
        if not is_there:
            is_closer = self._string[self.at] in "]},"
            message = f'Expected "{mark}"' if is_closer else "This character cannot stand here"
            raise malformed(self.at, self.at + 1, message, help)
        self.at += 1
        check_length(opened, self.at)
        if mark not in "]}":
            self._skip_blanks()

    def _skip_blanks(self) -> None:
        blanks = _BLANKS.match(self._string, self.at)
        self.at = blanks.end() if blanks else self.at


def _shaped(start: int, end: int, form: Form, inside: list[Template]) -> Template:
    return Template(start, end, tuple(part for each in inside for part in each.parts), form)


def _unescaped(text: str) -> str:
    return text[1:] if _ESCAPED_MISSING.fullmatch(text) else text
