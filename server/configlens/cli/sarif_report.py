"""Findings as a SARIF 2.1.0 log, for code scanning services."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote

from configlens.cli.json_report import bounds
from configlens.cli.text_report import relative
from configlens.core.findings import Code, Finding, Severity
from configlens.core.paths import format_path
from configlens.core.spans import Span
from configlens.version import VERSION

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_LEVELS = {
    Severity.ERROR: "error",
    Severity.WARNING: "warning",
    Severity.INFO: "note",
    Severity.HINT: "note",
}
_RULES = {
    Code.SYNTAX: "The file does not parse",
    Code.INTERPOLATION_SYNTAX: "A placeholder does not parse",
    Code.DUPLICATE_KEY: "A key is written twice",
    Code.MISSING_KEY: "A required key is missing",
    Code.UNKNOWN_KEY: "The schema does not allow a key",
    Code.WRONG_STRUCTURE: "A value has the wrong shape",
    Code.COERCION_FAILED: "A value cannot become the type that the schema wants",
    Code.CONSTRAINT: "A value breaks a rule of the schema",
    Code.BAD_DEFAULT: "A default would fail where it is used",
    Code.ENV_UNSET: "An environment variable is not set",
    Code.BAD_REFERENCE: "A reference points at nothing",
    Code.CIRCULAR_REFERENCE: "A reference leads back to itself",
    Code.UNKNOWN_RESOLVER: "A placeholder names a resolver that does not exist",
    Code.RESOLVER_FAILED: "A resolver cannot give a value",
    Code.COERCED: "A value is written as another type than the schema wants",
    Code.FORMAT: "A string is not in the format that the schema names",
    Code.SCHEMA: "The schema is invalid or cannot be read",
    Code.PROJECT: "A configlens setting is invalid",
    Code.LIMIT: "The input exceeds a size or complexity limit",
    Code.HIDDEN_CHARACTER: "A name or a value has a character that is not what it seems",
    Code.POSSIBLE_TYPO: "Nothing reads a name that is nearly one that is read",
    Code.ENV_UNDOCUMENTED: "The template lacks a variable that is needed",
}
# SARIF reads single braces as a message's arguments.
_AS_TEXT = str.maketrans({"{": "{{", "}": "}}"})


def render(findings: Iterable[Finding]) -> str:
    listed = list(findings)
    codes = sorted({finding.code for finding in listed})
    rules = [{"id": code, "shortDescription": {"text": _RULES[code]}} for code in codes]
    run = {
        "tool": {"driver": {"name": "configlens", "version": VERSION, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": [_result(finding, codes.index(finding.code)) for finding in listed],
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2)


def _result(finding: Finding, rule_index: int) -> dict[str, object]:
    location = _location(finding.span)
    if finding.path:
        location["logicalLocations"] = [{"fullyQualifiedName": format_path(finding.path)}]
    return {
        "ruleId": finding.code,
        "ruleIndex": rule_index,
        "level": _LEVELS[finding.severity],
        "message": _message(finding.headline + (f"\nHelp: {finding.help}" if finding.help else "")),
        "locations": [location],
        "relatedLocations": [
            {"id": number, **_location(related.span), "message": _message(related.message)}
            for number, related in enumerate(finding.related, 1)
        ],
    }


def _message(text: str) -> dict[str, str]:
    escaped = text.translate(_AS_TEXT)
    # Only text that could be a link is escaped, as some viewers show the backslashes.
    if "](" in text:
        escaped = escaped.replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]")
    return {"text": escaped}


def _location(span: Span) -> dict[str, object]:
    """Return a SARIF location. It has no snippet, because the source line may hold a secret."""
    place = bounds(span)
    region = {
        "startLine": place["line"],
        "startColumn": place["column"],
        "endLine": place["end_line"],
        "endColumn": place["end_column"],
    }
    return {"physicalLocation": {"artifactLocation": {"uri": _uri(span.file)}, "region": region}}


def _uri(file: str) -> str:
    """Return a relative URI, or an absolute one for a file on another Windows drive."""
    path = relative(file)
    return Path(path).as_uri() if os.path.isabs(path) else quote(os.fsencode(path))
