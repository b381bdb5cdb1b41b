"""Maps between positions in a scalar's value and positions in its source text.

The two differ because of quotes, escapes, line folding and indentation.
"""

import json
import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache

from configlens.core.spans import Span
from configlens.syntax.tree import Scalar, Style

# A unit is the source text for one character of the value: a literal character or an escape.
_UNITS = {
    Style.SINGLE_QUOTED: re.compile(r"''|.", re.DOTALL),
    Style.DOUBLE_QUOTED: re.compile(
        r"\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\(?:x\w{2}|u\w{4}|U\w{8}|\r\n|.)|.", re.DOTALL
    ),
    Style.DOTENV_SINGLE_QUOTED: re.compile(r"\\[\\']|.", re.DOTALL),
    Style.DOTENV_DOUBLE_QUOTED: re.compile(r"\\[\\'\"abfnrtv]|.", re.DOTALL),
}
_UNITS[Style.MULTILINE_DOUBLE_QUOTED] = _UNITS[Style.DOUBLE_QUOTED]
_MULTILINE = (Style.MULTILINE_LITERAL, Style.MULTILINE_DOUBLE_QUOTED)
_FIRST_LINE_END = re.compile(r"(?:\r?\n)?")
_CHARACTER = re.compile(r".", re.DOTALL)
_BLOCK_HEADER = re.compile(r"[^\r\n]*")
_BLANK = " \t\r\n"
_BLANK_UNIT = re.compile(r"\\?[ \t\r\n]+|\\[tnr]|\\(?:x|u00|U000000)(?:20|09|0[aAdD])")


def span_within(scalar: Scalar, start: int, end: int) -> Span:
    """Return the span of the source text that `scalar.value[start:end]` comes from."""
    low, high = _content_bounds(scalar)
    if scalar.style is Style.TYPED and scalar.written != scalar.value:
        return scalar
    if high - low == len(str(scalar.value)) and scalar.style is not Style.BLOCK:
        return Span(scalar.fragment, low + start, low + end)
    starts, ends = _align(scalar.written, scalar.style, str(scalar.value), low - scalar.low)
    first = starts[start]
    last = ends[end - 1] if end > start else first
    return Span(scalar.fragment, scalar.low + first, scalar.low + last)


def index_within(scalar: Scalar, offset: int) -> int:
    """Return the index in `scalar.value` of the character at a file offset."""
    low, _ = _content_bounds(scalar)
    starts, _ = _align(scalar.written, scalar.style, str(scalar.value), low - scalar.low)
    return bisect_right(starts, offset - scalar.start) - 1


def escaped_within(scalar: Scalar, text: str) -> str:
    """Escape `text` so that it can be inserted between the scalar's quotes."""
    if scalar.style is Style.SINGLE_QUOTED:
        return text.replace("'", "''")
    if scalar.style in (Style.DOUBLE_QUOTED, Style.MULTILINE_DOUBLE_QUOTED):
        return json.dumps(text, ensure_ascii=False)[1:-1]
    return text


def _content_bounds(scalar: Scalar) -> tuple[int, int]:
    """Return the scalar's range without its quotes or its block header."""
    if scalar.style in (Style.PLAIN, Style.TYPED, Style.TOML_KEY, Style.TOML_VALUE):
        return scalar.low, scalar.high
    if scalar.style in _MULTILINE:
        line_end = _FIRST_LINE_END.match(scalar.fragment.content, scalar.low + 3)
        return line_end.end() if line_end else scalar.low + 3, scalar.high - 3
    if scalar.style is Style.BLOCK:
        header = _BLOCK_HEADER.match(scalar.fragment.content, scalar.low, scalar.high)
        return header.end() if header else scalar.low, scalar.high
    return scalar.low + 1, scalar.high - 1


@lru_cache(maxsize=16)
def _align(written: str, style: Style, value: str, first: int) -> tuple[list[int], list[int]]:
    """Return where each character of the value starts and ends in `written`.

    Folding and indentation only add and remove whitespace. So in every style, the other characters
    of the value match the other units of the source text one to one.
    """
    units = _visible_units(written, style, first)
    starts: list[int] = []
    ends: list[int] = []
    position = first
    for character in value:
        if character in _BLANK:
            blank = position < len(written) and written[position] in _BLANK
            start, position = position, position + blank
        else:
            start, position = next(units, (position, position))
        starts.append(start)
        ends.append(position)
    starts.append(position)
    return starts, ends


def _visible_units(written: str, style: Style, first: int) -> Iterator[tuple[int, int]]:
    for unit in _UNITS.get(style, _CHARACTER).finditer(written, first):
        if not _BLANK_UNIT.fullmatch(unit.group()):
            yield unit.span()
