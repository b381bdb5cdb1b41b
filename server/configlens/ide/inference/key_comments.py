"""Reads the comment that describes a key, to use as its description in an inferred schema."""

import re

from configlens.core.redaction import mask_secrets
from configlens.syntax.tree import Entry, Mapping, Sequence, Style, is_blank
from configlens.syntax.walking import is_bracketed

_COMMENT_LINE = re.compile(r"([ \t\ufeff]*)(?:#+|//)(.*)")
_TRAILING = re.compile(r":?,?[ \t]+(?:[&!]\S+[ \t]+)*(?:#+|//)([^\r\n]*)")
# These comments describe nothing: an instruction to a tool, a commented-out setting, a separator
# line, or a file name.
_NOT_PROSE = re.compile(
    r"(?:- )?(?:export )?[\w$.\"'-]+(?:=|:(?: \S*)?$)|@package|!/|\W*$|\S+\.(?:ya?ml|jsonc?|env)$"
)
_DIRECTIVE = re.compile(r"(?:configlens|yaml-language-server|yamllint|vim?|\$schema)\b")


def description_of(entry: Entry) -> str | None:
    """Return the comment lines just above an entry, or else the comment at the end of its line."""
    text = entry.key.text
    number, column = text.position(entry.key.start)
    line = text.line(number)
    if line[:column].strip(" \t-\ufeff") not in ("", "export"):
        return None
    above: list[str] = []
    while number and (comment := _COMMENT_LINE.fullmatch(text.line(number := number - 1))):
        # A comment that is indented further belongs to the value above, or is a line of its text.
        if len(comment[1]) > column:
            break
        above.insert(0, comment[2])
    lines = _prose(above) or _prose(_trailing_comment(entry))
    return mask_secrets(" ".join(lines)) or None


def _trailing_comment(entry: Entry) -> list[str]:
    value = entry.value
    is_below = isinstance(value, Mapping | Sequence) and not is_bracketed(value)
    is_below |= is_blank(value) or getattr(value, "style", None) is Style.BLOCK
    comment = _TRAILING.match(value.text.content, entry.key.end if is_below else value.end)
    return [comment[1]] if comment and (is_below or value.line == entry.key.line) else []


def _prose(lines: list[str]) -> list[str]:
    stripped = (line.strip() for line in lines)
    return [line for line in stripped if not (_NOT_PROSE.match(line) or _DIRECTIVE.match(line))]
