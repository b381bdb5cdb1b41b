"""Tells a misspelt key or variable from another one that happens to have a similar name."""

import re
from collections.abc import Iterable

_SEPARATORS = re.compile(r"[_./-]+")
_DIGITS = re.compile(r"\d")
# In a word this short, one other letter makes another word: API and APP, SSL and SQL.
_SHORT_WORD = 3
# A word this long may have two mistakes.
_LONG_WORD = 8
_CONFUSED_WORDS = {"URL", "URI"}
# Each of these has a secure form that ends in S, and a program may well have a port for both.
_PROTOCOL = re.compile(r"(HTTP|WS|FTP|SMTP|IMAP|POP3|LDAP|AMQP|MQTT|GRPC|REDIS|RTSP|RTMP|SIP)S?")


def meant_by(typed: str, candidates: Iterable[str]) -> str | None:
    """Return the candidate that differs only in case, in separators or by a typo in one word."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    close = process.extract(
        typed, list(candidates), scorer=OSA.distance, processor=str.upper, score_cutoff=2
    )
    return next((name for name, _, _ in close if name != typed and _is_slip(typed, name)), None)


def _is_slip(typed: str, name: str) -> bool:
    from rapidfuzz.distance import OSA

    words, others = _SEPARATORS.split(typed.upper()), _SEPARATORS.split(name.upper())
    if "".join(words) == "".join(others):
        return True
    if len(words) != len(others) or _DIGITS.findall(typed) != _DIGITS.findall(name):
        return False
    differing = [(word, other) for word, other in zip(words, others, strict=True) if word != other]
    if len(differing) != 1:
        return False
    ((word, meant),) = differing
    if _PROTOCOL.fullmatch(word) and _PROTOCOL.fullmatch(meant):
        return False
    if len(meant) <= _SHORT_WORD:
        is_resized = len(meant) == _SHORT_WORD and len(word) != len(meant) and word[:1] == meant[0]
        is_mixed_up = sorted(word) == sorted(meant) or {word, meant} == _CONFUSED_WORDS
        return (is_resized or is_mixed_up) and OSA.distance(word, meant) == 1
    return OSA.distance(word, meant) <= (2 if len(meant) >= _LONG_WORD else 1)
