"""Parses a dotenv file into a flat mapping. python-dotenv reads it, and this adds positions."""

import io
import re
from collections.abc import Iterator

from dotenv.parser import Binding, parse_stream

from configlens.core import limits
from configlens.core.findings import Code, Finding
from configlens.core.spans import Fragment, Span
from configlens.core.text import SourceText
from configlens.syntax.parsed_file import Format, ParsedFile
from configlens.syntax.pasted_keys import pasted_key_at
from configlens.syntax.tree import Document, Entry, Mapping, Opaque, Scalar, Style

_HEAD = re.compile(
    r"\s*(?:export[^\S\r\n]+)?(?P<key>'[^']+'|[^=#\s]*)[^\S\r\n]*(?P<equals>=[^\S\r\n]*)?"
)
_QUOTED = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\"""", re.DOTALL)
_STYLES = {"'": Style.DOTENV_SINGLE_QUOTED, '"': Style.DOTENV_DOUBLE_QUOTED}
_LINE = re.compile(r"[^\r\n]*")
_COMMENTS = re.compile(r"(?:\s*#[^\r\n]*)*")
_NEXT_LINE = re.compile(r"(?:[ \t]*(?:#[^\r\n]*)?\r?\n)*+([^\r\n]*\r?\n)")
# A pasted key goes on below, and so may a value whose closing quote follows a backslash.
_DEPENDS_ON_LATER_LINES = re.compile(r"""-----|\\["']\s*(?:#|$)""")
_MOST_RESTARTS = 50
_EXPANSION = re.compile(r"\$\{([^}:]*)(?::-[^}]*)?\}")
_NEEDS_NO_QUOTES = re.compile(r"[\w./:@+-]*")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})


def parse_dotenv(text: SourceText, format: Format, earlier: ParsedFile | None) -> ParsedFile:
    """Parse a dotenv file without expanding `${VAR}`. The last line for a name wins.

    A name without `=` unsets the variable. It is in the mapping's `pairs`, with a null value, but
    not in its `entries`.
    """
    start = 1 if text.content.startswith("\ufeff") else 0
    parser = _Parser(text, earlier)
    parser.parse(start)
    last = {pair.name: pair for pair in parser.pairs}
    entries = {name: pair for name, pair in last.items() if not unsets(pair)}
    root = Mapping(parser.fragment, start, start, parser.pairs, entries, parser.is_partial)
    comments = _COMMENTS.match(text.content, start)
    document = Document(root, root, start, comments.end() if comments else start)
    return ParsedFile(text, format, (document,), tuple(parser.findings))


