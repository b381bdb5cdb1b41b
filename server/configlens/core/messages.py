"""The small parts of messages. All text from a user's files passes through here."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import TypeVar

from configlens.core.redaction import mask_url_passwords

T = TypeVar("T")

_WORD_BOUNDARY = re.compile(r"[^A-Za-z0-9]+|(?<=[a-z0-9])(?=[A-Z])")

_LISTED = 10
_CANDIDATES = 2_000


def quote(text: str, width: int | None = 80) -> str:
    """Text in double quotes, on one line, cut to `width`, with a URL's password masked."""
    return escape_controls(json.dumps(shorten(mask_url_passwords(text), width), ensure_ascii=False))


def escape_controls(text: str) -> str:
    """Spell out the characters that a terminal or a renderer would act on."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else json.dumps(each)[1:-1] for each in text).replace(
        "\x7f", "\\u007f"
    )


def shorten(text: str, width: int | None = 80) -> str:
    return text if width is None or len(text) <= width else text[: width - 1] + "…"


def join(items: Sequence[str], conjunction: str = "or") -> str:
    """`a, b or c`, cut to a readable length."""
    if len(items) > _LISTED + 1:
        items = [*items[:_LISTED], f"{len(items) - _LISTED} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def join_shown(items: Sequence[T], show: Callable[[T], str], conjunction: str = "or") -> str:
    """As `join`, without the work of showing the items that are cut."""
    shown = [show(each) for each in items[: _LISTED + 1]]
    return join(shown + [""] * (len(items) - len(shown)), conjunction)


def words_in(name: str) -> list[str]:
    """Of `snake_case`, `camelCase` and the like. A mark at either end gives an empty word."""
    return _WORD_BOUNDARY.split(name)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def near_miss(typed: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `typed` is most likely a slip for, if any is close."""
    if len(typed) > 100:
        return None
    from rapidfuzz import process
    from rapidfuzz.distance import OSA, Indel

    others = [each for each in islice(candidates, _CANDIDATES) if each != typed]
    alike = process.extractOne(
        typed, others, scorer=Indel.normalized_similarity, processor=str.lower, score_cutoff=0.741
    )
    if alike and alike[1] >= 0.9:
        return alike[0]
    # Two neighbouring letters that changed places score low in a short word.
    close = process.extract(typed, others, scorer=OSA.distance, processor=str.lower, score_cutoff=1)
    swapped = (each for each, _, _ in close if sorted(each.lower()) == sorted(typed.lower()))
    return next(swapped, alike[0] if alike else None)


def is_typo(typed: str, meant: str) -> bool:
    """Whether one keystroke tells them apart."""
    from rapidfuzz.distance import OSA

    return OSA.distance(typed.lower(), meant.lower(), score_cutoff=1) <= 1
