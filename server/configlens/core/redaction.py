"""Finds and masks the secrets inside a text, such as the password in a URL.

The text may be a value, a message or a line of a file. `secret_evidence.py` lists the shapes and
places that are searched for. Every pattern either consumes what it scans or looks ahead a bounded
distance, so the time is in proportion to the text.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from configlens.core import secret_evidence as evidence
from configlens.core.secret_evidence import Evidence, evidence_of, is_secret_setting

REDACTED = "[REDACTED]"

# The offsets at which a secret starts and ends.
Range = tuple[int, int]

# Patterns are compiled on first use, because most runs need few of them.
_compiled = cache(re.compile)

# Looking for known secrets in a text may compare this many characters. Past it, all is masked.
LONGEST_COMPARISON = 10_000_000
# Shorter texts hold neither a token nor a name with a value.
_SHORTEST = 5
# A text without any of these has no secret's place in it.
_PLACE_MARKS = re.compile(r"[=: >@]")

# What follows a URL's scheme, up to a space, the next URL or the end of a quoted string.
_URL = r"""(?x) :// (?P<rest> (?: (?! [,;|] \w++ :// | ["'] [,\]}] | :// ) \S )*+ )"""
_SCHEME_AT_END = r"[A-Za-z][A-Za-z0-9]*\Z"
_AT_SIGN_IN_QUERY = r"[?&][\w.-]{1,40}=[^&@]{0,200}@"
_HOST_AND_PATH = r"@(?:(?:[\w-]++\.)++[a-z]{2,}+|localhost|[\d.]++|[\w-]++(?=:\d))(?::\d++)?/"
_PASSWORD_WITH_SPACES = r"[^\s@:/]*+(?: [^\s@:/]++){1,5}@(?=[\w\[])"
_USER_NAME = r"[a-z.]{1,12}"

_NAME = r"(?<![\w.-]) (?: (?<=\\) [nt] )? (?P<name> [\w.-]{2,100}+ )"
_NAME_AND_SEPARATOR = rf"""(?x) {_NAME} (?:
      (?P<equals> =(?![ ]) )
    # With spaces around it, the sign may be SQL's, or the setting may have no value.
    | (?P<spaced_equals> (?: [ ]=[ ]? | =[ ] ) (?! [?:$%@\#] | \w++=[^=\s;] ) )
    | (?P<json> \\?["'] [ ]? : \s{{0,20}}+ )
    | (?P<colon> :[ ]++ )
    | (?P<argument> [ ]++ | \\?["'] , \s{{0,20}}+ )
    | (?P<tag> > )
)"""
_QUOTED_VALUE = r"""
    # Quotes that the file's own quoting has escaped come first.
      \\" ( (?: (?!\\") [^\r\n] )++ ) | '' ( [^'\s] [^'\r\n]*+ ) ''
    | ' ( (?: [^'\\\r\n] | \\. | '' )++ ) (?![^']) | " ( (?: [^"\\\r\n] | \\. | "" )++ ) (?![^"])
"""
_FIRST_WORDS = "|".join(sorted(evidence.SETTING_FIRST_WORDS))
_NEXT_SETTING = rf"(?: [\w.-]{{1,30}}= | (?i: {_FIRST_WORDS} ) [ ] [\w ]{{1,30}} = )"
_END_OF_SETTING = rf"""; [ ]? (?: {_NEXT_SETTING} | ["'] | $ )"""
_SETTING_VALUE = rf"""(?x) {_QUOTED_VALUE}
    # ODBC quotes with braces.
    | \{{ ( (?: [^}}\r\n] | \}}\}} ){{1,200}}+ ) \}} (?![^;"'\s])
    # In a connection string, a value may hold spaces.
    | ( [^;="'\r\n]{{1,200}}+ ) (?= ; [ ]? {_NEXT_SETTING} )
    | ( (?: (?! [,;&] (?: {_NEXT_SETTING} | [\s"'] | $ ) ) (?: [^\s"'] | ["'] (?=\w) ) )++ )
"""
_VALUE_AFTER_SEMICOLON = rf"""(?x) (?![{{"'\\]) ( (?: (?! {_END_OF_SETTING} ) [^"'\r\n] )++ )"""
_VALUES = {
    "equals": _SETTING_VALUE,
    "spaced_equals": _SETTING_VALUE,
    "json": rf"""(?x) {_QUOTED_VALUE} | ( \d++ ) | \[ ( \s*+ \\?" [^\]]{{1,2000}}+ ) \]""",
    # Only a single word counts after a colon, because prose has colons too.
    "colon": rf"""(?x) (?: {_QUOTED_VALUE} | ( [^\s"'\[{{|>&*!\#] [^\s"']*+ ) (?! [ ]++ \w ) )""",
    "argument": rf"""(?x) {_QUOTED_VALUE} | (?! [-<>|&\\] ) ( [^\s"']++ )""",
    "tag": r"([^<>\r\n]++)</",
}
_NAME_AND_VALUE_PAIR = rf"""(?x)
    (?i: name | key ) \\?["']? [ ]? [:=] [ ]? \\?["']? (?P<name> [\w.-]{{2,100}}+ ) \\?["']?
    [,\s]{{1,20}}+ \\?["']? (?i: value ) \\?["']? [ ]? [:=] [ ]?
    (?: {_QUOTED_VALUE} | ( [^\s"',}}]++ ) )
"""
# A placeholder in a secret's place is not the secret. A password can start with `$` too, so
# `$ECRET9` and `$(x9` do not count.
_PLACEHOLDER = r"""(?x) ["']? (?:
      \$++\{ | \{\{ | \[REDACTED\]\Z
    | \$++\( (?: [a-z]++\Z | [^)]*+\) )
    | \$++ [A-Z]*+ (?: _ [A-Z0-9_]*+ )? (?<!\$) ["']? \Z
)"""
_PASSWORD_NAME = r"(?i:password|passwd|pwd)\Z"


