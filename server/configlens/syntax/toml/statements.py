"""Splits TOML into headers and assignments, and parses each alone, so one mistake spoils one."""

import re
from dataclasses import dataclass
from datetime import date, time
from typing import Any

import tomli

from configlens.core import limits
from configlens.core.findings import Finding, too_deep
from configlens.core.spans import Fragment, Span
from configlens.syntax.toml.errors import describe_error
from configlens.syntax.toml.tables import chain_of, table_of
from configlens.syntax.tree import Entry, Node, Opaque, Scalar, Sequence, Style

_ONE_LINE_STRING = r""""(?:[^"\\\n]++|\\[^\n])*+"|'[^'\n]*+'"""
STRING = (
    rf""""{{3}}(?:[^\\"]++|\\[\s\S]|"(?!""))*+"{{3,5}}|'{{3}}[\s\S]*?'{{3,5}}|{_ONE_LINE_STRING}"""
)
KEY = rf"[A-Za-z0-9_-]++|{_ONE_LINE_STRING}"
_TOKEN = re.compile(rf"""{STRING}|["'#][^\n]*|[\[\]{{}}=,\n]""")
_MAY_GO_ON = re.compile(r"""[\[{]|"{3}|'{3}""")
# Inside an array, `[1]` and `["a"]` are values, so only a bare word shows that a line is a header.
_SURE_HEADER = re.compile(
    r"^[ \t]*\[\[?[ \t]*(?!(?:true|false|inf|nan)\b)[A-Za-z_][^\n,]*$", re.MULTILINE
)
_STEP = re.compile(rf"[ \t]*(?P<key>{KEY})[ \t]*(?P<then>[.=]?)")
_GAP = re.compile(r"(?:[\s,]++|#[^\n]*+)*+")
_SCALAR = re.compile(rf"{STRING}|[^,\]}}#\n]*[^,\]}}#\s]")
_STYLES = {
    '"""': Style.MULTILINE_DOUBLE_QUOTED,
    "'" * 3: Style.MULTILINE_LITERAL,
    '"': Style.DOUBLE_QUOTED,
    "'": Style.LITERAL,
}
_BETWEEN_DATE_AND_TIME = re.compile(r"(?<=^\d{4}-\d\d-\d\d)[ t]")


@dataclass(slots=True, eq=False)
class Statement:
    """A header or an assignment, with the rest of its last line."""

    fragment: Fragment
    keys: list[Scalar]
    # For an assignment whose key can be read, this is that key with its value.
    pair: Entry | None = None
    finding: Finding | None = None

    @property
    def is_header(self) -> bool:
        return self.fragment.content.startswith("[")

    @property
    def starts_array_item(self) -> bool:
        return self.fragment.content.startswith("[[")


def end_of_statement(content: str, start: int) -> int:
    """Return where the statement at `start` ends. One that is never closed ends before the next."""
    line_end = content.find("\n", start) + 1 or len(content)
    if content[start] == "[" or not _MAY_GO_ON.search(content, start, line_end):
        return line_end
    # Each item is an open bracket, or `=` for an inline table whose current key has one.
    opened: list[str] = []
    end = len(content)
    for token in _TOKEN.finditer(content, start):
        mark = token[0]
        if mark == "\n" and not opened:
            return token.end()
        if mark in ("[", "{"):
            opened.append(mark)
        elif mark in ("]", "}") and opened:
            opened.pop()
        elif mark == "," and opened[-1:] == ["="]:
            opened[-1] = "{"
        elif mark == "=" and opened[-1:] == ["{"]:
            opened[-1] = "="
        elif mark == "=" and opened and token.start() >= line_end:
            end = content.rfind("\n", 0, token.start()) + 1
            break
    header = _SURE_HEADER.search(content, line_end, end) if opened else None
    return header.start() if header else end


def parse_statement(fragment: Fragment) -> Statement:
    """Parse one statement. Raises `LimitError` if it is nested too deeply."""
    reader = _Locator(fragment)
    statement = Statement(fragment, [])
    reader.position = statement.is_header + statement.starts_array_item
    statement.keys, has_equals = reader.keys()
    _require_shallow(fragment, len(statement.keys))
    try:
        data: Any = tomli.loads(fragment.content)
    except ValueError as error:
        statement.finding = describe_error(fragment, error)
        if has_equals and not statement.is_header:
            rest = fragment.content[reader.position :].rstrip()
            start = reader.position + len(rest) - len(rest.lstrip(" \t"))
            value = Opaque(fragment, start, reader.position + len(rest))
            statement.pair = chain_of(statement.keys, value)
    else:
        if statement.keys and not statement.is_header:
            statement.pair = reader.pair(statement.keys, data)
    return statement


def _require_shallow(fragment: Fragment, depth: int) -> None:
    content = fragment.content
    is_small = depth + content.count("[") + content.count("{") <= limits.NESTING
    for token in () if is_small else _TOKEN.finditer(content):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if depth > limits.NESTING:
            raise too_deep(Span(fragment, *token.span()))
    if depth > limits.NESTING:
        raise too_deep(Span(fragment, 0, 1))


class _Locator:
    """Finds the position of each key and value in the data that tomli has read."""

    def __init__(self, fragment: Fragment) -> None:
        self._fragment, self._content = fragment, fragment.content
        self.position = 0

    def keys(self) -> tuple[list[Scalar], bool]:
        """Read a dotted key as far as it is valid, and say whether `=` follows it."""
        keys: list[Scalar] = []
        while (step := _STEP.match(self._content, self.position)) and len(keys) <= limits.NESTING:
            name, style = key_name(step["key"]), _STYLES.get(step["key"][0], Style.TOML_KEY)
            if name is None:
                break
            keys.append(Scalar(self._fragment, *step.span("key"), name, style))
            self.position = step.end()
            if step["then"] != ".":
                return keys, step["then"] == "="
        return keys, False

    def pair(self, keys: list[Scalar], data: Any) -> Entry:
        for key in keys:
            data = data[key.value]
        return chain_of(keys, self._value(data))

    def _value(self, data: Any) -> Node:
        start = self._skip_gap()
        if not isinstance(data, dict | list):
            return self._scalar(data)
        self.position += 1
        items = [self._value(item) for item in data] if isinstance(data, list) else []
        pairs: list[Entry] = []
        while self._content[self._skip_gap()] not in "]}":
            pairs.append(self.pair(self.keys()[0], data))
        self.position += 1
        if isinstance(data, list):
            return Sequence(self._fragment, start, self.position, items)
        return table_of(Span(self._fragment, start, self.position), pairs, [])

    def _scalar(self, data: Any) -> Scalar:
        match = _SCALAR.match(self._content, self.position)
        assert match is not None, "tomli has read a value here"
        written, self.position = match[0], match.end()
        if isinstance(data, date | time):
            data = _BETWEEN_DATE_AND_TIME.sub("T", written)
        style = _STYLES.get(written[:3]) or _STYLES.get(written[0], Style.TOML_VALUE)
        return Scalar(self._fragment, *match.span(), data, style)

    def _skip_gap(self) -> int:
        gap = _GAP.match(self._content, self.position)
        self.position = gap.end() if gap else self.position
        return self.position


def key_name(written: str) -> str | None:
    """Return the name of one part of a key, or None if it has an invalid escape."""
    if written[0] not in "\"'":
        return written
    if "\\" not in written:
        return written[1:-1]
    try:
        return next(iter(tomli.loads(f"{written} = 0")))
    except ValueError:
        return None
