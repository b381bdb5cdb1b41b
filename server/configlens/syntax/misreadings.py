"""Warns about text that parses, but does not mean what it seems to."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from configlens.core import limits
from configlens.core.findings import Code, Finding, Severity
from configlens.core.spans import Span, span_in
from configlens.syntax import formats
from configlens.syntax.odd_characters import odd_characters
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.pasted_text import foreign_line, line_at
from configlens.syntax.tree import Mapping, Scalar, Style

_ODD_NAME = re.compile(r"[$\"'`]|.*\0")
_EXPANSION = re.compile(r"\$\{\w+(?::-[^}]{0,500})?\}")


def misreadings(parsed: ParsedFile) -> list[Finding]:
    """Return at most one warning for each line that has no syntax error."""
    if misreadings not in parsed.memo:
        parsed.memo[misreadings] = _one_for_each_line(parsed)
    found: list[Finding] = parsed.memo[misreadings]
    return found


def _one_for_each_line(parsed: ParsedFile) -> list[Finding]:
    by_line: dict[int, Finding] = {}
    for finding in islice(_all_in(parsed), limits.FINDINGS_IN_FILE):
        by_line.setdefault(finding.span.line, finding)
    for error in parsed.findings:
        by_line.pop(error.span.line, None)
    return list(by_line.values())


def _all_in(parsed: ParsedFile) -> Iterator[Finding]:
    yield from odd_characters(parsed)
    root, content = parsed.documents[0].root, parsed.text.content
    is_by_python_dotenv = parsed.format is formats.DOTENV
    if parsed.format.is_env_file and not is_by_python_dotenv and "\n" not in content:
        yield from _lone_carriage_return(parsed)
    for pair in root.pairs if parsed.format.is_env_file and isinstance(root, Mapping) else ():
        if not pair.name.isidentifier() and _ODD_NAME.match(pair.key.written):
            if found := foreign_line(line_at(parsed.text, pair.key.start), is_env_file=True):
                yield replace(found, severity=Severity.WARNING)
            if "\0" in pair.name:
                return
        elif is_by_python_dotenv and isinstance(pair.value, Scalar):
            yield from _unlike_a_shell(pair.value)


def _lone_carriage_return(parsed: ParsedFile) -> Iterator[Finding]:
    if (end := parsed.text.content.rstrip().find("\r")) >= 0:
        message = "These lines end in CR alone, so they are read as one line"
        at, help = span_in(parsed.text, end, end), "save the file with LF or CRLF line endings"
        yield Finding(Code.SYNTAX, message, at, Severity.WARNING, help=help)


def _unlike_a_shell(value: Scalar) -> Iterator[Finding]:
    """Report the first expansion that python-dotenv reads differently from a shell and Compose."""
    for found in _EXPANSION.finditer(value.written) if "${" in str(value.value) else ():
        if value.style is Style.DOTENV_SINGLE_QUOTED:
            message = "python-dotenv expands this even in single quotes, where a shell does not"
            help = "use double quotes if it should be expanded"
        elif "${" in found.group()[2:]:
            message = (
                "python-dotenv ends this at the first }, where a shell would nest the defaults"
            )
            help = "put the default in a variable of its own"
        else:
            continue
        at = Span(value.fragment, value.low + found.start(), value.low + found.start() + 2)
        yield Finding(Code.INTERPOLATION_SYNTAX, message, at, Severity.WARNING, help=help)
        return
