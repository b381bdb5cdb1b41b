"""Parses the `shell` dialect, as the Compose specification defines it.

string       = (text | "$$" | placeholder)*
placeholder  = "$" name | "${" name (":"? ("-" | "?" | "+") string)? "}"

Each placeholder is parsed as a call to `env`. Its operator becomes one option of the call, and a
colon before the operator becomes another.
"""

import re
from functools import lru_cache

from configlens.resolution.expression import Call, Malformed, MalformedError, Option, Template, Text
from configlens.resolution.placeholder_limits import PlaceholderLimits, check_length
from configlens.resolution.template_builder import TemplateBuilder, malformed, unclosed

OPERATORS = {"-": "default", "?": "required", "+": "alternative"}
# The option for the colon in `:-`, `:?` and `:+`, which makes an empty variable count as unset.
COLON_OPTION = "unless_empty"

_NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_OPENING = re.compile(rf"\$(?:[${{]|{_NAME})")
_MARK = re.compile(rf"{_OPENING.pattern}|[{{}}]")
_HEAD = re.compile(rf"(?P<name>{_NAME})(?:(?P<colon>:?)(?P<operator>[-?+]))?")
_ESCAPE_HELP = "write $$ for a literal $"


@lru_cache(maxsize=16_384)
def parse(string: str) -> Template | Malformed | None:
    """Parse a string, or return None if it has no placeholder and no escape."""
    if not _OPENING.search(string):
        return None
    try:
        return _Parser(string).text(None)
    except MalformedError as error:
        return error.malformed


class _Parser:
    def __init__(self, string: str) -> None:
        self._string = string
        self._at = 0
        self._limits = PlaceholderLimits()

    def text(self, opened: int | None) -> Template:
        """Parse up to and including the brace that closes the placeholder at `opened`.

        If `opened` is None, parse to the end of the string.
        """
        parts, braces = TemplateBuilder(self._string, self._at), 0
        last_mark = None
        while mark := (_OPENING if opened is None else _MARK).search(self._string, self._at):
            found, self._at, last_mark = mark.group(), mark.end(), mark
            if found == "$$":
                parts.add(Text(*mark.span(), "$"))
            elif found.startswith("$"):
                with self._limits.placeholder(mark.start()):
                    parts.add(self._placeholder(mark))
            elif (braces := braces + (1 if found == "{" else -1)) < 0:
                return parts.finish(mark.start())
        if last_mark and last_mark.group() == "}":
            # Where braces do not pair up, as in `${A:-{}`, Compose ends at the last one.
            return parts.finish(last_mark.start())
        if opened is not None:
            raise unclosed(self._string, opened, _ESCAPE_HELP)
        return parts.finish(len(self._string))

    def _placeholder(self, opening: re.Match[str]) -> Call:
        start = opening.start()
        if opening.group() != "${":
            return Call(start, self._at, "env", start, (self._word(start + 1, self._at),), {})
        head = _HEAD.match(self._string, self._at)
        self._at = head.end() if head else self._at
        options: dict[str, Option] = {}
        if head and head["operator"]:
            at, name = head.end("name"), OPERATORS[head["operator"]]
            options[name] = Option(at, name, self.text(start))
            if head["colon"]:
                options[COLON_OPTION] = Option(at, COLON_OPTION, Template(at, at, ()))
        elif head and self._string.startswith("}", self._at):
            self._at += 1
        elif "}" not in self._string[self._at :]:
            raise unclosed(self._string, start, _ESCAPE_HELP)
        else:
            wanted = "}, or one of :- - :? ? :+ +" if head else "the name of a variable"
            raise malformed(self._at, self._at + 1, f"Expected {wanted}", _ESCAPE_HELP)
        check_length(start, self._at)
        return Call(start, self._at, "env", start, (self._word(*head.span("name")),), options)

    def _word(self, start: int, end: int) -> Template:
        return Template(start, end, (Text(start, end, self._string[start:end]),))
