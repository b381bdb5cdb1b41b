"""Checks the limits that `gt`, `ge`, `lt` and `le` set."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from configlens.schema.python_keywords import RefusedValueError

_COMPARISONS: dict[str, tuple[Callable[[Decimal, Decimal], bool], str]] = {
    "gt": (operator.gt, "more than"),
    "ge": (operator.ge, "at least"),
    "lt": (operator.lt, "less than"),
    "le": (operator.le, "at most"),
}


@dataclass(frozen=True, slots=True)
class Bound:
    keyword: str
    limit: Decimal
    # The limit as a message shows it.
    shown: str


Bounds = tuple[Bound, ...]


def merge_bounds(
    bounds: Bounds,
    constraints: Mapping[str, object],
    convert: Callable[[object], Decimal | None],
    show: Callable[[Decimal], str] = str,
) -> Bounds:
    """Return the bounds, with those among the constraints added or put in their place."""
    merged = {bound.keyword: bound for bound in bounds}
    for keyword in _COMPARISONS:
        limit = convert(constraints.get(keyword))
        if limit is not None:
            merged[keyword] = Bound(keyword, limit, show(limit))
    return tuple(merged[keyword] for keyword in _COMPARISONS if keyword in merged)


def check_bounds(number: Decimal, bounds: Bounds) -> None:
    for bound in bounds:
        holds, wording = _COMPARISONS[bound.keyword]
        if number.is_nan() or not holds(number, bound.limit):
            raise RefusedValueError(f"it must be {wording} {bound.shown}")


def is_within(number: Decimal, bounds: Bounds) -> bool:
    return all(_COMPARISONS[bound.keyword][0](number, bound.limit) for bound in bounds)


def count_in(constraints: Mapping[str, object], keyword: str, default: int | None) -> int | None:
    """Return a constraint that is a count, such as `max_length`, or else the default."""
    count = constraints.get(keyword)
    return count if type(count) is int and 0 <= count < 2**64 else default
