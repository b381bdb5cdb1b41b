"""Reads decimal numbers and sizes in bytes."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Context, Decimal, DecimalException, InvalidOperation, Overflow
from typing import Self

from configlens.python.scalars.bounds import Bounds, check_bounds, count_in, merge_bounds
from configlens.python.scalars.text import WHITESPACE, counted, require_unicode
from configlens.schema.python_keywords import RefusedValueError, ScalarReader
from configlens.syntax.tree import Atom

# Converting a longer integer takes quadratic time, so it is accepted unchecked.
_MAX_BITS = 2_000
_MAX_DIGITS = 600

_SIZE = re.compile(r"\s*+(\d*+\.\d+|\d+)\s*(\w*)")
_SIGNED_SIZE = re.compile(r"([+-])([0-9][0-9_]*+)(?:\.0+)?")
_PREFIXES = {
    "": 1,
    **{letter: 1000**power for power, letter in enumerate("kmgtpe", 1)},
    **{f"{letter}i": 1024**power for power, letter in enumerate("kmgtpe", 1)},
}
_UNITS: dict[str, float] = {
    **{prefix: size for prefix, size in _PREFIXES.items() if not prefix.endswith("i")},
    **{f"{prefix}b": size for prefix, size in _PREFIXES.items()},
    **{f"{prefix}bit": size / 8 for prefix, size in _PREFIXES.items()},
}


def _is_huge(data: object) -> bool:
    return isinstance(data, int) and data.bit_length() > _MAX_BITS


def _limit(value: object) -> Decimal | None:
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal) or _is_huge(value):
        return None
    number = Decimal(str(value))
    return None if number.is_nan() else number


def _default_context() -> Context:
    """Return the arithmetic that an application has unless it changes the thread's context."""
    return Context(prec=28, traps=[InvalidOperation, Overflow])


def _digit_counts(number: Decimal) -> tuple[int, int]:
    """Return how many digits a finite number has before and after the point."""
    _, digits, exponent = number.as_tuple()
    return max(len(digits) + int(exponent), 0), max(-int(exponent), 0)


@dataclass(frozen=True, slots=True)
class DecimalReader(ScalarReader):
    bounds: Bounds = ()
    multiple_of: Decimal | None = None
    max_digits: int | None = None
    decimal_places: int | None = None
    allow_inf_nan: bool = False

    @property
    def noun(self) -> str:
        return "a decimal number"

    @property
    def example(self) -> str | None:
        for candidate in ("1.5", "1", "0", *(bound.shown for bound in self.bounds)):
            with suppress(RefusedValueError):
                self.read(candidate)
                return candidate
        return None

    @property
    def json_types(self) -> tuple[str, ...]:
        return ("string", "number")

    def constrained(self, constraints: Mapping[str, object]) -> Self:
        allow_inf_nan = constraints.get("allow_inf_nan")
        return replace(
            self,
            bounds=merge_bounds(self.bounds, constraints, _limit),
            multiple_of=_limit(constraints.get("multiple_of")) or self.multiple_of,
            max_digits=count_in(constraints, "max_digits", self.max_digits),
            decimal_places=count_in(constraints, "decimal_places", self.decimal_places),
            allow_inf_nan=allow_inf_nan if isinstance(allow_inf_nan, bool) else self.allow_inf_nan,
        )

    def read(self, data: Atom) -> Atom:
        if _is_huge(data):
            return data
        try:
            number = Decimal(str(data), _default_context())
        except (DecimalException, ValueError):
            raise RefusedValueError("write digits, with a point before any fraction") from None
        if number.is_finite():
            # The digits of a number that is too large to normalise are not counted.
            with suppress(DecimalException):
                self._check_digits(number)
            self._check_multiple(number)
        elif not self.allow_inf_nan:
            raise RefusedValueError("it must be finite")
        check_bounds(number, self.bounds)
        return str(number)

    def _check_digits(self, number: Decimal) -> None:
        if self.max_digits is None and self.decimal_places is None:
            return
        # A limit is exceeded only if it is exceeded both with and without trailing zeros.
        counts = _digit_counts(number), _digit_counts(_default_context().normalize(number))
        if self.max_digits is not None and min(map(sum, counts)) > self.max_digits:
            raise RefusedValueError(f"it must have at most {counted(self.max_digits, 'digit')}")
        if self.decimal_places is None:
            return
        if min(after for _, after in counts) > self.decimal_places:
            most = counted(self.decimal_places, "digit")
            raise RefusedValueError(f"it must have at most {most} after the point")
        if self.max_digits is not None:
            allowed = max(self.max_digits - self.decimal_places, 0)
            if min(before for before, _ in counts) > allowed:
                most = counted(allowed, "digit")
                raise RefusedValueError(f"it must have at most {most} before the point")

    def _check_multiple(self, number: Decimal) -> None:
        if self.multiple_of is None:
            return
        context = _default_context()
        try:
            fraction = context.remainder(context.divide(number, self.multiple_of), 1)
        except DecimalException:
            raise RefusedValueError("it is too large") from None
        if fraction:
            raise RefusedValueError(f"it must be a multiple of {self.multiple_of}")


@dataclass(frozen=True, slots=True)
class ByteSizeReader(ScalarReader):
    bounds: Bounds = ()

    @property
    def noun(self) -> str:
        return "a size in bytes"

    @property
    def example(self) -> str | None:
        for candidate in ("10MB", "1KB", "1GB", "1", *(bound.shown for bound in self.bounds)):
            with suppress(RefusedValueError):
                self.read(candidate)
                return candidate
        return None

    @property
    def json_types(self) -> tuple[str, ...]:
        return ("string", "integer", "boolean")

    def constrained(self, constraints: Mapping[str, object]) -> Self:
        return replace(self, bounds=merge_bounds(self.bounds, constraints, _limit))

    def read(self, data: Atom) -> Atom:
        if _is_huge(data) or (isinstance(data, str) and len(data) > _MAX_DIGITS):
            return data
        if isinstance(data, float) and not data.is_integer():
            raise RefusedValueError("a number without a unit must be whole")
        size = int(data) if isinstance(data, int | float) else _parse_size(require_unicode(data))
        if size < 0:
            raise RefusedValueError("it must not be negative")
        check_bounds(Decimal(size), self.bounds)
        return size


def _parse_size(text: str) -> int:
    if signed := _SIGNED_SIZE.fullmatch(text.strip(WHITESPACE)):
        return int(signed[1] + signed[2].replace("_", ""))
    # Pydantic ignores whatever follows the unit.
    match = _SIZE.match(text)
    if match is None:
        raise RefusedValueError("write a number and a unit, as in 10MB or 1.5GiB")
    with suppress(ValueError):
        return int(text)
    unit = _UNITS.get(match[2].lower())
    if unit is None:
        raise RefusedValueError("its unit must be one such as B, KB, MB, GB, KiB, MiB or GiB")
    try:
        return int(float(match[1]) * unit)
    except OverflowError:
        raise RefusedValueError("it is too large") from None
