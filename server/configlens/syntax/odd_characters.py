"""Finds characters that cannot be seen, and quotes that only look like quotes."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

from configlens.core import limits
from configlens.core.findings import Code, Finding, Fix, Severity
from configlens.core.spans import Span, span_in
from configlens.syntax.cursor import cursor_at
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Scalar, Style

_SPACES = r"\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000"
_WITHOUT_WIDTH = r"\u00ad\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069\ufeff"
INVISIBLE = re.compile(f"[{_SPACES}{_WITHOUT_WIDTH}]+")
TYPOGRAPHIC = re.compile(
    r"[\u201c-\u201f][^\u201c-\u201f\r\n]*+[\u201c\u201d]"
    r"|[\u2018-\u201b][^\u2018-\u201b\r\n]*+[\u2018\u2019]"
)
_SPACE = re.compile(f"[{_SPACES}]")
# No script needs these beside a name, unlike the joiners and the marks of direction.
_NEVER_MEANT = re.compile(r"[\u00a0\u200b\u2060\ufeff]")
# A space after one of these would have made an item or a key of it.
_INDICATOR = re.compile(r"-|[\w.-]+:")
# Text in another script, or German's low quotes around a phrase, is quoted as its language does it.
_OWN_QUOTES = re.compile(r"[\u0370-\u1fff\u2e80-\ud7ff]|^[\u201a\u201e].*[^!-~].*.$")
_MOST_LOOKED_AT = 20 * limits.FINDINGS_IN_FILE


def odd_characters(parsed: ParsedFile) -> Iterator[Finding]:
    """Report those that change a name or a value. Comments and quoted values may hold any."""
    text = parsed.text
    if text.content.isascii():
        return
    # An editor may pass a byte order mark on, where reading the file would have removed it.
    start = int(text.encoding == "utf-8" and text.content.startswith("\ufeff"))
    for run in islice(INVISIBLE.finditer(text.content, start), _MOST_LOOKED_AT):
        if _is_a_mistake(parsed, *run.span()):
            yield invisible_finding(span_in(text, *run.span()))
    for quoted in islice(TYPOGRAPHIC.finditer(text.content), _MOST_LOOKED_AT):
        cursor = cursor_at(parsed, quoted.start())
        span = cursor.span if cursor else None
        is_whole = isinstance(span, Scalar) and (span.start, span.end) == quoted.span()
        if is_whole and not _OWN_QUOTES.search(quoted.group()):
            yield typographic_finding(span_in(text, *quoted.span()))


def invisible_finding(run: Span) -> Finding:
    first, spaces = run.written[0], " " * len(_SPACE.findall(run.written))
    name = "byte order mark" if first == "\ufeff" else unicodedata.name(first, "").lower()
    if run.text.content[run.end : run.end + 1] in ("", "\r", "\n", ":", "="):
        spaces = ""
    return Finding(
        Code.HIDDEN_CHARACTER,
        f"There is an invisible character here, U+{ord(first):04X} ({name})",
        run,
        Severity.WARNING,
        help="type an ordinary space in its place" if spaces else "remove it",
        fix=Fix("Use ordinary spaces" if spaces else "Remove the character", run, spaces),
    )


def typographic_finding(quoted: Span) -> Finding:
    inner = quoted.written[1:-1]
    fix = None if set(inner) & set('"\\') else Fix("Use straight quotes", quoted, f'"{inner}"')
    message = "These are typographic quotes, which do not quote a value"
    help = "replace them with straight quotes, or put those around them"
    return Finding(Code.HIDDEN_CHARACTER, message, quoted, Severity.WARNING, help=help, fix=fix)


def _is_a_mistake(parsed: ParsedFile, start: int, end: int) -> bool:
    text, cursor = parsed.text, cursor_at(parsed, start)
    line_start = start - text.position(start)[1]
    is_indentation = start - line_start < 200 and not text.content[line_start:start].strip()
    scalar = cursor.span if cursor else None
    if not (cursor and isinstance(scalar, Scalar) and scalar.start <= start < scalar.end):
        is_before_a_name = text.content[end : end + 1] not in ("", "#", "\r", "\n")
        return parsed.format.is_env_file and is_indentation and is_before_a_name
    is_key, is_plain = scalar is not cursor.node, scalar.style is Style.PLAIN
    if not (is_key or is_plain) or scalar.high - scalar.low > 2_000:
        return False
    quote = int(scalar.written[:1] in "'\"")
    is_at_edge = start == scalar.start + quote or end == scalar.end - quote
    if not INVISIBLE.sub("", scalar.written).isascii():
        return is_key and is_at_edge and _NEVER_MEANT.match(text.content, start) is not None
    if is_at_edge or is_indentation or not _SPACE.match(text.content, start):
        return True
    return is_plain and _INDICATOR.fullmatch(text.content, scalar.start, start) is not None
