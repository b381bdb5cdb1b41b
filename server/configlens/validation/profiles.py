"""The coercion profiles and the validation modes.

A profile is only data: no code tests which profile is in use.
"""

import re
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any

from configlens.core.paths import Step
from configlens.resolution.values import Value
from configlens.validation import conversions as to
from configlens.validation.conversions import Cast, Conversion


@dataclass(frozen=True, eq=False)
class CoercionProfile:
    """The rules by which one config library converts values to the types that a schema requires."""

    name: str
    conversions: tuple[Conversion, ...] = ()
    casts: tuple[Cast, ...] = ()
    # `42` becomes `42.0` where only a number is wanted.
    widens: bool = False
    # `42.0` is an integer.
    whole_floats: bool = True
    # `8080` passes for a string, with a warning.
    lenient_strings: bool = False
    # `"8080"` becomes `8080` even where a string would do too.
    prefers_typed: bool = False
    # The scalars directly in a list are coerced.
    enters_lists: bool = True
    # `:pending` is a keyword, which converts to and from a string.
    has_keywords: bool = False
    # Every coercion from a string is a warning.
    warns: bool = False
    # A null that is not allowed takes the schema's default.
    fills_null: bool = True
    # A union's members are tried from left to right, and a repeated item of a set is dropped.
    is_type_directed: bool = False

    def readings(self, text: str, *, as_list: bool = True) -> list[tuple[Conversion, Any]]:
        """Return each conversion that accepts the text, with the value that it gives."""
        return [
            (conversion, data)
            for conversion in (self.conversions if self.may_read(text) else ())
            if (as_list or conversion.to != "array")
            and conversion.syntax.fullmatch(text)
            and (data := conversion.read(text)) is not None
        ]

    def may_read(self, text: str) -> bool:
        """Return whether the text matches the syntax of any conversion, as a quick first test."""
        return self._any_syntax.fullmatch(text) is not None

    def reaches(self, step: Step, child: Value) -> bool:
        """Return whether the profile coerces `child`, which is at the key or index `step`."""
        return self.enters_lists or isinstance(step, str) or not isinstance(child.data, str)

    @cached_property
    def _any_syntax(self) -> re.Pattern[str]:
        patterns = (f"(?:{conversion.syntax.pattern})" for conversion in self.conversions)
        return re.compile("|".join(patterns) or "(?!)", re.DOTALL)

    @cached_property
    def without_coercion(self) -> "CoercionProfile":
        return replace(
            self,
            conversions=(),
            casts=(),
            widens=False,
            lenient_strings=False,
            has_keywords=False,
            is_type_directed=False,
        )


class Mode(StrEnum):
    """Whether values are coerced, and how violations of the schema are reported."""

    ENABLED = "enabled"
    WARN_ONLY = "warn_only"
    STRICT = "strict"
    DISABLED = "disabled"

    @property
    def coerces(self) -> bool:
        return self in (Mode.ENABLED, Mode.WARN_ONLY)


HOLOCONF = CoercionProfile(
    "holoconf",
    (to.INTEGER, to.NUMBER, to.NOT_FINITE, to.ANY_CASE_BOOLEAN),
    widens=True,
    lenient_strings=True,
)
ARKENV = CoercionProfile(
    "arkenv",
    (
        *to.padded(*to.also_as_numbers(to.INTEGER, to.JAVASCRIPT_RADIX, to.WHOLE_NUMBER)),
        *to.padded(to.NUMBER, to.INFINITY),
        to.LOWER_CASE_BOOLEAN,
    ),
    prefers_typed=True,
    enters_lists=False,
)
ENV_LOADER = CoercionProfile(
    "env-loader",
    to.padded(
        to.PYTHON_INTEGER,
        to.PYTHON_RADIX,
        to.PYTHON_FLOAT,
        to.ANY_CASE_BOOLEAN,
        to.SHORT_BOOLEAN,
        to.JSON_ARRAY,
        to.COMMA_LIST,
    ),
    widens=True,
)
PTC = CoercionProfile(
    "ptc",
    (to.INTEGER, to.FINITE_NUMBER, to.LOWER_CASE_BOOLEAN),
    widens=True,
    whole_floats=False,
    has_keywords=True,
    warns=True,
)
OMEGACONF = CoercionProfile(
    "omegaconf",
    (
        *to.padded(to.PYTHON_INTEGER, to.PYTHON_FLOAT, to.NUMERIC_BOOLEAN),
        to.ANY_CASE_BOOLEAN,
        to.SWITCH_BOOLEAN,
    ),
    (to.TO_TEXT, to.TO_TRUTH),
    widens=True,
    whole_floats=False,
)
PYDANTIC = CoercionProfile(
    "pydantic",
    (*to.padded(to.PYDANTIC_INTEGER, to.PYDANTIC_FLOAT, to.NOT_FINITE), to.PYDANTIC_BOOLEAN),
    to.PYDANTIC_CASTS,
    widens=True,
    whole_floats=False,
    fills_null=False,
    is_type_directed=True,
)
NONE = CoercionProfile("none", fills_null=False)

PROFILES = {
    profile.name: profile
    for profile in (HOLOCONF, ARKENV, ENV_LOADER, PTC, OMEGACONF, PYDANTIC, NONE)
}
