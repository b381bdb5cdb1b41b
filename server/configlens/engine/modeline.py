"""The comments above a document: our modeline, and the schema pointers of other tools."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from configlens.core.findings import Code, Finding, Fix
from configlens.core.messages import join, near_miss, quote
from configlens.core.spans import Span, span_in
from configlens.core.text import SourceText
from configlens.engine.settings import (
    CHOICES,
    SchemaPointer,
    Settings,
    describe_bad_choice,
    locate_schema,
)
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document, Mapping, Scalar

PARTS = ("schema", *CHOICES)

_MODELINE = re.compile(r"#[ \t]*configlens:(?![ \t]*ignore\b)(?P<parts>[^\r\n]*)")
# A path may hold spaces, so a value runs to the next `name=` or to a comment.
_PART = re.compile(
    r"""(?P<name>[^\s=]+)(?:=(?:"(?P<double>[^"]*)"|'(?P<single>[^']*)'"""
    r"|(?P<bare>.*?)(?=\s+[\w-]+=|\s*$)))?"
)
_TRAILING_COMMENT = re.compile(r"\s#")
_BORROWED = re.compile(
    r"#[ \t]*(?:yaml-language-server[ \t]*:[^\r\n]*?\$schema=|\$schema:[ \t]*)(?P<pointer>\S+)"
)


@dataclass(frozen=True, slots=True)
class Header:
    """What holds for one document. A modeline carries on until the next one."""

    modeline: Settings | None = None
    other_tool_schema: SchemaPointer | None = None
    findings: tuple[Finding, ...] = ()


def read_headers(parsed: ParsedFile) -> list[Header]:
    """One for each document."""
    headers: list[Header] = []
    modeline: Settings | None = None
    commented: SchemaPointer | None = None
    text = parsed.text
    for document in parsed.documents:
        findings: list[Finding] = []
        for match in _MODELINE.finditer(text.content, document.start, document.body_start):
            modeline = _read_modeline(text, match, findings)
        if other_tool_schema := _BORROWED.search(text.content, document.start, document.body_start):
            commented = _pointer(
                other_tool_schema["pointer"], span_in(text, *other_tool_schema.span("pointer"))
            )
        headers.append(Header(modeline, commented or _schema_key(document), tuple(findings)))
    return headers


def _read_modeline(text: SourceText, match: re.Match[str], findings: list[Finding]) -> Settings:
    settings = Settings()
    for name, value in _parts(text, *match.span("parts")):
        if name.written not in PARTS:
            meant = near_miss(name.written, PARTS)
            help = f"did you mean {quote(meant)}?" if meant else f"use {join(PARTS)}"
            message = f"A modeline has no part {quote(name.written)}"
            findings.append(
                Finding(Code.PROJECT, message, name, help=help, fix=_change(name, meant))
            )
        elif value is None or not value.written:
            help = f"write {name.written}=…, with no space"
            findings.append(Finding(Code.PROJECT, f"{name.written} needs a value", name, help=help))
        elif name.written == "schema":
            settings = replace(settings, schema=_pointer(value.written, value))
        elif value.written in CHOICES[name.written]:
            settings = replace(settings, **{name.written: value.written})  # type: ignore[arg-type]
        else:
            message, help = describe_bad_choice(name.written, value.written)
            fix = _change(value, near_miss(value.written, CHOICES[name.written]))
            findings.append(Finding(Code.PROJECT, message, value, help=help, fix=fix))
    del findings[1:]
    return settings


def _change(span: Span, meant: str | None) -> Fix | None:
    return Fix(f"Change to {meant}", span, meant) if meant else None


def _parts(text: SourceText, start: int, end: int) -> Iterator[tuple[Span, Span | None]]:
    comment = _TRAILING_COMMENT.search(text.content, start, end)
    for part in _PART.finditer(text.content, start, comment.start() if comment else end):
        group = next(
            (each for each in ("double", "single", "bare") if part[each] is not None), None
        )
        yield span_in(text, *part.span("name")), span_in(text, *part.span(group)) if group else None


def _schema_key(document: Document) -> SchemaPointer | None:
    entry = document.root.entries.get("$schema") if isinstance(document.root, Mapping) else None
    if entry and isinstance(entry.value, Scalar) and isinstance(entry.value.value, str):
        return _pointer(entry.value.value, entry.value)
    return None


def _pointer(written: str, span: Span) -> SchemaPointer | None:
    # `none` switches yaml-language-server off, and other schemes belong to editors.
    foreign = re.match(r"(?!https?:|file:)[a-z][\w+.-]+:", written, re.IGNORECASE)
    if written in ("", "none") or foreign:
        return None
    return SchemaPointer(locate_schema(written, os.path.dirname(span.file)), span)
