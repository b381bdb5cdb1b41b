"""Recognises a PEM key that was pasted into an env file without quotes.

Each of its later lines would be read as a variable's name, and names are shown in findings and
completion. So the parsers of env files skip those lines, and report the key once.
"""

import re
from dataclasses import dataclass

from configlens.core.findings import Code, Finding
from configlens.core.spans import Fragment, Span

_FIRST_LINE = re.compile(r"""["']?-----BEGIN [A-Z0-9 ]{1,60}-----(?=[ \t]*+[\r\n])""")
# An encrypted key has headers, and a key that was cut short has no last line.
_LATER_LINES = re.compile(
    r"""(?x)
    (?: \s++ (?: [A-Za-z0-9+/=]++ | (?:Proc-Type|DEK-Info|Version|Comment): [^\r\n]*+ )
        [ \t]*+ (?=[\r\n]) )*+
    \s++ -----END [ ] [A-Z0-9 ]{1,60} ----- [^\r\n]*+
    | (?: \s++ [A-Za-z0-9+/]{16,}+ ={0,2}+ [ \t]*+ (?![^\r\n]) )++
    """
)


@dataclass(frozen=True, slots=True)
class PastedKey:
    """The finding, which lies on the key's first line, and the offset at which the key ends."""

    finding: Finding
    end: int


def pasted_key_at(fragment: Fragment, start: int) -> PastedKey | None:
    """Return the key that starts at this offset, if it spans lines and no quote closes it."""
    first = _FIRST_LINE.match(fragment.content, start)
    rest = _LATER_LINES.match(fragment.content, first.end()) if first else None
    if not (first and rest) or fragment.content[start] in set(rest.group()) & {"'", '"'}:
        return None
    span = Span(fragment, start, first.end())
    help = "put the whole key in double quotes, starting right after the = of its variable"
    finding = Finding(Code.SYNTAX, "A value of several lines needs quotes", span, help=help)
    return PastedKey(finding, rest.end())
