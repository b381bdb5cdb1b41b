"""Parses JSON into a tree with source positions, and recovers from errors.

Python's own parser is not enough, as it gives no positions and stops at the first error.
"""

import json
import re
from itertools import accumulate
from typing import NoReturn

from configlens.core import limits
from configlens.core.findings import Code, Finding, LimitError, too_deep, too_many_findings
from configlens.core.spans import Fragment, Span
from configlens.core.text import SourceText
from configlens.syntax.aliases import link
from configlens.syntax.parsed_file import Format, ParsedFile
from configlens.syntax.tree import (
    PIECE_LENGTH,
    Document,
    Entry,
    Node,
    Opaque,
    Piece,
    Scalar,
    Style,
    make_mapping,
    make_sequence,
)
from configlens.syntax.yaml.scalars import read_plain

_TOKEN = re.compile(
    r"""[ \t\r\n\ufeff]*+(?:
        (?P<string>"(?:[^"\\\r\n]++|\\[^\r\n])*+")
      | (?P<mark>[{}\[\],:])
      | (?P<comment>//[^\r\n]*|/\*(?s:.*?)(?:\*/|\Z))
      | (?P<unclosed>"[^\r\n]*)
      | (?P<word>\$\{[^}\r\n]*\}|'[^'\r\n]*'|[^ \t\r\n{}\[\],:"]+)
      | (?P<end>\Z))""",
    re.VERBOSE,
)
_LITERAL = re.compile(r"true|false|null|-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_STRING = re.compile(r'"(?:[^"\\\r\n]++|\\.)*+"?')
_NO_BRACKETS = re.compile(r"[^\[\]{}]+")
_DEPTH_CHANGES = {"[": 1, "{": 1, "]": -1, "}": -1}
_CLOSERS = {"{": "}", "[": "]"}


def parse_json(text: SourceText, format: Format, earlier: ParsedFile | None) -> ParsedFile:
    """Parse JSON. A format with comments, as in `.jsonc` files, allows trailing commas too."""
    pieces = _PieceCache(text, earlier)
    parser = _Parser(Fragment(text, 0, text.content), format.comment_mark is not None, pieces)
    try:
        written = parser.document()
    except LimitError as error:
        written = Opaque(parser.fragment, 0, 0)
        parser.findings.append(error.finding)
    root = link(written, parser.findings)
    return ParsedFile(
        text, format, (Document(written, root),), tuple(parser.findings), pieces.placed
    )


def count_json_nodes(content: str) -> int:
    """Estimate the number of keys and values, closely enough to enforce a limit."""
    bare = _STRING.sub("", content)
    return sum(map(bare.count, ",:[{")) - bare.count("[]") - bare.count("{}")


def json_depth(content: str) -> int:
    """Return how deeply the brackets are nested, even if the text is not valid JSON."""
    brackets = _NO_BRACKETS.sub("", _STRING.sub("", content))
    return max(accumulate(map(_DEPTH_CHANGES.__getitem__, brackets)), default=0)


class _PieceCache:
    """Parses each small, valid collection as its own fragment, for the next version to reuse."""

    def __init__(self, text: SourceText, earlier: ParsedFile | None) -> None:
        self.placed: list[Piece] = []
        self._text = text
        self._reusable = {piece.span.start: piece for piece in earlier.pieces} if earlier else {}
        self._length_change = len(text.content) - len(earlier.text.content) if earlier else 0

    def at(self, offset: int) -> Node | None:
        """Return the collection that starts at `offset`, or None if it is large or invalid."""
        piece = self._reused(offset) or self._parsed(offset)
        self.placed += [piece] if piece else []
        return piece.root if piece else None

    def _reused(self, offset: int) -> Piece | None:
        """Take over a piece of the previous version, if its text is now at `offset`.

        A piece before the edit has kept its offset. One after it has moved by the change in length.
        """
        for old_offset in (offset, offset - self._length_change):
            piece = self._reusable.get(old_offset)
            if piece and self._text.content.startswith(piece.span.fragment.content, offset):
                piece.span.fragment.text, piece.span.fragment.offset = self._text, offset
                return self._reusable.pop(old_offset)
        return None

    def _parsed(self, offset: int) -> Piece | None:
        window = self._text.content[offset : offset + PIECE_LENGTH]
        try:
            content = window[: _DECODER.raw_decode(window)[1]]
        except (ValueError, RecursionError):
            return None
        if content.count("[") + content.count("{") > limits.NESTING:
            return None
        root = _Parser(Fragment(self._text, offset, content), lenient=False).document()
        return Piece(root, root)


def _reject_constant(_: str) -> NoReturn:
    """Reject `NaN` and `Infinity`, which Python accepts but JSON does not have."""
    raise ValueError


_DECODER = json.JSONDecoder(parse_constant=_reject_constant)


class _Parser:
    """A recursive descent parser. With `lenient`, it allows comments and trailing commas."""

    def __init__(
        self, fragment: Fragment, lenient: bool, pieces: _PieceCache | None = None
    ) -> None:
        self._pieces = pieces
        self.fragment = fragment
        self.findings: list[Finding] = []
        self._lenient = lenient
        self._expected_closers: list[str] = []
        self._last_error_line = -1
        # The current token: a punctuation mark, or the name of its group in `_TOKEN`.
        self._kind = ""
        self._token = self._previous = Span(fragment, 0, 0)

    def document(self) -> Node:
        self._advance()
        if self._at("end"):
            return Scalar(self.fragment, 0, 0, None)
        root = self._value()
        if not self._at("end") and not self.findings:
            self._fail("Unexpected text after the end of the value", self._token)
        return root

    def _at(self, *kinds: str) -> bool:
        return self._kind in kinds

    def _advance(self) -> Span:
        """Move to the next token that is not a comment, and return the token just passed."""
        self._previous = self._token
        while match := _TOKEN.match(self.fragment.content, self._token.high):
            group = match.lastgroup or "end"
            self._token = Span(self.fragment, *match.span(group))
            self._kind = match[group] if group == "mark" else group
            if group != "comment":
                break
            if not self._lenient:
                self._fail(
                    "JSON does not allow comments",
                    self._token,
                    "remove it, or name the file .jsonc",
                )
        return self._previous

    def _value(self) -> Node:
        if self._at("{", "["):
            piece = self._pieces and self._pieces.at(self._token.low)
            if not piece:
                return self._collection()
            self._token = Span(self.fragment, piece.end - 1, piece.end)
            self._advance()
            return piece
        if self._at("string"):
            return self._string()
        if self._at("word") and _LITERAL.fullmatch(self._token.written):
            token = self._advance()
            return Scalar(self.fragment, token.low, token.high, read_plain(token.written))
        if self._at("word", "unclosed"):
            token = self._reject_token("This is not a JSON value")
            return Opaque(self.fragment, token.low, token.high)
        self._fail("Expected a value", self._previous if self._previous.high else self._token)
        return Opaque(self.fragment, self._previous.high, self._previous.high)

    def _string(self) -> Scalar | Opaque:
        token = self._advance()
        try:
            value = json.loads(token.written)
        except json.JSONDecodeError as error:
            at = token.low + error.pos
            what = "control character" if token.written[error.pos] < " " else "escape"
            span = Span(self.fragment, at, at + 1)
            self._fail(f"JSON does not allow this {what}", span, "write \\\\, \\t or \\n")
            return Opaque(self.fragment, token.low, token.high)
        return Scalar(self.fragment, token.low, token.high, value, Style.DOUBLE_QUOTED)

    def _collection(self) -> Node:
        closer = _CLOSERS[self._kind]
        opening = self._advance()
        if len(self._expected_closers) == limits.NESTING:
            raise too_deep(opening)
        self._expected_closers.append(closer)
        pairs: list[Entry] = []
        items: list[Node] = []
        partial = False
        while not self._at("end", *self._expected_closers):
            before = self._token
            if closer == "]":
                items.append(self._value())
            elif entry := self._entry():
                pairs.append(entry)
            else:
                partial = True
            self._separator(closer)
            if self._token is before:
                self._advance()
        self._expected_closers.pop()
        if self._at(closer):
            self._advance()
        elif not self.findings:
            self._fail(f'This "{opening.written}" is never closed', opening, f'add "{closer}"')
        at = Span(self.fragment, opening.low, self._previous.high)
        if closer == "]":
            return make_sequence(at, items)
        return make_mapping(at, pairs, partial=partial or self._previous.written != closer)

    def _entry(self) -> Entry | None:
        key: Node | None = None
        if self._at("string"):
            key = self._string()
        elif self._at("word", "unclosed"):
            self._reject_token("A key needs double quotes")
        else:
            self._fail("Expected a key", self._token)
            if self._at("{", "["):
                self._value()
        if not self._at(":"):
            self._fail('Expected ":" after this key', self._previous)
            return None
        colon = self._advance()
        value: Node
        if self._at("string") and self._starts_next_entry(colon):
            self._fail("Expected a value", colon)
            value = Opaque(self.fragment, colon.high, colon.high)
        else:
            value = self._value()
        return Entry(key, value) if isinstance(key, Scalar) else None

    def _starts_next_entry(self, colon: Span) -> bool:
        """Return whether the current string is a key on a later line, so a value is missing."""
        content = self.fragment.content
        following = _TOKEN.match(content, self._token.high)
        on_later_line = "\n" in content[colon.high : self._token.low]
        return on_later_line and following is not None and following["mark"] == ":"

    def _separator(self, closer: str) -> None:
        if self._at(","):
            comma = self._advance()
            if self._at(closer) and not self._lenient:
                self._fail("JSON does not allow a trailing comma", comma, "remove it")
        elif not self._at("end", *self._expected_closers):
            last = Span(self.fragment, max(self._previous.high - 1, 0), self._previous.high)
            self._fail(f'Expected "," or "{closer}" after this', last)

    def _reject_token(self, message: str) -> Span:
        if self._at("unclosed"):
            self._fail("This quote is never closed", self._token, 'add "')
        else:
            self._fail(message, self._token, "put text in double quotes")
        return self._advance()

    def _fail(self, message: str, span: Span, help: str | None = None) -> None:
        """Report an error, unless its line already has one: later errors usually follow from it."""
        if span.line != self._last_error_line:
            self._last_error_line = span.line
            self.findings.append(Finding(Code.SYNTAX, message, span, help=help))
        if len(self.findings) > limits.FINDINGS_IN_FILE:
            raise LimitError(too_many_findings(span).message, span)
