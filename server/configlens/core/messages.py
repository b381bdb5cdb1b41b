"""Helpers for writing messages: quoting, shortening, listing and "did you mean" suggestions.

Any text from a user's files passes through here on its way into a message.
"""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import TypeVar

from configlens.core.redaction import mask_secrets

T = TypeVar("T")

_WORD_BOUNDARY = re.compile(r"[^A-Za-z0-9]+|(?<=[a-z0-9])(?=[A-Z])")

_MAX_LISTED_ITEMS = 10
_MAX_CANDIDATES = 2_000


def quote(text: str, width: int | None = 80) -> str:
    """Put text in double quotes on one line, cut to `width` and with URL passwords masked."""
    return escape_controls(json.dumps(shorten(mask_secrets(text), width), ensure_ascii=False))


def escape_controls(text: str) -> str:
    """Write unprintable characters as escapes, so that no terminal or renderer acts on them."""
    if text.isprintable():
        return text
    escaped = "".join(char if char.isprintable() else json.dumps(char)[1:-1] for char in text)
    # JSON has no need to escape DEL.
    return escaped.replace("\x7f", "\\u007f")


def shorten(text: str, width: int | None = 80) -> str:
    return text if width is None or len(text) <= width else text[: width - 1] + "…"


def join(items: Sequence[str], conjunction: str = "or") -> str:
    """Join items as `a, b or c`. A long list ends with the number of items left out."""
    if len(items) > _MAX_LISTED_ITEMS + 1:
        items = [*items[:_MAX_LISTED_ITEMS], f"{len(items) - _MAX_LISTED_ITEMS} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def join_shown(items: Sequence[T], show: Callable[[T], str], conjunction: str = "or") -> str:
    """Format items with `show` and `join` them. Items that are left out are never formatted."""
    shown = [show(item) for item in items[: _MAX_LISTED_ITEMS + 1]]
    return join(shown + [""] * (len(items) - len(shown)), conjunction)


def words_in(name: str) -> list[str]:
    """Split a name in `snake_case`, `camelCase` or a similar style into its words.

    A separator at either end of the name gives an empty word.
    """
    return _WORD_BOUNDARY.split(name)


def count(number: int, noun: str) -> str:
    """Write a number with its noun, as in `1 key` and `2,000 keys`."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def near_miss(typed: str, candidates: Iterable[str]) -> str | None:
    """Return the candidate that `typed` is most likely a typo of, or None if none is close."""
    if len(typed) > 100:
        return None
    from rapidfuzz import process
    from rapidfuzz.distance import OSA, Indel

    others = [name for name in islice(candidates, _MAX_CANDIDATES) if name != typed]
    most_similar = process.extractOne(
        typed, others, scorer=Indel.normalized_similarity, processor=str.lower, score_cutoff=0.741
    )
    if most_similar and most_similar[1] >= 0.9:
        return most_similar[0]
    # Swapping two adjacent letters gives a short word a low similarity, so look for that too.
    one_edit_away = process.extract(
        typed, others, scorer=OSA.distance, processor=str.lower, score_cutoff=1
    )
    swapped = (
        name for name, _, _ in one_edit_away if sorted(name.lower()) == sorted(typed.lower())
    )
    return next(swapped, most_similar[0] if most_similar else None)


def is_typo(typed: str, meant: str) -> bool:
    """Return whether the names differ by at most one character or one swap, ignoring case."""
    from rapidfuzz.distance import OSA

    return OSA.distance(typed.lower(), meant.lower(), score_cutoff=1) <= 1
