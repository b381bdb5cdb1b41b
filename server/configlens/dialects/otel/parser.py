"""Parses the `otel` dialect. In both grammars `$$` is a `$`, and an unclosed `${` is plain text.

SDK        placeholder = "${" ("env:"? name (":-" text)? | prefix ":" text) "}"
collector  placeholder = "${" (name | "env:" name (":-" string)? | provider ":" string) "}"

An SDK's text ends at the first `}`. A collector's string, and its name, may hold placeholders.
"""

import re
from collections.abc import Callable
from functools import lru_cache

from configlens.resolution.expression import (
    Call,
    Malformed,
    MalformedError,
    Option,
    Rewrite,
    Template,
    Text,
)
from configlens.resolution.placeholder_limits import PlaceholderLimits, check_length
from configlens.resolution.template_builder import TemplateBuilder, malformed

NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")

_OPENING = re.compile(r"\$[${]")
_MARK = re.compile(r"\$\{|\$|\}")
_SDK_END = re.compile(r"\}|\$\$|\Z")
_SDK_VARIABLE = re.compile(rf"(?:env:)?(?P<name>{NAME.pattern})(?::-(?P<default>.*))?", re.DOTALL)
# A shell's operator, as in `${NAME:?text}`, does not make a prefix of the name.
_SDK_PREFIX = re.compile(r"(?!env:)([A-Za-z][A-Za-z0-9_]*):(?![-?+=]|\})")
_PROVIDER = re.compile(r"([A-Za-z][A-Za-z0-9+.-]+):(?![-?+=])")
_DEFAULT_WITHOUT_ENV = re.compile(rf"(?!env:){NAME.pattern}:-")
_ESCAPE_HELP = "write $$ for a literal $"


@lru_cache(maxsize=16_384)
def parse_for_sdk(string: str) -> Template | Malformed | None:
    """Parse a string, or return None if it has no placeholder and no escape."""
    return _parse(string, _sdk_placeholder)


@lru_cache(maxsize=16_384)
def parse_for_collector(string: str) -> Template | Malformed | None:
    """Parse a string, or return None if it has no placeholder and no escape."""
    return _parse(string, _collector_placeholder)


def _parse(
    string: str, placeholder: Callable[[str, int, PlaceholderLimits], Call | int]
) -> Template | Malformed | None:
    """Parse a string. For a `${` that opens nothing, `placeholder` says where to go on."""
    if not _OPENING.search(string):
        return None
    parts, limits, at = TemplateBuilder(string, 0), PlaceholderLimits(), 0
    try:
        while mark := _OPENING.search(string, at):
            is_escape = mark.group() == "$$"
            part = (
                Text(*mark.span(), "$") if is_escape else placeholder(string, mark.start(), limits)
            )
            if not isinstance(part, int):
                parts.add(part)
            at = part if isinstance(part, int) else part.end
    except MalformedError as error:
        return error.malformed
    return parts.finish(len(string))


def _sdk_placeholder(string: str, start: int, limits: PlaceholderLimits) -> Call | int:
    low = start + 2
    closer = _SDK_END.search(string, low)
    high = closer.start() if closer else len(string)
    if high == low or not string.startswith("}", high):
        return high
    with limits.placeholder(start):
        check_length(start, high)
    if variable := _SDK_VARIABLE.fullmatch(string, low, high):
        has_default = variable["default"] is not None
        default = _word(string, *variable.span("default")) if has_default else None
        return _variable(start, high + 1, _word(string, *variable.span("name")), default)
    if prefix := _SDK_PREFIX.match(string, low):
        return Call(start, high + 1, prefix[1], low, (_word(string, prefix.end(), high),), {})
    raise _bad_name(string, start, low + 4 * string.startswith("env:", low))


def _collector_placeholder(string: str, start: int, limits: PlaceholderLimits) -> Call | int:
    low = start + 2
    if string.find("}", low) < 0:
        return len(string)
    nested: list[Call] = []
    at, dollar = low, None
    with limits.placeholder(start):
        while (mark := _MARK.search(string, at)) and mark.group() != "}":
            at = mark.end()
            if mark.group() == "$":
                dollar = mark.start()
            elif string[mark.start() - 1] == "$":
                # An escape inside a placeholder makes the collector leave all of it as it is.
                return low
            elif isinstance(inner := _collector_placeholder(string, mark.start(), limits), Call):
                nested.append(inner)
                at = inner.end
    if mark is None:
        return low
    check_length(start, mark.start())
    if dollar is not None:
        message = "The collector does not allow $ inside a placeholder"
        raise malformed(dollar, dollar + 1, message, "put this text in a variable")
    return _collector_call(string, start, mark.start(), nested)


def _collector_call(string: str, start: int, high: int, nested: list[Call]) -> Call:
    def template(begin: int, end: int) -> Template:
        parts = TemplateBuilder(string, begin)
        for call in (call for call in nested if begin <= call.start < end):
            parts.add(call)
        return parts.finish(end)

    low = start + 2
    if _DEFAULT_WITHOUT_ENV.match(string, low):
        rewrite = Rewrite("Add env:", low, low, "env:")
        message = "The collector takes a default only after env:"
        raise MalformedError(Malformed(start, high + 1, message, "add env: after ${", rewrite))
    provider = _PROVIDER.match(string, low)
    if provider and provider[1] != "env":
        return Call(start, high + 1, provider[1], low, (template(provider.end(), high),), {})
    low = provider.end() if provider else low
    separators = re.compile(":-").finditer(string, low, high)
    outside = (
        m.start() for m in separators if not any(c.start < m.start() < c.end for c in nested)
    )
    name = template(low, next(outside, high))
    if name.literal is not None and not NAME.fullmatch(name.literal):
        raise _bad_name(string, start, low)
    return _variable(
        start, high + 1, name, template(name.end + 2, high) if name.end < high else None
    )


def _variable(start: int, end: int, name: Template, default: Template | None) -> Call:
    options = {"default": Option(name.end, "default", default)} if default else {}
    return Call(start, end, "env", start + 2 if name.start > start + 2 else start, (name,), options)


def _word(string: str, start: int, end: int) -> Template:
    return Template(start, end, (Text(start, end, string[start:end]),))


def _bad_name(string: str, start: int, name_start: int) -> MalformedError:
    if name := NAME.match(string, name_start):
        message = "Expected }, or :- and a default"
        return malformed(name.end(), name.end() + 1, message, _ESCAPE_HELP)
    rewrite = Rewrite("Escape the $", start, start, "$")
    message = "Expected the name of a variable"
    return MalformedError(Malformed(name_start, name_start + 1, message, _ESCAPE_HELP, rewrite))
