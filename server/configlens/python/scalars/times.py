"""Reads dates and times, which are written as in RFC 3339 or as Unix timestamps."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone

from configlens.schema.python_keywords import RefusedValueError, ScalarReader
from configlens.syntax.tree import Atom

# Lengths of time are counted in microseconds.
SECOND = 1_000_000

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# A timestamp that is further from zero counts milliseconds and not seconds.
_LAST_IN_SECONDS = 20_000_000_000

_DATE = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})(?:[Tt _](.+))?")
_TIME = re.compile(
    r"(?P<hour>[0-9]{2}):(?P<minute>[0-9]{2})"
    r"(?::(?P<second>[0-9]{2})(?:[.,](?P<fraction>[0-9]++))?)?"
    r"(?:(?P<utc>[Zz])|(?P<sign>[-+\u2212])(?P<hours>[0-9]{2}):?(?P<minutes>[0-9]{2}))?"
)
_INTEGER = re.compile(r"[+-]?[0-9]++")
_FLOAT = re.compile(r"[+-]?(?:[0-9]++\.[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?")


def microseconds_in(fraction: str | None) -> int:
    """Return the microseconds that the digits after a point stand for, dropping the rest."""
    return int((fraction or "")[:6].ljust(6, "0"))


def rounded_microseconds(count: float, unit: int = SECOND) -> int:
    whole = math.floor(count)
    return whole * unit + math.floor((count - whole) * unit + 0.5)


@dataclass(frozen=True, slots=True)
class DatetimeReader(ScalarReader):
    # True if a time zone is required, False if it is forbidden, and None if it is optional.
    has_zone: bool | None = None

    @property
    def noun(self) -> str:
        zone = {None: "", True: " with a time zone", False: " without a time zone"}
        return f"a date and time{zone[self.has_zone]}"

    @property
    def example(self) -> str:
        return "2030-01-31T09:30:00" if self.has_zone is False else "2030-01-31T09:30:00Z"

    @property
    def json_types(self) -> tuple[str, ...]:
        return ("string",) if self.has_zone is False else ("string", "number")

    def read(self, data: Atom) -> Atom:
        moment = _parse_moment(data, f"write it like {self.example}")
        if self.has_zone is False and moment.tzinfo:
            raise RefusedValueError("it must not have a time zone, or be a timestamp")
        if self.has_zone and not moment.tzinfo:
            raise RefusedValueError("it must end in a time zone, such as Z or +01:00")
        return _write(moment)


@dataclass(frozen=True, slots=True)
class DateReader(ScalarReader):
    @property
    def noun(self) -> str:
        return "a date"

    @property
    def example(self) -> str:
        return "2030-01-31"

    @property
    def json_types(self) -> tuple[str, ...]:
        return ("string", "number")

    def read(self, data: Atom) -> Atom:
        forms = "write it as YYYY-MM-DD"
        moment = _parse_moment(data, forms)
        if moment.time() != time():
            raise RefusedValueError(f"{forms}, with no time of day")
        return moment.date().isoformat()


@dataclass(frozen=True, slots=True)
class TimeReader(ScalarReader):
    @property
    def noun(self) -> str:
        return "a time of day"

    @property
    def example(self) -> str:
        return "09:30:00"

    @property
    def json_types(self) -> tuple[str, ...]:
        return ("string", "number")

    def read(self, data: Atom) -> Atom:
        forms = "write it as HH:MM or HH:MM:SS"
        if isinstance(data, str):
            return _write(_parse_time(data, forms))
        if data is None or isinstance(data, bool):
            raise RefusedValueError(forms)
        if not 0 <= data < 86_400 or rounded_microseconds(data) >= 86_400 * SECOND:
            raise RefusedValueError("a number of seconds must be from 0 to 86399")
        return _write((_EPOCH + timedelta(microseconds=rounded_microseconds(data))).timetz())


def _write(moment: datetime | time) -> str:
    return moment.isoformat().replace("+00:00", "Z")


def _parse_moment(data: Atom, forms: str) -> datetime:
    if data is None or isinstance(data, bool):
        raise RefusedValueError(forms)
    if not isinstance(data, str):
        return _from_timestamp(data)
    if _FLOAT.fullmatch(data):
        return _from_timestamp(float(data))
    if _INTEGER.fullmatch(data):
        number = float(data)
        return _from_timestamp(int(number) if math.isfinite(number) else number)
    match = _DATE.fullmatch(data)
    if match is None:
        raise RefusedValueError(forms)
    try:
        day = date(int(match[1]), int(match[2]), int(match[3]))
    except ValueError:
        raise RefusedValueError("the calendar has no such day") from None
    return datetime.combine(day, _parse_time(match[4], forms) if match[4] else time())


def _from_timestamp(number: float) -> datetime:
    try:
        if abs(number) <= _LAST_IN_SECONDS:
            microseconds = rounded_microseconds(number)
        else:
            microseconds = rounded_microseconds(number, unit=SECOND // 1000)
        return _EPOCH + timedelta(microseconds=microseconds)
    except (OverflowError, ValueError):
        raise RefusedValueError("as a timestamp, it is outside the years 1 to 9999") from None


def _parse_time(text: str, forms: str) -> time:
    match = _TIME.fullmatch(text)
    if match is None:
        raise RefusedValueError(forms)
    zone = UTC if match["utc"] else None
    if match["sign"]:
        hours, minutes = int(match["hours"]), int(match["minutes"])
        if hours > 23 or minutes > 59:
            raise RefusedValueError("its time zone must be from -23:59 to +23:59")
        offset = timedelta(hours=hours, minutes=minutes)
        zone = timezone(offset if match["sign"] == "+" else -offset)
    hour, minute, second = (int(match[part] or "0") for part in ("hour", "minute", "second"))
    if hour > 23 or minute > 59 or second > 59:
        raise RefusedValueError("its time must be from 00:00:00 to 23:59:59")
    return time(hour, minute, second, microseconds_in(match["fraction"]), zone)
