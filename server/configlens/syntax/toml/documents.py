"""Parses a TOML file section by section, and reuses those that an edit has left alone."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import compress, count, pairwise
from operator import is_not

from configlens.core import limits
from configlens.core.findings import Code, Finding, LimitError, too_many_findings
from configlens.core.paths import Path
from configlens.core.spans import Fragment, Span, span_in
from configlens.core.text import LONE_CARRIAGE_RETURN, SourceText, with_line_feeds
from configlens.syntax.parsed_file import Format, ParsedFile
from configlens.syntax.toml.statements import Statement, end_of_statement, parse_statement
from configlens.syntax.toml.tables import TableBody, TableBuilder, chain_of, table_of
from configlens.syntax.tree import Document, Entry, Mapping, Node, Opaque

# A comment with a control character is a mistake, so it is left to be parsed as a statement.
_GAP = re.compile(r"(?:[ \t\n]++|\r\n|#[^\x00-\x08\x0a-\x1f\x7f]*+(?=\r?\n|\Z))*+")
_NEXT_HEADER = re.compile(r"\n[ \t]*(?=\[)")


@dataclass(slots=True, eq=False)
class _Section:
    """A header with the assignments below it, or the assignments above the first header."""

    content: str
    # Each statement, with its offset from the start of the section.
    statements: list[tuple[int, Statement]]
    header: Statement | None
    body: Mapping
    findings: list[Finding]
    # The header's keys around `body`, by the indexes that they had in their arrays of tables.
    chains: dict[tuple[int | None, ...], Entry] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class _Parse:
    """What the next version of the file may reuse."""

    starts: list[int]
    sections: list[_Section]
    builder: TableBuilder
    # The sections after the first, as they are written.
    headers: list[Entry]


def parse_toml(
    text: SourceText, format: Format, earlier: ParsedFile | None, *, is_strict: bool
) -> ParsedFile:
    """Parse a file. Unless `is_strict`, any encoding and line ending is accepted."""
    content = with_line_feeds(text.content)
    # Decoding has already removed the byte order mark of a saved file, so this would be a second.
    may_have_mark = text.encoding == "utf-8" or not is_strict
    start = int(may_have_mark and content.startswith("\ufeff"))
    first = _skip_gap(content, start)
    body_start = (content.rfind("\n", 0, first) + 1 or start) if first < len(content) else first
    previous = earlier.reusable if earlier and isinstance(earlier.reusable, _Parse) else None
    splitter = _Splitter(text, content, previous, len(earlier.text.content) if earlier else 0)
    findings = _how_it_is_saved(text) if is_strict else []
    root: Node
    parse = None
    try:
        sections = splitter.sections(start)
        if previous and _replace_bodies(previous, sections):
            builder, headers = previous.builder, previous.headers
        else:
            builder = TableBuilder(sections[0].body, previous.builder.made if previous else {})
            headers = _headers(sections[1:], builder)
        root = builder.root([*sections[0].body.pairs, *headers])
        findings += [finding for section in sections for finding in section.findings]
        findings += builder.findings
        parse = _Parse(splitter.starts, sections, builder, headers)
    except LimitError as error:
        root, findings = Opaque(span_in(text, 0, 0).fragment, 0, 0), [error.finding]
    document = Document(root, root, 0, body_start)
    return ParsedFile(text, format, (document,), tuple(findings), reusable=parse)


def statement_around(parsed: ParsedFile, offset: int) -> tuple[Path, int]:
    """Return the path of the table that an offset is in, and the start of its statement or line."""
    line_start = offset - parsed.text.position(offset)[1]
    parse = parsed.reusable
    if not isinstance(parse, _Parse):
        return (), line_start
    section = parse.sections[max(bisect_right(parse.starts, offset) - 1, 0)]
    keys = section.header.keys if section.header else []
    indexes = next(iter(section.chains), (None,) * len(keys))
    steps = (
        step for key, index in zip(keys, indexes, strict=True) for step in (str(key.value), index)
    )
    fragments = (statement.fragment for _, statement in section.statements)
    starts = (
        f.offset
        for f in fragments
        if f.offset <= offset < f.offset + len(f.content) + (not f.content.endswith("\n"))
    )
    return tuple(step for step in steps if step is not None), next(starts, line_start)


def _replace_bodies(previous: _Parse, sections: list[_Section]) -> bool:
    """Update the previous tables if the headers are the same. If that fails, they are unusable."""
    if len(sections) != len(previous.sections):
        return False
    for position in compress(count(), map(is_not, previous.sections, sections)):
        old, new = previous.sections[position], sections[position]
        keys, indexes = new.header.keys if new.header else [], next(iter(old.chains), ())
        if new.header is not old.header or not previous.builder.replace_body(
            keys, indexes, new.body
        ):
            return False
        if position:
            new.chains = {indexes: chain_of(keys, new.body, indexes)}
            previous.headers[position - 1] = new.chains[indexes]
    return True


def _headers(sections: list[_Section], builder: TableBuilder) -> list[Entry]:
    """Add each section to its table, and return the sections as they are written."""
    pairs: list[Entry] = []
    for section in sections:
        header = section.header
        assert header is not None, "only the first section has no header"
        if header.finding:
            builder.add_broken(header.keys)
            continue
        indexes = builder.add(header.keys, section.body, is_item=header.starts_array_item)
        if indexes not in section.chains:
            section.chains = {indexes: chain_of(header.keys, section.body, indexes)}
        pairs.append(section.chains[indexes])
    return pairs


class _Splitter:
    """Splits a text into sections, and takes over the unchanged ones of its previous version."""

    def __init__(self, text: SourceText, content: str, earlier: _Parse | None, length: int) -> None:
        self.starts: list[int] = []
        self._text, self._content, self._earlier = text, content, earlier
        self._length_change = len(content) - length
        self._mistakes = 0
        self._unused: dict[str, list[_Section]] = {}
        self._loose: dict[str, list[Statement]] = {}
        self._next = dict(pairwise(earlier.sections)) if earlier else {}
        for section in reversed(earlier.sections) if earlier else ():
            self._unused.setdefault(section.content, []).append(section)

    def sections(self, offset: int) -> list[_Section]:
        found: list[_Section] = []
        while not found or offset < len(self._content):
            self.starts.append(offset)
            reused = self._reused(offset, self._next.get(found[-1])) if found else None
            found.append(reused or self._parsed(offset, is_top=not found))
            offset += len(found[-1].content)
        return found

    def _reused(self, offset: int, expected: _Section | None) -> _Section | None:
        """Take over the section at `offset`. Most often it is the one that was next before."""
        content = self._content
        if (
            expected
            and expected.content.endswith("\n")
            and content.startswith(f"{expected.content}[", offset)
        ):
            same = self._unused[expected.content]
        else:
            following = _NEXT_HEADER.search(content, offset) if self._unused else None
            same = self._unused.get(content[offset : following.end() if following else None], [])
        # Where a statement with a mistake ends depends on the text after it.
        if not same or same[-1].findings:
            return None
        section, text = same.pop(), self._text
        for start, statement in section.statements:
            fragment = statement.fragment
            fragment.text = text
            fragment.offset = offset + start
        return section

    def _parsed(self, start: int, *, is_top: bool) -> _Section:
        self._take_apart_section_at(start)
        content, statements = self._content, list[tuple[int, Statement]]()
        offset = _skip_gap(content, start)
        while offset < len(content) and not (content[offset] == "[" and (is_top or statements)):
            end = end_of_statement(content, offset)
            statements.append((offset - start, self._statement(offset, content[offset:end])))
            offset = _skip_gap(content, end)
        header = None if is_top else statements[0][1]
        assignments = [statement for _, statement in statements if statement is not header]
        findings = [statement.finding for _, statement in statements if statement.finding]
        key = header.keys[-1] if header and header.keys else None
        at = Span(key.fragment, key.low, key.low + 1) if key else span_in(self._text, start, start)
        pairs = [statement.pair for statement in assignments if statement.pair]
        entries, is_partial = table_of(at, pairs, findings).entries, len(pairs) < len(assignments)
        body = TableBody(at.fragment, at.low, at.high, pairs, entries, is_partial, header=key)
        return _Section(content[start:offset], statements, header, body, findings)

    def _take_apart_section_at(self, offset: int) -> None:
        """Make the statements of the section that was here before the edit available one by one."""
        earlier = self._earlier
        for old_offset in {offset, offset - self._length_change} if earlier else ():
            assert earlier is not None
            section = earlier.sections[max(bisect_right(earlier.starts, old_offset) - 1, 0)]
            if section in self._unused[section.content]:
                self._unused[section.content].remove(section)
                for _, statement in reversed(section.statements):
                    self._loose.setdefault(statement.fragment.content, []).append(statement)

    def _statement(self, offset: int, written: str) -> Statement:
        if same := self._loose.get(written):
            statement = same.pop()
            statement.fragment.text, statement.fragment.offset = self._text, offset
        else:
            statement = parse_statement(Fragment(self._text, offset, written))
        self._mistakes += statement.finding is not None
        if statement.finding and self._mistakes > limits.FINDINGS_IN_FILE:
            span = statement.finding.span
            raise LimitError(too_many_findings(span).message, span)
        return statement


def _skip_gap(content: str, offset: int) -> int:
    gap = _GAP.match(content, offset)
    return gap.end() if gap else offset


def _how_it_is_saved(text: SourceText) -> list[Finding]:
    """Report an encoding or a line ending that configlens can read and TOML's parsers refuse."""
    findings: list[Finding] = []
    if not text.encoding.startswith("utf-8"):
        message = f"TOML must be UTF-8, and this file is {text.encoding[:6].upper()}"
        findings.append(Finding(Code.SYNTAX, message, span_in(text, 0, 0), help="save it as UTF-8"))
    if "\r" in text.content and (lone := LONE_CARRIAGE_RETURN.search(text.content)):
        message = "A line of TOML must end in LF or CRLF, and this one ends in CR alone"
        at = span_in(text, lone.start(), lone.start())
        findings.append(Finding(Code.SYNTAX, message, at, help="change the file's line endings"))
    return findings
