"""Reads and applies `# configlens: ignore[code]` comments.

A comment suppresses findings on its own line. Alone on a line, it applies to the next line that is
not a comment.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from configlens.core.directives import DIRECTIVE
from configlens.core.findings import Code, Finding, Fix, Severity
from configlens.core.messages import near_miss, quote
from configlens.core.spans import Span, span_in
from configlens.syntax.cursor import cursor_at
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Scalar

IGNORE = re.compile(rf"(?<!\S)(?:#|//){DIRECTIVE}[^\S\r\n]*ignore\b(?:\[(?P<codes>[^\]\r\n]*)\])?")

_CODE = re.compile(r"[^\s,]+")
_COMMENT_LINE = re.compile(r"[\s\ufeff]*(?:#|//)")


@dataclass(slots=True)
class Suppressions:
    """The finding codes that `ignore` comments suppress, by file and line number."""

    codes: defaultdict[tuple[str, int], set[str]] = field(default_factory=lambda: defaultdict(set))
    # The mistakes in the comments themselves.
    findings: list[Finding] = field(default_factory=list)

    def apply(self, findings: Iterable[Finding]) -> list[Finding]:
        """Drop the suppressed findings, and the suppressed secondary locations of the others."""
        if not self.codes:
            return list(findings)
        return [
            replace(
                finding,
                secondary_spans=tuple(
                    span for span in finding.secondary_spans if not self._covers(finding.code, span)
                ),
            )
            for finding in findings
            if not self._covers(finding.code, finding.span)
        ]

    def _covers(self, code: Code, span: Span) -> bool:
        return code in self.codes.get((span.file, span.line), ())


def read_suppressions(files: Iterable[ParsedFile]) -> Suppressions:
    suppressions = Suppressions()
    for parsed in files:
        if "ignore" in parsed.text.content:
            for match in IGNORE.finditer(parsed.text.content):
                _read_comment(parsed, match, suppressions)
    return suppressions


def _read_comment(parsed: ParsedFile, match: re.Match[str], suppressions: Suppressions) -> None:
    text = parsed.text
    cursor = cursor_at(parsed, match.start() + 1)
    if cursor and isinstance(cursor.span, Scalar):
        return
    if not (match["codes"] or "").strip():
        message, help = "This ignores nothing", "name a code, as in ignore[env-unset]"
        span = span_in(text, *match.span())
        suppressions.findings.append(
            Finding(Code.PROJECT, message, span, Severity.WARNING, help=help)
        )
        return
    number = text.position(match.start())[0]
    while number + 1 < len(text.line_starts) and _COMMENT_LINE.match(text.line(number)):
        number += 1
    for code in _CODE.finditer(text.content, *match.span("codes")):
        suppressions.codes[text.file, number + 1].add(code.group())
        if code.group() not in tuple(Code):
            suppressions.findings.append(_unknown_code(span_in(text, *code.span())))


def _unknown_code(span: Span) -> Finding:
    message = f"There is no finding code {quote(span.written)}"
    finding = Finding(Code.PROJECT, message, span, Severity.WARNING)
    if meant := near_miss(span.written, Code):
        fix = Fix(f"Change to {meant}", span, meant)
        return replace(finding, help=f"did you mean {quote(meant)}?", fix=fix)
    return finding
