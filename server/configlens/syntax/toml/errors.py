"""Turns tomli's error about one statement into a finding that says what to write."""

import json
import re

import tomli

from configlens.core.findings import Code, Finding, Fix
from configlens.core.messages import escape_controls
from configlens.core.spans import Fragment, Span

_UNCLOSED_QUOTE = (
    "Illegal character '\\n'",
    "Found invalid character '\\n'",
    "Unterminated string",
    "Expected \"'",
)
_HELP = {
    "Invalid value": 'put text in quotes, as in "a.yaml", and write true or false in lower case',
    "Expected '='": 'write each setting as name = "value"',
    "Unescaped '\\'": "write \\\\ for a backslash, or put the text in single quotes",
    "Invalid hex value": "write \\\\ for a backslash, or put the text in single quotes",
}
# These messages go on to quote a key, which may be a pasted secret.
_ABOUT_A_KEY = ("Cannot ", "Duplicate inline table key")
_BARE_PLACEHOLDER = re.compile(r"\$\{.*\}(?=\s*(?:#|$))")
_OPENING = re.compile(r"=[ \t]*([\[{])")


def describe_error(fragment: Fragment, error: ValueError) -> Finding:
    lines = fragment.content.rstrip("\r\n").split("\n")
    if not isinstance(error, tomli.TOMLDecodeError):
        return _finding("This number is too long", Span(fragment, 0, len(lines[0].rstrip("\r"))))
    reason, number = error.msg, min(error.lineno, len(lines)) - 1
    is_at_end = not error.doc[error.pos :].strip()
    if reason.startswith(_UNCLOSED_QUOTE):
        reason, number = "This quote is never closed", 0 if is_at_end else number
    elif is_at_end and (opening := _OPENING.search(lines[0])):
        closer = "]" if opening[1] == "[" else "}"
        span = Span(fragment, *opening.span(1))
        return _finding(f'This "{opening[1]}" is never closed', span, f'add "{closer}"')
    elif reason.startswith(_ABOUT_A_KEY):
        reason = "This inline table sets a key twice"
    start, line = sum(len(above) + 1 for above in lines[:number]), lines[number].rstrip("\r")
    column = error.colno - 1 if error.lineno == number + 1 and error.colno <= len(line) else 0
    span = Span(fragment, start + column, start + len(line))
    help = next((help for begin, help in _HELP.items() if reason.startswith(begin)), None)
    if placeholder := _BARE_PLACEHOLDER.match(span.written):
        at = Span(fragment, span.low, span.low + placeholder.end())
        fix = Fix("Put it in quotes", at, json.dumps(placeholder[0], ensure_ascii=False))
        return _finding("A placeholder must be inside a string", at, "put it in quotes", fix)
    return _finding(escape_controls(reason), span, help)


def _finding(reason: str, span: Span, help: str | None = None, fix: Fix | None = None) -> Finding:
    return Finding(Code.SYNTAX, f"This is not valid TOML. {reason}", span, help=help, fix=fix)
