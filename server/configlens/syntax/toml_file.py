"""A project file's TOML to a located tree. tomllib reads it, and this adds the positions."""

import re
import tomllib

from configlens.core.findings import Code, Finding
from configlens.core.messages import escape_controls
from configlens.core.spans import Fragment, Span
from configlens.core.text import SourceText, with_line_feeds
from configlens.syntax.parsed_file import Format, ParsedFile
from configlens.syntax.tree import (
    Document,
    Entry,
    Mapping,
    Node,
    Opaque,
    Scalar,
    Sequence,
    Style,
    make_mapping,
    make_sequence,
)

_STRING = r""""(?:[^"\\]|\\.)*+"|'[^']*+'"""
_GAP = re.compile(r"(?:[\s,\ufeff]|#[^\r\n]*)*+")
_KEY = re.compile(rf"[ \t]*(?P<key>[\w-]+|{_STRING})[ \t]*(?P<then>[.=]|\]\]?)")
_SCALAR = re.compile(
    rf'''"""(?:[^\\]|\\.)*?"{{3,5}}|'{{3}}.*?'{{3,5}}|{_STRING}|[^,\]}}#\r\n]*[^,\]}}#\s]''',
    re.DOTALL,
)
_STYLES = {'"': Style.DOUBLE_QUOTED, "'": Style.SINGLE_QUOTED}
_ERROR = re.compile(r"(.*?)(?: \(at (?:line (\d+), column (\d+)|end of document)\))?", re.DOTALL)


def parse_toml(text: SourceText, format: Format) -> ParsedFile:
    fragment = Fragment(text, 0, with_line_feeds(text.content))
    root: Node = Opaque(fragment, 0, 0)
    findings: tuple[Finding, ...] = ()
    try:
        tomllib.loads(fragment.content.removeprefix("\ufeff"))
        root = _Locator(fragment).document()
    except (ValueError, RecursionError) as error:
        findings = (_describe(fragment, error),)
    return ParsedFile(text, format, (Document(root, root),), findings)


class _Locator:
    """Walks text that is known to be valid."""

    def __init__(self, fragment: Fragment) -> None:
        self._fragment = fragment
        self._content = fragment.content
        self._position = 0

    def document(self) -> Mapping:
        table = root = make_mapping(Span(self._fragment, 0, 0), [])
        while character := self._next():
            if character == "[":
                table = self._header(root)
            else:
                self._pair(table)
        return root

    def _header(self, root: Mapping) -> Mapping:
        is_item = self._content.startswith("[[", self._position)
        self._position += 1 + is_item
        *parents, key = self._keys()
        if not is_item:
            return _table(root, [*parents, key])
        items = _child(_table(root, parents), key, make_sequence(key, []))
        table = make_mapping(key, [])
        if isinstance(items, Sequence):
            items.items.append(table)
        return table

    def _pair(self, table: Mapping) -> None:
        *parents, key = self._keys()
        _child(_table(table, parents), key, self._value())

    def _keys(self) -> list[Scalar]:
        keys: list[Scalar] = []
        while match := _KEY.match(self._content, self._position):
            (name,) = tomllib.loads(f"{match['key']} = 0")
            keys.append(self._scalar(*match.span("key"), name))
            self._position = match.end()
            if match["then"] != ".":
                break
        return keys

    def _value(self) -> Node:
        character = self._next()
        start = Span(self._fragment, self._position, self._position + 1)
        if character not in "[{" and (match := _SCALAR.match(self._content, self._position)):
            self._position = match.end()
            return self._scalar(*match.span(), tomllib.loads(f"v = {match.group()}")["v"])
        self._position += 1
        items, table = make_sequence(start, []), make_mapping(start, [])
        while self._next() not in "]}":
            if character == "[":
                items.items.append(self._value())
            else:
                self._pair(table)
        self._position += 1
        return items if character == "[" else table

    def _scalar(self, start: int, end: int, value: object) -> Scalar:
        atom = value if isinstance(value, str | int | float) else str(value)
        style = _STYLES.get(self._content[start], Style.PLAIN)
        return Scalar(self._fragment, start, end, atom, style)

    def _next(self) -> str:
        gap = _GAP.match(self._content, self._position)
        self._position = gap.end() if gap else self._position
        return self._content[self._position : self._position + 1]


def _table(table: Mapping, keys: list[Scalar]) -> Mapping:
    for key in keys:
        node = _child(table, key, make_mapping(key, []))
        node = node.items[-1] if isinstance(node, Sequence) else node
        table = node if isinstance(node, Mapping) else table
    return table


def _child(table: Mapping, key: Scalar, value: Node) -> Node:
    """What the key already has, or else `value`."""
    entry = Entry(key, value)
    if table.entries.setdefault(entry.name, entry) is entry:
        table.pairs.append(entry)
    return table.entries[entry.name].value


def _describe(fragment: Fragment, error: Exception) -> Finding:
    text = fragment.text
    match = _ERROR.fullmatch(str(error)) if isinstance(error, tomllib.TOMLDecodeError) else None
    number = text.position(len(text.content.rstrip()))[0]
    column = 0
    if match and match[2]:
        number, column = int(match[2]) - 1, int(match[3]) - 1
    start, length = text.line_starts[number], len(text.line(number))
    reason = escape_controls(match[1]) if match else "It is too large"
    reason = "This quote is never closed" if reason.startswith("Illegal character '\\") else reason
    span = Span(fragment, start + (column if column < length else 0), start + length)
    return Finding(Code.PROJECT, f"This is not valid TOML. {reason}", span)