class _Parser:
    """Reads the assignments. A valid one-line assignment is its own fragment, and is reused."""

    def __init__(self, text: SourceText, earlier: ParsedFile | None) -> None:
        self.fragment = Fragment(text, 0, text.content)
        self.pairs: list[Entry] = []
        self.findings: list[Finding] = []
        self.is_partial = False
        self._skipped_until = 0
        root = earlier.documents[0].root if earlier else None
        self._reusable = {
            pair.key.fragment.content: pair
            for pair in (root.pairs if isinstance(root, Mapping) else ())
            if root and pair.key.fragment is not root.fragment
        }

    def parse(self, offset: int) -> None:
        content, bindings, restarts = self.fragment.content, None, 0
        while True:
            if len(self.findings) > limits.FINDINGS_IN_FILE:
                self.is_partial = True
                return
            # Each restart copies the rest of the text, so there must not be one for every line.
            may_reuse = restarts < _MOST_RESTARTS and offset >= self._skipped_until
            if may_reuse and (end := self._reuse(offset)):
                offset, bindings = end, None
                continue
            if bindings is None:
                bindings = parse_stream(io.StringIO(content[offset:], newline=""))
                restarts += 1
            binding = next(bindings, None)
            if binding is None:
                return
            start, offset = offset, offset + len(binding.original.string)
            self._add(binding, start, offset)

    def _reuse(self, offset: int) -> int | None:
        """Take over the next line's assignment from the previous version. Return its end."""
        line = _NEXT_LINE.match(self.fragment.content, offset) if self._reusable else None
        pair = self._reusable.pop(line[1], None) if line else None
        if line is None or pair is None:
            return None
        pair.key.fragment.text, pair.key.fragment.offset = self.fragment.text, line.start(1)
        self.pairs.append(pair)
        return line.end()

    def _add(self, binding: Binding, start: int, end: int) -> None:
        fragment, content = self.fragment, self.fragment.content
        head = _HEAD.match(content, start)
        if head is None or head.start("key") < self._skipped_until:
            return
        key = Scalar(fragment, *head.span("key"), binding.key or head["key"])
        is_quoted = content.startswith(("'", '"'), head.end()) and not binding.error
        value_start = head.end() if head["equals"] else key.low
        if not is_quoted and (pasted := pasted_key_at(fragment, value_start)):
            self.findings.append(pasted.finding)
            self._skipped_until = pasted.end
            self.is_partial |= end > pasted.end + 2
            if head["equals"]:
                opaque = Opaque(fragment, value_start, pasted.finding.span.high)
                self.pairs.append(Entry(key, opaque))
        elif binding.error:
            finding = _describe_error(fragment, head)
            self.findings.append(finding)
            self.is_partial |= not head["equals"] or finding.span.high < end - 2
            if head["equals"] and head["key"]:
                self.pairs.append(Entry(key, Opaque(fragment, head.end(), finding.span.high)))
        elif binding.key is not None and binding.value is not None:
            value = _value(fragment, head.end(), binding)
            line = _NEXT_LINE.match(content, start)
            if line and line.end() == end and not _DEPENDS_ON_LATER_LINES.search(line[1]):
                own = Fragment(fragment.text, line.start(1), line[1])
                for node in (key, value):
                    node.low, node.high = node.low - own.offset, node.high - own.offset
                    node.fragment = own
            self.pairs.append(Entry(key, value))
        elif binding.key is not None:
            self.pairs.append(Entry(key, Scalar(fragment, key.high, key.high, None)))


def unsets(pair: Entry) -> bool:
    """Return whether the pair is a name without `=`, which unsets the variable."""
    return isinstance(pair.value, Scalar) and pair.value.value is None


def find_expansions(value: Scalar) -> Iterator[Span]:
    """Find the name in each `${NAME}` and `${NAME:-default}`, whatever quotes the value has."""
    for match in _EXPANSION.finditer(value.written):
        yield Span(value.fragment, value.low + match.start(1), value.low + match.end(1))


def write_value(text: str) -> str:
    """Write a value, in double quotes if it needs them. python-dotenv has no escape for `${`."""
    return text if _NEEDS_NO_QUOTES.fullmatch(text) else f'"{text.translate(_ESCAPES)}"'


def _value(fragment: Fragment, start: int, binding: Binding) -> Scalar:
    if quoted := _QUOTED.match(fragment.content, start):
        value = binding.value
        if "\r" in quoted.group():
            # python-dotenv opens files with universal newlines, before it reads a `\r` escape.
            value = next(parse_stream(io.StringIO(f"_={quoted.group()}", newline=None))).value
        return Scalar(fragment, start, quoted.end(), value, _STYLES[fragment.content[start]])
    return Scalar(fragment, start, start + len(binding.value or ""), binding.value)


def _describe_error(fragment: Fragment, head: re.Match[str]) -> Finding:
    has_value = head["equals"] and head["key"]
    start = head.end() if has_value else head.start("key")
    line = _LINE.match(fragment.content, start)
    span = Span(fragment, start, line.end() if line else start)
    if not has_value:
        return Finding(Code.SYNTAX, "Expected NAME=value", span, help="start a comment with #")
    if _QUOTED.match(span.written):
        message = "Unexpected text after the closing quote"
        return Finding(Code.SYNTAX, message, span, help="put the whole value in quotes")
    return Finding(Code.SYNTAX, "This quote is never closed", span, help=f"add {span.written[:1]}")
