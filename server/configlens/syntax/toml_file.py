"""Parses a project file's TOML into a tree. tomllib reads it, and this adds the positions."""

import re
import tomllib
import unicodedata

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
_NEWLINE_IN_STRING = r"Illegal character '\n'"
_HELP = {
    "Invalid value": 'put text in quotes, as in "a.yaml", and write true or false in lower case',
    "Expected '='": 'write each setting as name = "value"',
}


def parse_toml(text: SourceText, format: Format) -> ParsedFile:
    fragment = Fragment(text, 0, with_line_feeds(text.content))
    root: Node = Opaque(fragment, 0, 0)
    findings: tuple[Finding, ...] = ()
    try:
        tomllib.loads(fragment.content.removeprefix("\ufeff"))
        root = _Locator(fragment).document()
    except (ValueError, RecursionError) as error:
        findings = (_describe_error(fragment, error),)
    return ParsedFile(text, format, (Document(root, root),), findings)


class _Locator:
    """Builds the tree, with positions, from text that tomllib has already accepted."""

    def __init__(self, fragment: Fragment) -> None:
        self._fragment = fragment
        self._content = fragment.content
        self._position = 0

    def document(self) -> Mapping:
        table = root = make_mapping(Span(self._fragment, 0, 0), [])
        while character := self._skip_gap():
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
            return _table_at(root, [*parents, key])
        items = _add_if_absent(_table_at(root, parents), key, make_sequence(key, []))
        table = make_mapping(key, [])
        if isinstance(items, Sequence):
            items.items.append(table)
        return table

    def _pair(self, table: Mapping) -> None:
        *parents, key = self._keys()
        _add_if_absent(_table_at(table, parents), key, self._value())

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
        character = self._skip_gap()
        start = Span(self._fragment, self._position, self._position + 1)
        if character not in "[{" and (match := _SCALAR.match(self._content, self._position)):
            self._position = match.end()
            return self._scalar(*match.span(), tomllib.loads(f"v = {match.group()}")["v"])
        self._position += 1
        items, table = make_sequence(start, []), make_mapping(start, [])
        while self._skip_gap() not in "]}":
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

    def _skip_gap(self) -> str:
        """Skip whitespace, commas and comments, and return the next character, if any."""
        gap = _GAP.match(self._content, self._position)
        self._position = gap.end() if gap else self._position
        return self._content[self._position : self._position + 1]


def _table_at(table: Mapping, keys: list[Scalar]) -> Mapping:
    """Return the table at a dotted key, creating it if needed. An array gives its last table."""
    for key in keys:
        node = _add_if_absent(table, key, make_mapping(key, []))
        node = node.items[-1] if isinstance(node, Sequence) else node
        table = node if isinstance(node, Mapping) else table
    return table


def _add_if_absent(table: Mapping, key: Scalar, value: Node) -> Node:
    """Give the key this value unless it already has one, and return the key's value."""
    entry = Entry(key, value)
    if table.entries.setdefault(entry.name, entry) is entry:
        table.pairs.append(entry)
    return table.entries[entry.name].value


def _describe_error(fragment: Fragment, error: Exception) -> Finding:
    text = fragment.text
    reason, position = _reason_and_position(error)
    last_line = text.position(len(text.content.rstrip()))[0]
    number, column = position or (last_line, 0)
    start, length = text.line_starts[number], len(text.line(number))
    span = Span(fragment, start + (column if column < length else 0), start + length)
    reason = _pasting_accident(text.line(number)[column:]) or reason
    help = next((help for start, help in _HELP.items() if reason.startswith(start)), None)
    return Finding(Code.PROJECT, f"This is not valid TOML. {reason}", span, help=help)


def _pasting_accident(rest_of_line: str) -> str | None:
    """Name the cause of an error, if it is text that came along from a web page or a chat."""
    if rest_of_line.startswith("```"):
        return "Remove this Markdown fence"
    character = rest_of_line[:1]
    category = "" if character.isascii() else unicodedata.category(character)
    if category in ("Pi", "Pf"):
        return "Replace the typographic quotes with straight ones"
    if category in ("Zs", "Cf"):
        name = unicodedata.name(character, "").lower()
        return f"Remove the invisible character U+{ord(character):04X} ({name})"
    return None


def _reason_and_position(error: Exception) -> tuple[str, tuple[int, int] | None]:
    """Return what is wrong, and its line and column from 0 if they are known.

    Before Python 3.14, tomllib gives these facts only in the text of its message. This is the one
    place that reads that text.
    """
    match = _ERROR.fullmatch(str(error)) if isinstance(error, tomllib.TOMLDecodeError) else None
    if match is None:
        return "It is too large", None
    position = (int(match[2]) - 1, int(match[3]) - 1) if match[2] else None
    if match[1] == _NEWLINE_IN_STRING:
        return "This quote is never closed", position
    return escape_controls(match[1]), position
