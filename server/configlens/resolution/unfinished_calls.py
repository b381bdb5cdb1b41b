"""What is being typed in a `holoconf` string. Unlike the parser, this reads unfinished text."""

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

_MARK = re.compile(r"""\\?\$\{|\\['"\\]|[{}\[\],'"]""")
_REST_OF_WORD = re.compile(r"[\w@-]*")


@dataclass(slots=True)
class _Open:
    """A placeholder, and the part of it that has been reached."""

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
    """None outside every placeholder."""
    stack: list[_Open] = []
    _scan(string, 0, index, stack, comma_options)
    if not stack:
        return None
    inner, depth = stack[-1], len(stack)
    slot, start, option, quote = inner.slot, inner.start, inner.option, inner.quote
    rest = _REST_OF_WORD.match(string, index)
    end = rest.end() if rest else index
    has_mark = string.startswith(":" if slot is Slot.HEAD else "=", end)
    _scan(string, end, len(string), stack, comma_options)
    # The one brace of `${a:${b}` is taken for the outer placeholder's, as that was there first.
    is_closed = len(stack) < depth if depth == 1 else not stack or stack[0].start > index
    is_last = end == len(string) or string[end] != ","
    closer = "}" if is_last and not (is_closed or quote or has_mark) else ""
    given = frozenset(inner.given)
    return UnfinishedPlaceholder(slot, start, end, inner.resolver, option, given, closer, has_mark)


def _scan(
    string: str, at: int, end: int, stack: list[_Open], comma_options: Container[str]
) -> None:
    while mark := _MARK.search(string, at, end):
        found, at = mark.group(), mark.end()
        if found == "${":
            stack.append(_opened(string, at, end))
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


def _opened(string: str, at: int, end: int) -> _Open:
    call = RESOLVER_NAME.match(string, at, end)
    if call is None:
        return _Open(Slot.HEAD, _after_blanks(string, at, end))
    resolver = None if call[1] == REFERENCE_RESOLVER else call[1]
    return _Open(Slot.ARGUMENT, _after_blanks(string, call.end(), end), resolver)


def _next_part(placeholder: _Open, string: str, at: int, end: int) -> None:
    option = OPTION_NAME.match(string, at, end)
    placeholder.slot = Slot.OPTION_VALUE if option else Slot.OPTION_NAME
    placeholder.option = option[1] if option else None
    placeholder.start = _after_blanks(string, option.end() if option else at, end)
    if option:
        placeholder.given.add(option[1])


def _after_blanks(string: str, at: int, end: int) -> int:
    blanks = BLANKS.match(string, at, end)
    return blanks.end() if blanks else at
