"""Prints findings as JSON, for `check --format json`."""

import json
from collections.abc import Iterable

from configlens.cli.text_report import relative
from configlens.core.findings import Finding
from configlens.core.paths import format_path
from configlens.core.spans import Span


def render(findings: Iterable[Finding]) -> str:
    return json.dumps([_describe(finding) for finding in findings], indent=2)


def bounds(span: Span) -> dict[str, int]:
    """Return a span's lines and columns, counted in characters from 1. The end is exclusive."""
    line, column = span.text.position(span.start)
    end_line, end_column = span.text.position(span.end)
    return {
        "line": line + 1,
        "column": column + 1,
        "end_line": end_line + 1,
        "end_column": end_column + 1,
    }


def _describe(finding: Finding) -> dict[str, object]:
    return {
        **_place(finding.span),
        "severity": finding.severity,
        "code": finding.code,
        "path": format_path(finding.path or ()),
        "message": finding.headline,
        "help": finding.help,
        "expected": finding.expected,
        "got": finding.got,
        "resolved_from": finding.resolved_from,
        "schema": finding.schema,
        "environments": finding.environments,
        "related": [
            {**_place(related.span), "message": related.message} for related in finding.related
        ],
    }


def _place(span: Span) -> dict[str, object]:
    return {"file": relative(span.file), **bounds(span)}
