"""Reads durations, which are written as in ISO 8601, as days and a clock time, or in seconds."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from typing import Self

from configlens.python.scalars.bounds import Bounds, check_bounds, is_within, merge_bounds
from configlens.python.scalars.times import SECOND, microseconds_in, rounded_microseconds
from configlens.schema.python_keywords import RefusedValueError, ScalarReader
from configlens.syntax.tree import Atom

_MINUTE = 60 * SECOND
_HOUR = 60 * _MINUTE
_DAY = 24 * _HOUR
_YEAR = 365 * _DAY
_DATE_UNITS = {"Y": _YEAR, "M": 30 * _DAY, "W": 7 * _DAY, "D": _DAY}
_TIME_UNITS = {"H": _HOUR, "M": _MINUTE, "S": SECOND}
_LONGEST = 1_000_000_000 * _DAY - 1
_MOST_NEGATIVE = -999_999_999 * _DAY

_QUANTITY = re.compile(r"([0-9]++)(?:[.,]([0-9]*+))?([A-Z])")
_DAYS = re.compile(r"([0-9]++) ?d(?:ays?)?,? ?", re.IGNORECASE | re.ASCII)
_CLOCK = re.compile(r"([0-9]*+):([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]++))?)?")
_NUMBER = re.compile(r"[0-9]++(?:\.[0-9]++)?")

_FORMS = "write it like PT1H30M, 01:30:00 or 2 days"
_TOO_LONG = "it is too long"


@dataclass(frozen=True, slots=True)
class DurationReader(ScalarReader):
    # The limits are in microseconds.
    bounds: Bounds = ()

    @property
    def noun(self) -> str:
        return "a duration"

    @property
    def example(self) -> str | None:
        limits = [int(bound.limit) for bound in self.bounds]
        nearby = [limit + step for step in (0, SECOND, -SECOND) for limit in limits]
        for length in (30 * SECOND, *nearby):
            if _MOST_NEGATIVE <= length <= _LONGEST and is_within(Decimal(length), self.bounds):
                return _write(length)
        return None

    @property
    def json_types(self) -> tuple[str, ...]:
        return ("string", "number", "boolean")

    def constrained(self, constraints: Mapping[str, object]) -> Self:
        bounds = merge_bounds(self.bounds, constraints, _limit, lambda limit: _write(int(limit)))
        return replace(self, bounds=bounds)

    def read(self, data: Atom) -> Atom:
        if data is None or (isinstance(data, float) and not math.isfinite(data)):
            raise RefusedValueError(_FORMS)
        length = _parse(data) if isinstance(data, str) else _from_seconds(data)
        if not _MOST_NEGATIVE <= length <= _LONGEST:
            raise RefusedValueError(_TOO_LONG)
        check_bounds(Decimal(length), self.bounds)
        return _write(length)


def _limit(value: object) -> Decimal | None:
    return Decimal(value // timedelta.resolution) if isinstance(value, timedelta) else None


def _from_seconds(seconds: float) -> int:
    length = rounded_microseconds(abs(seconds))
    return -length if seconds < 0 else length


def _parse(text: str) -> int:
    """Return the length in microseconds."""
    unsigned = text[1:] if text.startswith(("+", "-")) else text
    if _NUMBER.fullmatch(unsigned):
        raise RefusedValueError("a bare number is not a duration: write PT30S or 00:00:30")
    length = _parse_iso(unsigned) if unsigned.startswith("P") else _parse_clock(unsigned)
    return -length if text.startswith("-") else length


def _whole(digits: str) -> int:
    significant = digits.lstrip("0")
    if len(significant) > 10 or int(significant or "0") >= 2**32:
        raise RefusedValueError(_TOO_LONG)
    return int(significant or "0")


def _parse_iso(text: str) -> int:
    date_part, _, time_part = text[1:].partition("T")
    if not date_part and not time_part:
        raise RefusedValueError(_FORMS)
    length = 0
    fraction = None
    for part, units in (date_part, _DATE_UNITS), (time_part, _TIME_UNITS):
        position = 0
        while position < len(part):
            match = _QUANTITY.match(part, position)
            if match is None:
                raise RefusedValueError(_FORMS)
            if fraction is not None:
                raise RefusedValueError("only its last part may have a fraction")
            whole, fraction, unit = match.groups()
            if unit not in units:
                raise RefusedValueError("Y, M, W and D go before a T, and H, M and S after it")
            length += _whole(whole) * units[unit]
            if fraction:
                length += rounded_microseconds(float(f"0.{fraction}") * (units[unit] // SECOND))
            position = match.end()
    return length


def _parse_clock(text: str) -> int:
    length = 0
    if days := _DAYS.match(text):
        length = _whole(days[1]) * _DAY
        text = text[days.end() :]
        if not text:
            return length
    match = _CLOCK.fullmatch(text)
    if match is None or len(text) < len("00:00"):
        raise RefusedValueError(_FORMS)
    hours, minutes, seconds = (_whole(digits or "") for digits in match.group(1, 2, 3))
    if minutes > 59 or seconds > 59:
        raise RefusedValueError("its minutes and seconds must be from 00 to 59")
    if days and hours > 23:
        raise RefusedValueError("after a number of days, its hours must be from 0 to 23")
    return length + hours * _HOUR + minutes * _MINUTE + seconds * SECOND + microseconds_in(match[4])


def _write(length: int) -> str:
    years, rest = divmod(abs(length), _YEAR)
    days, rest = divmod(rest, _DAY)
    hours, rest = divmod(rest, _HOUR)
    minutes, rest = divmod(rest, _MINUTE)
    date_part = (f"{years}Y" if years else "") + (f"{days}D" if days else "")
    time_part = (f"{hours}H" if hours else "") + (f"{minutes}M" if minutes else "")
    if rest or not length:
        time_part += f"{rest // SECOND}.{rest % SECOND:06}".rstrip("0").rstrip(".") + "S"
    return f"{'-' if length < 0 else ''}P{date_part}{'T' if time_part else ''}{time_part}"
