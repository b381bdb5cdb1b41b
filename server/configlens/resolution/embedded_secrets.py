"""Keeps a secret hidden when the text around it is put together or taken apart.

A URL is shown with only its password masked. So a placeholder that supplies the password must be
masked by itself, and so must a piece that is cut out of the URL.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from configlens.core import limits, work_budget
from configlens.core.redaction import (
    LONGEST_COMPARISON,
    mask_secrets,
    may_hold_secret_place,
    secret_ranges,
)
from configlens.core.secret_evidence import is_secret_setting, is_switch_or_path
from configlens.resolution.expression import Placeholder, Template, Text
from configlens.resolution.secret_names import NO_SECRET_NAMES, SecretNames
from configlens.resolution.secrets import guess_from_inner_keys, mark
from configlens.resolution.values import Secrecy, Value

_NAME_AT_END = re.compile(r"""([\w.-]+) ?=[ '"{]*\Z""")
_SEPARATORS = re.compile(r"[^\w.]")


def parts_in_secret_places(
    template: Template, texts: list[str], only_passwords: bool
) -> dict[Placeholder, bool]:
    """Return the placeholders whose text is part of a secret in the joined string.

    Each maps to whether masking the joined string hides all of that text.
    """
    found: dict[Placeholder, bool] = {}
    if sum(map(len, texts)) > limits.STRING_LENGTH or not may_hold_secret_place("".join(texts)):
        return found
    # A password may hold a `/` or a space that would end it, so search again without those.
    simplified = [
        text if isinstance(part, Text) else _simplified(text)
        for part, text in zip(template.parts, texts, strict=True)
    ]
    for pieces in (texts, simplified) if simplified != texts else (texts,):
        ranges, index, start = secret_ranges("".join(pieces), only_passwords), 0, 0
        for part, piece in zip(template.parts, pieces, strict=True):
            end = start + len(piece)
            while index < len(ranges) and ranges[index][1] < end:
                index += 1
            if index < len(ranges) and ranges[index][0] <= start and not isinstance(part, Text):
                found.setdefault(part, pieces is texts)
            start = end
    return found


def _simplified(text: str) -> str:
    return text if is_switch_or_path(text) else _SEPARATORS.sub("x", text[:100]) or "x"


def parts_after_secret_names(
    template: Template, values: dict[Placeholder, Value]
) -> Iterator[Placeholder]:
    """Yield each placeholder that follows a secret's name, as in `DB_PASSWORD=${X}`."""
    for before, part in pairwise(template.parts):
        if isinstance(before, Text) and not isinstance(part, Text):
            named, data = _NAME_AT_END.search(before.value[-110:]), values[part].data
            if named and is_secret_setting(named[1], data if isinstance(data, str) else None):
                yield part


def holds_any_secret(value: Value) -> bool:
    """Return whether a value holds a secret, or a string with a masked part such as a password.

    A name that is computed from such a value must be masked whole: once a URL is split into the
    keys of a path, or normalised as a file name, its password cannot be found any more.
    """
    return value.holds_secret or any(
        isinstance(inner.data, str) and secret_ranges(inner.data) for _, inner in value.walk()
    )


def hide_loose_secrets(value: Value, text: str, names: SecretNames = NO_SECRET_NAMES) -> Value:
    """Mask a value that was cut from `text`, if a secret now stands outside its telling place."""
    if not value.is_collection and not isinstance(value.data, str):
        return value
    work_budget.spend(
        value.size * 4 * work_budget.COST_TO_VISIT + len(text) * work_budget.COST_TO_SEARCH,
        value.node,
    )
    value = guess_from_inner_keys(value, names)
    scalars = [inner for _, inner in value.walk() if isinstance(inner.data, str)]
    leaves = [str(inner.data) for inner in scalars if inner.secrecy is Secrecy.PUBLIC]
    others = [str(inner.data) for inner in scalars if inner.secrecy is not Secrecy.PUBLIC]
    shown = "\n".join(map(mask_secrets, leaves))
    unmasked = _secrets_in([text]) - _secrets_in(leaves) - Counter(others)
    is_loose = (
        sum(piece.count("://") for piece in (*leaves, *others)) < text.count("://")
        or len(unmasked) * len(shown) > LONGEST_COMPARISON
        or any(secret in shown for secret in unmasked)
    )
    return mark(value, Secrecy.DERIVED) if is_loose else value


def _secrets_in(texts: list[str]) -> Counter[str]:
    return Counter(text[start:end] for text in texts for start, end in secret_ranges(text))