def secret_ranges(text: str, only_passwords: bool = False) -> tuple[Range, ...]:
    """Return the parts of a text that are secret by their shape or place, in order and apart.

    `only_passwords` is for a value that the user calls plain. It leaves out every guess but the
    password of a URL or a connection string.
    """
    return _search(text, only_passwords) if len(text) >= _SHORTEST else ()


def mask_secrets(text: str, only_passwords: bool = False) -> str:
    """Replace each secret in the text with `[REDACTED]`."""
    pieces, position = [], 0
    for start, end in secret_ranges(text, only_passwords):
        pieces += [text[position:start], REDACTED]
        position = end
    return "".join([*pieces, text[position:]]) if pieces else text


def uncovers_secret(pieces: Iterable[str], joined: str) -> bool:
    """Return whether a piece has a secret that its new surroundings keep from being found."""
    secrets = {piece[start:end] for piece in pieces for start, end in secret_ranges(piece)}
    if len(secrets) * len(joined) > LONGEST_COMPARISON:
        return True
    shown = mask_secrets(joined) if secrets else ""
    return any(secret in shown for secret in secrets)


def is_whole_secret(text: str) -> bool:
    """Return whether the text is nothing but a token, or holds a private key."""
    if "PRIVATE KEY" in text and _compiled(evidence.PRIVATE_KEY_START).search(text):
        return True
    return len(text) >= 10 and _token_pattern().fullmatch(text.strip()) is not None


def may_hold_secret_place(text: str) -> bool:
    """Rule out most texts much more quickly than a search would."""
    return _PLACE_MARKS.search(text) is not None


def merge_ranges(ranges: Iterable[Range]) -> list[Range]:
    """Sort the ranges, drop the empty ones, and join those that touch."""
    merged: list[Range] = []
    for start, end in sorted(ranges):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        elif start < end:
            merged.append((start, end))
    return merged


# Aliases and references bring the same text again and again.
@lru_cache(maxsize=32)
def _search(text: str, only_passwords: bool) -> tuple[Range, ...]:
    found: list[Range] = []
    if may_hold_secret_place(text):
        found += _url_credentials(text, only_passwords) if "@" in text else ()
        placed = [*_named_values(text, only_passwords), *_listed_places(text, only_passwords)]
        found += (
            (start, end)
            for start, end in placed
            if not _compiled(_PLACEHOLDER).match(text, start, end)
        )
    if not only_passwords and len(text) >= 10:
        found += (match.span() for match in _token_pattern().finditer(text))
    return tuple(merge_ranges(found))


@cache
def _token_pattern() -> re.Pattern[str]:
    tokens = "|".join(evidence.TOKEN_SHAPES.values())
    key = rf"{evidence.PRIVATE_KEY_START}(?s:.*?)(?:{evidence.PRIVATE_KEY_END}|\Z)"
    return re.compile(rf"(?<![\w-])(?=\S{{10}})(?:{tokens}|{key})", re.ASCII)


def _listed_places(text: str, only_passwords: bool) -> Iterator[Range]:
    lowered = text.lower()
    for marker, pattern in evidence.SECRET_PLACES:
        if marker in lowered and (not only_passwords or marker in ("@tcp(", "@unix(")):
            yield from (match.span(1) for match in _compiled(pattern).finditer(text))
    if "value" in lowered and not only_passwords:
        for pair in _compiled(_NAME_AND_VALUE_PAIR).finditer(text):
            if pair.lastindex and is_secret_setting(pair["name"], pair[pair.lastindex]):
                yield pair.span(pair.lastindex)


