"""Names the cause of a syntax error where text came from a web page, a chat or a shell."""

import re
from dataclasses import replace

from configlens.core.findings import Code, Finding, Fix
from configlens.core.spans import Span, span_in
from configlens.core.text import APPENDED_UTF_16, SourceText
from configlens.syntax.odd_characters import (
    INVISIBLE,
    TYPOGRAPHIC,
    invisible_finding,
    typographic_finding,
)

_FENCE = re.compile(r"[ \t]*(```[\w-]*)[ \t]*")
_ASSIGNMENT = r"(?P<name>[A-Za-z_]\w*)[ \t]*=[ \t]*(?P<value>.*?)"
# Each is a way to write an assignment that belongs elsewhere, with what to say about it.
_FOREIGN_ASSIGNMENTS = [
    (re.compile(rf"[ \t]*(?P<all>{pattern})[ \t]*", re.IGNORECASE), message)
    for pattern, message in (
        (rf"\$env:{_ASSIGNMENT}", "$env: is PowerShell's way to set a variable"),
        (rf"setx?[ \t]+(\"?){_ASSIGNMENT}\2", "set is the Windows way to set a variable"),
        (rf"(?:ENV|ARG)[ \t]+{_ASSIGNMENT}", "This is a Dockerfile's way to set a variable"),
        (rf"-[ \t]+([\"']?){_ASSIGNMENT}\2", "This is an item of a YAML list"),
        (rf"([\"']){_ASSIGNMENT}\2,?", "The quotes are around the name too"),
    )
]
_LONGEST_LINE = 10_000


def with_cause(finding: Finding, *, is_env_file: bool) -> Finding:
    """Return a syntax error that names its cause, if that is pasted text."""
    if finding.code is not Code.SYNTAX or finding.fix:
        return finding
    text, start, end = finding.span.text, finding.span.start, finding.span.end
    line = line_at(text, start)
    if line.end - line.start > _LONGEST_LINE:
        return finding
    found = foreign_line(line, is_env_file=is_env_file)
    for run in () if found else INVISIBLE.finditer(text.content, line.start, line.end):
        is_indentation = not text.content[line.start : run.start()].strip()
        if is_indentation or run.start() == start or (is_env_file and run.start() < end):
            found = invisible_finding(span_in(text, *run.span()))
            break
    for quoted in () if found else TYPOGRAPHIC.finditer(text.content, line.start, line.end):
        if quoted.start() <= start < quoted.end():
            found = typographic_finding(span_in(text, *quoted.span()))
    return replace(found, code=Code.SYNTAX, severity=finding.severity) if found else finding


def line_at(text: SourceText, offset: int) -> Span:
    number, column = text.position(offset)
    return span_in(text, offset - column, offset - column + len(text.line(number)))


def foreign_line(line: Span, *, is_env_file: bool) -> Finding | None:
    """Report a line that belongs to Markdown, to a shell, or to a file in another encoding."""
    text, limits = line.text, (line.start + line.written.startswith("\ufeff"), line.end)
    if fence := _FENCE.fullmatch(text.content, *limits):
        at = span_in(text, *fence.span(1))
        message, help = "This is a Markdown fence, and no part of the file", "remove it"
        return Finding(Code.SYNTAX, message, at, help=help, fix=Fix("Remove the fence", at, ""))
    if line.written.count("\0") > 1:
        at = span_in(text, line.start, line.start)
        return Finding(Code.SYNTAX, APPENDED_UTF_16.reason, at, help=APPENDED_UTF_16.help)
    is_possible = is_env_file and line.end - line.start <= _LONGEST_LINE
    for pattern, message in _FOREIGN_ASSIGNMENTS if is_possible else ():
        if found := pattern.fullmatch(text.content, *limits):
            whole = span_in(text, *found.span("all"))
            fix = Fix("Write it as NAME=value", whole, f"{found['name']}={found['value']}")
            at = span_in(text, whole.start, found.end("name"))
            message += f", so {found['name']} is not set"
            return Finding(Code.SYNTAX, message, at, help="write NAME=value", fix=fix)
    return None
