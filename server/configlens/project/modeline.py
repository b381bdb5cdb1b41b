"""Reads the comments above a document: a `# configlens:` modeline, and `$schema` comments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from configlens.core.directives import DIRECTIVE
from configlens.core.findings import Code, Finding, Fix
from configlens.core.messages import join, near_miss, quote
from configlens.core.spans import Span, span_in
from configlens.core.text import SourceText
from configlens.engine.schema_pointers import other_tool_schemas, pointer_to
from configlens.engine.settings import SchemaPointer, Settings
from configlens.project.choices import CHOICES, describe_bad_choice
from configlens.syntax.parsed_file import ParsedFile

MODELINE_SETTINGS = ("schema", *CHOICES)

_MODELINE = re.compile(rf"#{DIRECTIVE}(?![^\S\r\n]*ignore\b)(?P<parts>[^\r\n]*)")
# A path may hold spaces, so a value runs to the next `name=` or to a comment.
_PART = re.compile(
    r"""(?P<name>[^\s=]+)(?:=(?:"(?P<double>[^"]*)"|'(?P<single>[^']*)'"""
    r"|(?P<bare>.*?)(?=\s+[\w-]+=|\s*$)))?"
)
_TRAILING_COMMENT = re.compile(r"\s#")


@dataclass(frozen=True, slots=True)
class Header:
    """The settings that one document's comments give. A modeline applies until the next one."""

    modeline: Settings | None = None
    other_tool_schema: SchemaPointer | None = None
    findings: tuple[Finding, ...] = ()


def read_headers(parsed: ParsedFile) -> list[Header]:
    """Return one header for each document of the file."""
    headers: list[Header] = []
    modeline: Settings | None = None
    text = parsed.text
    for document, schema in zip(parsed.documents, other_tool_schemas(parsed), strict=True):
        findings: list[Finding] = []
        for match in _MODELINE.finditer(text.content, document.start, document.body_start):
            modeline = _read_modeline(text, match, findings)
        headers.append(Header(modeline, schema, tuple(findings)))
    return headers


def end_of_modeline(parsed: ParsedFile) -> int | None:
    """Return the offset at which to add a part to the first document's modeline, if it has one."""
    content, document = parsed.text.content, parsed.documents[0]
    for match in reversed([*_MODELINE.finditer(content, document.start, document.body_start)]):
        return match.start("parts") + len(_TRAILING_COMMENT.split(match["parts"])[0].rstrip())
    return None


def _read_modeline(text: SourceText, match: re.Match[str], findings: list[Finding]) -> Settings:
    settings = Settings()
    for name, value in _parts(text, *match.span("parts")):
        if name.written not in MODELINE_SETTINGS:
            meant = near_miss(name.written, MODELINE_SETTINGS)
            help = f"did you mean {quote(meant)}?" if meant else f"use {join(MODELINE_SETTINGS)}"
            message = f"Unknown modeline setting {quote(name.written)}"
            findings.append(
                Finding(Code.PROJECT, message, name, help=help, fix=_typo_fix(name, meant))
            )
        elif value is None or not value.written:
            help = f"write {name.written}=…, with no space"
            findings.append(Finding(Code.PROJECT, f"{name.written} needs a value", name, help=help))
        elif name.written == "schema":
            settings = replace(settings, schema=pointer_to(value.written, value))
        elif value.written in CHOICES[name.written]:
            settings = replace(settings, **{name.written: value.written})  # type: ignore[arg-type]
        else:
            message, help = describe_bad_choice(name.written, value.written)
            fix = _typo_fix(value, near_miss(value.written, CHOICES[name.written]))
            findings.append(Finding(Code.PROJECT, message, value, help=help, fix=fix))
    # Report only the first mistake.
    del findings[1:]
    return settings


def _typo_fix(span: Span, meant: str | None) -> Fix | None:
    return Fix(f"Change to {meant}", span, meant) if meant else None


def _parts(text: SourceText, start: int, end: int) -> Iterator[tuple[Span, Span | None]]:
    """Yield the name and the value of each `name=value` part. The value is None with no `=`."""
    comment = _TRAILING_COMMENT.search(text.content, start, end)
    for part in _PART.finditer(text.content, start, comment.start() if comment else end):
        group = next(
            (name for name in ("double", "single", "bare") if part[name] is not None), None
        )
        yield span_in(text, *part.span("name")), span_in(text, *part.span(group)) if group else None
