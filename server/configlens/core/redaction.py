"""Finds the passwords in URLs and connection strings, in a value or in its line as written."""

import re
from functools import lru_cache

REDACTED = "[REDACTED]"

_NAMES = [f"{name}{gap}=" for name in ("password", "passwd", "pwd") for gap in ("", " ")]
_SETTING = r"""
    (?=[Pp]) (?: (?<!\w) | (?<=\\[nt]|-D) )
    # PWD=/srv is the working folder.
    (?i: password | passwd | pwd (?!=[/$~]) )
    # With spaces it may be SQL, or have no value.
    (?: =(?![ ]) | (?:[ ]=[ ]?|=[ ]) (?! [?:$%@\#] | \w++=[^=\s;] ) )
    (?! \\?["']{0,2} (?:\$\{|\{\{) | (?i:true|false)(?![^\s,;&"']) )
"""
# Each alternative has one group, the password. Each look ahead is short, or ends at the next
# setting, so that the time is linear.
_PASSWORD = re.compile(
    rf"""
    # To the last @ of the authority, as URL parsers read it.
      ://[^\s/:]*+: ([^\s/]+) @
    # With a / that nobody escaped, unless what follows the colon may be a port.
    | ://[\w.%+-]*+: (?!\d*[/?\#]|[${{]) ([^\s@]{{1,200}}+) @
    # After a semicolon, it reaches to the next one.
    | (?:(?<=;)|(?<=;[ ])) {_SETTING} (?![{{"'\\]) ([^;"'\r\n]++)
    | {_SETTING} (?:
        # In quotes that the file's own quoting has escaped, then in quotes, then in ODBC's braces.
          \\" ((?:(?!\\")[^\r\n])++) | '' ([^'\s][^'\r\n]*+) ''
        | ' ((?:[^'\\\r\n]|\\.|'')++) (?![^']) | " ((?:[^"\\\r\n]|\\.|"")++) (?![^"])
        | \{{ ((?:[^}}\r\n]|\}}\}}){{1,200}}+) \}} (?![^;"'\s])
        # Before a semicolon and another setting, it may hold spaces.
        | ([^;="'\r\n]++) (?=;[ ]?[\w ]{{1,30}}=)
        | ((?: (?![,;&](?:[\w.-]{{1,30}}=|[\s"']|$)) [^\s"'] )++)
    )
    # As Go's MySQL driver writes it.
    | (?<![^\s="']) [\w.-]++: (?=[^\s@]{{0,200}}+@) (\S{{1,200}}?) @(?:tcp|unix)\(
    """,
    re.VERBOSE,
)


def may_hold_password(text: str) -> bool:
    """Many times as quick as looking for one."""
    if "@" in text and ("://" in text or "@tcp(" in text or "@unix(" in text):
        return True
    return "=" in text and any(map(text.lower().__contains__, _NAMES))


def url_passwords(text: str) -> tuple[tuple[int, int], ...]:
    return _search(text)[0] if "@" in text or "=" in text else ()


def mask_url_passwords(text: str) -> str:
    return _search(text)[1] if "@" in text or "=" in text else text


# Aliases and references bring the same text again and again.
@lru_cache(maxsize=32)
def _search(text: str) -> tuple[tuple[tuple[int, int], ...], str]:
    matches = _PASSWORD.finditer(text) if may_hold_password(text) else ()
    ranges = tuple(match.span(match.lastindex or 0) for match in matches)
    pieces, position = [], 0
    for start, end in ranges:
        pieces += [text[position:start], REDACTED]
        position = end
    return ranges, "".join([*pieces, text[position:]])
