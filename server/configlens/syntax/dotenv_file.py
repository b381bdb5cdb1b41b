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
_EXPANSION = re.compile(r"\$\{([^}:]*)(?::-[^}]*)?\}")
_NEEDS_NO_QUOTES = re.compile(r"[\w./:@+-]*")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})


def parse_dotenv(text: SourceText, format: Format, _: ParsedFile | None) -> ParsedFile:
    """Parse a dotenv file without expanding `${VAR}`. The last line for a name wins.

    A name without `=` unsets the variable. It is in the mapping's `pairs`, with a null value, but
    not in its `entries`.
    """
    fragment = Fragment(text, 0, text.content)
    pairs: list[Entry] = []
    findings: list[Finding] = []
    start = offset = 1 if text.content.startswith("\ufeff") else 0
    partial, skipped_until = False, 0
    for binding in parse_stream(io.StringIO(text.content[start:], newline="")):
        if len(findings) > limits.FINDINGS_IN_FILE:
            partial = True
            break
        head = _HEAD.match(text.content, offset)
        offset += len(binding.original.string)
        if head is None or head.start("key") < skipped_until:
            continue
        key = Scalar(fragment, *head.span("key"), binding.key or head["key"])
        is_quoted = text.content.startswith(("'", '"'), head.end()) and not binding.error
        value_start = head.end() if head["equals"] else key.low
        if not is_quoted and (pasted := pasted_key_at(fragment, value_start)):
            findings.append(pasted.finding)
            skipped_until = pasted.end
            partial |= offset > pasted.end + 2
            if head["equals"]:
                pairs.append(Entry(key, Opaque(fragment, value_start, pasted.finding.span.high)))
        elif binding.error:
            finding = _describe_error(fragment, head)
            findings.append(finding)
            partial |= not head["equals"] or finding.span.high < offset - 2
            if head["equals"] and head["key"]:
                pairs.append(Entry(key, Opaque(fragment, head.end(), finding.span.high)))
        elif binding.key is not None and binding.value is not None:
            pairs.append(Entry(key, _value(fragment, head.end(), binding)))
        elif binding.key is not None:
            pairs.append(Entry(key, Scalar(fragment, key.high, key.high, None)))
    last = {pair.name: pair for pair in pairs}
    entries = {name: pair for name, pair in last.items() if not unsets(pair)}
    root = Mapping(fragment, start, start, pairs, entries, partial)
    comments = _COMMENTS.match(text.content, start)
    document = Document(root, root, start, comments.end() if comments else start)
    return ParsedFile(text, format, (document,), tuple(findings))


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
