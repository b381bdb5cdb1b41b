"""Findings for a person at a terminal: the source line with carets, then the details."""

import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator

import click

from configlens.core import file_names
from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import count, escape_controls
from configlens.core.paths import format_path
from configlens.core.redaction import REDACTED
from configlens.core.spans import Span
from configlens.project.source_redaction import SourceRedactions

_COLOURS = {
    Severity.ERROR: "red",
    Severity.WARNING: "yellow",
    Severity.INFO: "blue",
    Severity.HINT: "cyan",
}
# How much of a long line is shown before the carets, under them and after them.
_BEFORE, _UNDER, _AFTER = 60, 100, 40


def render(finding: Finding, redactions: SourceRedactions) -> str:
    colour = _COLOURS[finding.severity]
    label = click.style(f"{finding.severity}[{finding.code}]", fg=colour, bold=True)
    lines = [f"{_place(finding.span)}: {label}: {click.style(finding.headline, bold=True)}"]
    # When a limit is exceeded nothing is resolved, so the line's secrets could not be redacted.
    if finding.code is not Code.LIMIT and finding.span.text.content:
        lines += _excerpt(finding.span, redactions, colour)
    details = {
        "Path": format_path(finding.path or ()),
        "Expected": finding.expected,
        "Got": finding.got,
        "Resolved from": finding.resolved_from,
        "Schema": finding.schema,
        "Help": finding.help,
    }
    lines += [
        f"  {click.style(name + ':', bold=True)} {text}" for name, text in details.items() if text
    ]
    lines += [
        click.style(f"  {_place(related.span)}: {related.message}", dim=True)
        for related in finding.related
    ]
    # CI runners treat `##[name]` anywhere in a line as a command, so break it up.
    return "\n".join(lines).replace("##[", "# #[") + "\n"


def summarise(findings: Iterable[Finding], files: int) -> str:
    counts = Counter(finding.severity for finding in findings)
    found = ", ".join(
        count(counts[severity], severity.value) for severity in Severity if counts[severity]
    )
    return f"Checked {count(files, 'file')}: {found or 'no findings'}"


def relative(file: str) -> str:
    """Return the path from the working folder, or `file` itself if it is on another drive."""
    return file_names.relative(file).replace(os.sep, "/")


def _place(span: Span) -> str:
    line, column = span.text.position(span.start)
    return f"{escape_controls(relative(span.file))}:{line + 1}:{column + 1}"


def _excerpt(span: Span, redactions: SourceRedactions, colour: str) -> Iterator[str]:
    """Yield the span's first source line, with secrets redacted, and a line of carets below it."""
    number, start = span.text.position(span.start)
    line = span.text.line(number)
    end = min(start + span.end - span.start, len(line))
    pieces: list[str] = list(line.replace("\t", " "))
    for low, high in redactions.in_line(span.text, number):
        pieces[low:high] = [REDACTED, *[""] * (high - low - 1)]
        if low < end and start < high:
            start = min(start, low)
    before, under, after = (
        escape_controls("".join(part)) for part in (pieces[:start], pieces[start:end], pieces[end:])
    )
    if len(before) > _BEFORE:
        before = "…" + before[-_BEFORE:]
    if len(under) > _UNDER:
        under, after = under[:_UNDER] + "…", ""
    if len(after) > _AFTER:
        after = after[:_AFTER] + "…"
    gutter = f"{number + 1:>4}"
    carets = click.style("^" * max(_width(under), 1), fg=colour, bold=True)
    yield f"{gutter} | {before}{under}{after}"
    yield f"{' ' * len(gutter)} | {' ' * _width(before)}{carets}"


def _width(text: str) -> int:
    """Return the number of terminal columns that the text takes up."""
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(bool(unicodedata.combining(character)) for character in text)
