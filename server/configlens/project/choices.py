"""The settings whose value is one of a few names, and the message for any other value."""

from configlens.core.messages import join, near_miss, quote
from configlens.dialects.registry import DIALECT_NAMES
from configlens.frameworks.registry import FRAMEWORK_NAMES
from configlens.validation.profiles import PROFILES, Mode

CHOICES: dict[str, tuple[str, ...]] = {
    "profile": tuple(PROFILES),
    "mode": tuple(mode.value for mode in Mode),
    "dialect": DIALECT_NAMES,
    "framework": FRAMEWORK_NAMES,
}


def describe_bad_choice(name: str, value: str) -> tuple[str, str]:
    """Return the message and the help for an invalid value of the setting `name`."""
    meant = near_miss(value, CHOICES[name])
    help = f"did you mean {quote(meant)}?" if meant else f"use {join(CHOICES[name])}"
    return f"Unknown {name} {quote(value)}", help