def _named_values(text: str, only_passwords: bool) -> Iterator[Range]:
    """Yield each value whose name is a secret's: in `name=value`, JSON, a header, a flag or XML."""
    position = 0
    for head in _compiled(_NAME_AND_SEPARATOR).finditer(text):
        name, notation = head["name"], head.lastgroup or ""
        if name == "PWD" and not text.startswith(("/", "$", "~"), head.end()):
            name = "password"
        if evidence_of(name) is Evidence.NONE or head.start() < position:
            continue
        if only_passwords and not (notation == "equals" and re.search(_PASSWORD_NAME, name)):
            continue
        value = _value_after(head, notation)
        if value and value.lastindex:
            position = value.end()
            if is_secret_setting(name, value[value.lastindex]):
                yield value.span(value.lastindex)


def _value_after(head: re.Match[str], notation: str) -> re.Match[str] | None:
    text, name = head.string, head["name"]
    if notation == "argument" and not is_secret_flag(name):
        return None
    if notation == "colon" and not evidence.ends_in_secret_word(name):
        return None
    follows_semicolon = text.endswith((";", "; "), 0, head.start()) and "equals" in notation
    value = _compiled(_VALUE_AFTER_SEMICOLON).match(text, head.end()) if follows_semicolon else None
    return value or _compiled(_VALUES[notation]).match(text, head.end())


def is_secret_flag(argument: str) -> bool:
    """Return whether the next argument on a command line is a secret, as after `--password`."""
    return (
        argument.startswith("-")
        and not argument.startswith(("--no-", "--ask-", "--use-", "--with-", "--skip-"))
        and "=" not in argument
        and evidence_of(argument) >= Evidence.POSSIBLE
    )


def _url_credentials(text: str, only_passwords: bool) -> Iterator[Range]:
    for url in _compiled(_URL).finditer(text):
        rest, start = url["rest"], url.start("rest")
        named = _compiled(_SCHEME_AT_END).search(text, max(0, url.start() - 20), url.start())
        scheme = named.group().lower() if named else ""
        user = re.split(r"[:/?#]", rest, maxsplit=1)[0]
        password = None
        if rest.startswith(":", len(user)):
            password = _password(text, start + len(user) + 1, url.end(), scheme)
        if password:
            yield password
        elif "@" in user:
            user = user.rpartition("@")[0]
        else:
            continue
        has_password = password and text[slice(*password)] not in ("", "x-oauth-basic")
        if only_passwords or "@" in user or _compiled(_PLACEHOLDER).match(user):
            continue
        if evidence.looks_random(user) or (not has_password and _is_token(user, scheme, rest)):
            yield start, start + len(user)


def _password(text: str, start: int, end: int, scheme: str) -> Range | None:
    """Find the password that starts after a URL's first colon, unless a port stands there.

    People leave `/`, `#` and `@` unescaped in passwords, so it may reach past the first slash.
    """
    rest = text[start:end]
    port = _compiled(r"(\d{0,5})(?:[/?#,]|\Z)|\$?\{").match(rest)
    if "@" not in rest:
        spaced = None if port else _compiled(_PASSWORD_WITH_SPACES).match(text, start, start + 200)
        return (start, spaced.end() - 1) if spaced and scheme not in evidence.WEB_SCHEMES else None
    authority = rest.partition("/")[0]
    if "@" not in authority and (text[start - 2] == "]" or "]:" in authority or rest[0] in "${"):
        return None
    limit = len(rest)
    if scheme in evidence.WEB_SCHEMES:
        is_port = port and port[1] and 80 <= int(port[1]) <= 65_535
        # In a file's URL, the colon may follow a drive letter.
        if "@" not in authority and (is_port or (port and scheme == "file")):
            return None
        host = _compiled(_HOST_AND_PATH).search(rest, 0, 500)
        limit = host.end() if host else limit
    query = _compiled(_AT_SIGN_IN_QUERY).search(rest, 0, limit)
    if query and (port or "@" in rest[: query.start()]):
        limit = query.start()
    at_sign = rest.rfind("@", 0, limit)
    return (start, start + at_sign) if at_sign >= 0 else None


def _is_token(user: str, scheme: str, rest: str) -> bool:
    """Return whether a URL's user, which has no password, is itself the credential."""
    is_sentry_key = "sentry" in rest or rest.rpartition("/")[2].isdigit()
    is_name = _compiled(_USER_NAME).fullmatch(user) and not is_sentry_key
    return scheme in evidence.TOKEN_SCHEMES and not is_name
