"""Finds the placeholder that is being typed, for completion and signature help.

It serves the dialects that write `${name:argument,…}`. Unlike their parsers, it accepts unfinished
text.
"""

import re
from collections.abc import Container
from dataclasses import dataclass, field

from configlens.resolution.call_patterns import (
    BLANKS,
    OPTION_NAME,
    REFERENCE_RESOLVER,
    RESOLVER_NAME,
)
from configlens.resolution.syntax_writer import Slot, UnfinishedPlaceholder

_DELIMITER = re.compile(r"""\\?\$\{|\\['"\\]|[{}\[\],'"]""")
_REST_OF_WORD = re.compile(r"[\w@-]*")


@dataclass(slots=True)
class _OpenPlaceholder:
    """The scanner's state inside a placeholder that has not been closed yet."""

    slot: Slot
    start: int
    resolver: str | None = None
    option: str | None = None
    given: set[str] = field(default_factory=set)
    quote: str = ""
    braces: int = 0
    brackets: int = 0


def unfinished_placeholder_at(
    string: str, index: int, comma_options: Container[str] = ()
) -> UnfinishedPlaceholder | None:
    """Return the innermost placeholder around `index`, or None if there is none.

    `comma_options` names the options whose value may be an unquoted comma, as in `delim=,`.
    """
    stack: list[_OpenPlaceholder] = []
    _scan(string, 0, index, stack, comma_options)
    if not stack:
        return None
    inner, depth = stack[-1], len(stack)
    slot, start, option, quote = inner.slot, inner.start, inner.option, inner.quote
    rest = _REST_OF_WORD.match(string, index)
    end = rest.end() if rest else index
    has_separator = string.startswith(":" if slot is Slot.HEAD else "=", end)
    _scan(string, end, len(string), stack, comma_options)
    # In `${a:${b}`, the only closing brace is taken to close the outer placeholder, because the
    # user wrote that one first.
    is_closed = len(stack) < depth if depth == 1 else not stack or stack[0].start > index
    is_last = end == len(string) or string[end] != ","
    closer = "}" if is_last and not (is_closed or quote or has_separator) else ""
    given = frozenset(inner.given)
    return UnfinishedPlaceholder(
        slot, start, end, inner.resolver, option, given, closer, has_separator
    )


def _scan(
    string: str, at: int, end: int, stack: list[_OpenPlaceholder], comma_options: Container[str]
) -> None:
    """Scan from `at` to `end`, keeping the placeholders that are open in `stack`."""
    while mark := _DELIMITER.search(string, at, end):
        found, at = mark.group(), mark.end()
        if found == "${":
            stack.append(_open_placeholder(string, at, end))
        elif stack and len(found) == 1:
            top = stack[-1]
            if top.quote:
                top.quote = "" if found == top.quote else top.quote
            elif found in "'\"" and mark.start() == top.start:
                top.quote, top.start = found, at
            elif found == "}" and not top.braces:
                stack.pop()
            elif found == "," and not (top.braces or top.brackets):
                is_option_value = top.option in comma_options and top.start == mark.start()
                if not is_option_value:
                    _next_part(top, string, at, end)
            else:
                top.braces += (found == "{") - (found == "}")
                top.brackets = max(top.brackets + (found == "[") - (found == "]"), 0)


def _open_placeholder(string: str, at: int, end: int) -> _OpenPlaceholder:
    call = RESOLVER_NAME.match(string, at, end)
    if call is None:
        return _OpenPlaceholder(Slot.HEAD, _after_blanks(string, at, end))
    resolver = None if call[1] == REFERENCE_RESOLVER else call[1]
    return _OpenPlaceholder(Slot.ARGUMENT, _after_blanks(string, call.end(), end), resolver)


def _next_part(placeholder: _OpenPlaceholder, string: str, at: int, end: int) -> None:
    option = OPTION_NAME.match(string, at, end)
    placeholder.slot = Slot.OPTION_VALUE if option else Slot.OPTION_NAME
    placeholder.option = option[1] if option else None
    placeholder.start = _after_blanks(string, option.end() if option else at, end)
    if option:
        placeholder.given.add(option[1])


def _after_blanks(string: str, at: int, end: int) -> int:
    blanks = BLANKS.match(string, at, end)
    return blanks.end() if blanks else at
