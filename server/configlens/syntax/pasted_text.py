"""Recognises text that came along from a web page or a chat, and that a parser stumbles over."""

import re
import unicodedata

from configlens.core.findings import Code, Finding, Fix
from configlens.core.spans import Span

_FENCE = re.compile(r"```[\w-]*[ \t]*")
_TYPOGRAPHIC = re.compile(
    r"[\u201c-\u201f][^\u201c-\u201f\r\n]*[\u201c\u201d]|[\u2018-\u201b][^\r\n]*[\u2018\u2019]"
)


def pasting_accident(rest_of_line: Span) -> Finding | None:
    """Explain a syntax error at the start of a span, if such text is its cause."""
    written, fragment, start = rest_of_line.written, rest_of_line.fragment, rest_of_line.low
    if fence := _FENCE.match(written):
        at = Span(fragment, start, start + fence.end())
        message, help = "This is a Markdown fence, and no part of the file", "remove it"
        return Finding(Code.SYNTAX, message, at, help=help, fix=Fix("Remove the fence", at, ""))
    if quoted := _TYPOGRAPHIC.match(written):
        at = Span(fragment, start, start + quoted.end())
        return Finding(
            Code.SYNTAX, TYPOGRAPHIC_QUOTES, at, help=STRAIGHT_QUOTES, fix=straightened(at)
        )
    if written and is_invisible(written[0]):
        at = Span(fragment, start, start + 1)
        fix = Fix("Remove it", at, " " * is_space(written[0]))
        return Finding(Code.SYNTAX, f"There is {describe_character(written[0])} here", at, fix=fix)
    return None


TYPOGRAPHIC_QUOTES = "These are typographic quotes, which do not quote a value"
STRAIGHT_QUOTES = "replace them with straight quotes"


def is_in_typographic_quotes(text: str) -> bool:
    return _TYPOGRAPHIC.fullmatch(text) is not None


def straightened(quoted: Span) -> Fix | None:
    inner = quoted.written[1:-1]
    return None if set(inner) & set('"\\') else Fix("Use straight quotes", quoted, f'"{inner}"')


def is_space(character: str) -> bool:
    return unicodedata.category(character) == "Zs"


def is_invisible(character: str) -> bool:
    return not character.isascii() and unicodedata.category(character) in ("Zs", "Cf")


def describe_character(character: str) -> str:
    name = "byte order mark" if character == "\ufeff" else unicodedata.name(character, "").lower()
    return f"an invisible character, U+{ord(character):04X} ({name})"
