"""Parses an env file as Compose does, which differs from python-dotenv in many details.

`NAME: value` is an assignment too, a name without a value sets nothing, and another assignment
may follow a closing quote. Values keep their placeholders, which `variables.py` expands.
"""

import re
from collections.abc import Iterator

from configlens.core import limits
from configlens.core.findings import Code, Finding
from configlens.core.spans import Fragment, Span
from configlens.core.text import SourceText
from configlens.syntax.formats import count_assignment_nodes
from configlens.syntax.parsed_file import Format, Notation, ParsedFile, VariableSyntax
from configlens.syntax.pasted_keys import pasted_key_at
from configlens.syntax.tree import Document, Entry, Mapping, Node, Opaque, Scalar, Style

_SPACES = r"[ \t\v\f\r\x85\xa0]"
_BLANKS_AND_COMMENTS = re.compile(r"(?:\s++|#[^\n]*+)*+")
_NAME = re.compile(
    rf"(?:export(?=\s){_SPACES}*+)?(?P<name>(?:[\w.\[\]-]|{_SPACES})*+)"
    rf"(?P<separator>[=:]{_SPACES}*+)?"
)
_QUOTED = re.compile(r"""'(?:\\.|[^'\\])*+'|"(?:\\.|[^"\\])*+\"""", re.DOTALL)
_ESCAPE = re.compile(r"\\(?:0[0-9]{0,3}|.)", re.DOTALL)
_DOUBLE_QUOTED_ESCAPES = {
    **{f"\\{letter}": meant for letter, meant in zip("abfnrtv", "\a\b\f\n\r\t\v", strict=True)},
    '\\"': '"',
    "\\\\": "\\",
    # The expansion that follows turns this into one dollar sign.
    "\\$": "$$",
}
_OCTAL_ESCAPE = re.compile(r"\\0([0-3][0-7]{2})")
_EXPANSION = re.compile(r"\$\$|\$\{?(?P<name>[A-Za-z_][A-Za-z0-9_]*)")
_EXPANSION_IN_QUOTES = re.compile(rf"\\.|{_EXPANSION.pattern}", re.DOTALL)
_RAW_ASSIGNMENT = re.compile(r"^[ \t\ufeff]*+(?P<name>[^#=\s]++)=(?P<value>[^\r\n]*)", re.MULTILINE)
_NEEDS_NO_QUOTES = re.compile(r"[\w./:@+-]*")
_TO_ESCAPE = str.maketrans(
    {"\\": "\\\\", '"': '\\"', "$": "\\$", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
)


class _Parser:
    """Reads an env file's statements into `pairs`, and its syntax errors into `findings`."""

    def __init__(self, text: SourceText, earlier: ParsedFile | None) -> None:
        self.fragment = Fragment(text, 0, text.content)
        self.pairs: list[Entry] = []
        self.findings: list[Finding] = []
        # A broken line may have been meant to set any variable.
        self.is_partial = False
        self._content = text.content
        root = earlier.documents[0].root if earlier else None
        pairs = root.pairs if isinstance(root, Mapping) else ()
        self._earlier = {
            pair.key.fragment.content: pair for pair in pairs if isinstance(pair.value, Scalar)
        }
        self._position = 1 if text.content.startswith("\ufeff") else 0

    def skip_comments(self) -> int:
        """Move to the start of the next statement, and return that offset."""
        skipped = _BLANKS_AND_COMMENTS.match(self._content, self._position)
        self._position = skipped.end() if skipped else self._position
        return self._position

    def read_statements(self) -> None:
        while self.skip_comments() < len(self._content):
            if len(self.findings) > limits.FINDINGS_IN_FILE:
                self.is_partial = True
                return
            self._statement()

    def _statement(self) -> None:
        line = self._content[self._position : self._line_end()].rstrip()
        # Whether a line starts a pasted key depends on the lines after it.
        if "-----" not in line and (pair := self._reuse(line, self._position)):
            self.pairs.append(pair)
            self._position += len(line)
            return
        if self._skip_pasted_key():
            return
        head = _NAME.match(self._content, self._position)
        assert head is not None, "every part of the pattern is optional"
        name, start = head["name"].rstrip(), head.start("name")
        key = Scalar(self.fragment, start, start + len(name), name)
        self._position = head.end()
        if not head["separator"] and self._position == len(self._content):
            return
        if not head["separator"] and self._content[self._position] != "\n":
            self.is_partial = True
            self._reject_line(start, "Expected NAME=value", "start a comment with #")
        elif " " in name:
            self.is_partial = True
            help = "write NAME=value, or start a comment with #"
            self.findings.append(Finding(Code.SYNTAX, "A name cannot hold a space", key, help=help))
            if head["separator"]:
                self._value()
        elif head["separator"]:
            self.pairs.append(self._pair(key, self._value()))

    def _pair(self, key: Scalar, value: Node) -> Entry:
        """Give an assignment a fragment of its own, or reuse its nodes from before an edit.

        A value that is computed from the variable then stays valid while other lines change.
        """
        if not isinstance(value, Scalar):
            return Entry(key, value)
        start, content = key.low, self._content[key.low : value.high]
        if pair := self._reuse(content, start):
            return pair
        fragment = Fragment(self.fragment.text, start, content)
        return Entry(
            Scalar(fragment, 0, key.high - start, key.value),
            Scalar(fragment, value.low - start, value.high - start, value.value, value.style),
        )

    def _reuse(self, content: str, start: int) -> Entry | None:
        if pair := self._earlier.pop(content, None):
            pair.key.fragment.text, pair.key.fragment.offset = self.fragment.text, start
        return pair

    def _value(self) -> Node:
        start = self._position
        quote = self._content[start : start + 1]
        quoted = _QUOTED.match(self._content, start)
        if quoted is None and (first_line := self._skip_pasted_key()):
            return Opaque(self.fragment, start, first_line.high)
        if quote not in ("'", '"'):
            self._position = self._line_end()
            value = self._content[start : self._position].partition(" #")[0].rstrip()
            return Scalar(self.fragment, start, start + len(value), value)
        if quoted is None:
            self._reject_line(start, "This quote is never closed", f"add {quote}")
            return Opaque(self.fragment, start, self._position)
        self._position, inside = quoted.end(), quoted.group()[1:-1]
        if quote == "'":
            value = _ESCAPE.sub(lambda escape: "'" if escape[0] == "\\'" else escape[0], inside)
            return Scalar(self.fragment, *quoted.span(), value, Style.DOTENV_SINGLE_QUOTED)
        value = _ESCAPE.sub(_unescape, inside)
        return Scalar(self.fragment, *quoted.span(), value, Style.DOTENV_DOUBLE_QUOTED)

    def _skip_pasted_key(self) -> Span | None:
        """Report and skip an unquoted PEM key, if one starts here. Return its first line."""
        pasted = pasted_key_at(self.fragment, self._position)
        if pasted is None:
            return None
        self.findings.append(pasted.finding)
        self._position = pasted.end
        return pasted.finding.span

    def _reject_line(self, start: int, message: str, help: str) -> None:
        self._position = self._line_end()
        end = start + len(self._content[start : self._position].rstrip())
        self.findings.append(
            Finding(Code.SYNTAX, message, Span(self.fragment, start, end), help=help)
        )

    def _line_end(self) -> int:
        end = self._content.find("\n", self._position)
        return len(self._content) if end < 0 else end


def _unescape(escape: re.Match[str]) -> str:
    """Read an escape in double quotes. One that Compose does not know keeps its backslash."""
    written = escape.group()
    if octal := _OCTAL_ESCAPE.fullmatch(written):
        return chr(int(octal[1], 8))
    if written.startswith("\\0"):
        # Compose drops the zero of an escape that is not a valid octal number.
        return f"\\{written[2:]}"
    return _DOUBLE_QUOTED_ESCAPES.get(written, written)


def _parse(text: SourceText, format: Format, earlier: ParsedFile | None) -> ParsedFile:
    parser = _Parser(text, earlier)
    body_start = parser.skip_comments()
    parser.read_statements()
    entries = {pair.name: pair for pair in parser.pairs}
    root = Mapping(parser.fragment, 0, 0, parser.pairs, entries, parser.is_partial)
    return ParsedFile(text, format, (Document(root, root, 0, body_start),), tuple(parser.findings))


def _parse_raw(text: SourceText, format: Format, _: ParsedFile | None) -> ParsedFile:
    fragment = Fragment(text, 0, text.content)
    pairs = [
        Entry(
            Scalar(fragment, *line.span("name"), line["name"]),
            Scalar(fragment, *line.span("value"), line["value"]),
        )
        for line in _RAW_ASSIGNMENT.finditer(text.content)
    ]
    root = Mapping(fragment, 0, 0, pairs, {pair.name: pair for pair in pairs})
    return ParsedFile(text, format, (Document(root, root),), ())


def _find_expansions(value: Scalar) -> Iterator[Span]:
    """Find the name in each `$NAME` and `${NAME…}`. Single quotes expand nothing."""
    pattern = _EXPANSION if value.style is Style.PLAIN else _EXPANSION_IN_QUOTES
    is_literal = value.style is Style.DOTENV_SINGLE_QUOTED
    for match in () if is_literal else pattern.finditer(value.written):
        if match["name"]:
            low, high = match.span("name")
            yield Span(value.fragment, value.low + low, value.low + high)


def _write_value(text: str) -> str:
    return text if _NEEDS_NO_QUOTES.fullmatch(text) else f'"{text.translate(_TO_ESCAPE)}"'


COMPOSE_VARIABLES = VariableSyntax(_find_expansions, _write_value)
# No file name declares this format: an env file has it because a Compose file reads it.
COMPOSE_ENV = Format(
    "Compose env file",
    Notation.ASSIGNMENTS,
    _parse,
    count_assignment_nodes,
    variable_syntax=COMPOSE_VARIABLES,
)
# An `env_file` with `format: raw` has no quotes, no escapes and no expansion.
RAW_ENV = Format(
    "raw env file",
    Notation.ASSIGNMENTS,
    _parse_raw,
    count_assignment_nodes,
    variable_syntax=VariableSyntax(lambda _: (), str),
)
