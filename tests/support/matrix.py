"""Coerces sample values with each profile, and prints the table in docs/coercion.md."""

import json

from configlens import ConfigError, validate_input
from configlens.validation.profiles import PROFILES

FAILS = "fails"
PROFILE_NAMES = list(PROFILES)
_TYPES = {
    "integer": [
        "8080",
        "+5",
        "007",
        " 80 ",
        "0xFF",
        "0o77",
        "1_000",
        "1e3",
        "42.0",
        "12.5",
        "",
        42.0,
    ],
    "number": ["3.14", "1e-3", "42", 42, "inf", "Infinity"],
    "boolean": ["true", "TRUE", " true ", "yes", "0"],
    "array": ["a, b", "[1, null]", ""],
    "object": ["{}"],
    "string": [8080, ":pending"],
}
_SAMPLES = [
    *((value, name, name) for name, values in _TYPES.items() for value in values),
    ("pending", "`format: keyword`", {"format": "keyword"}),
    ("8080", "integer or string", ["integer", "string"]),
    (["1"], "array of integers", {"items": {"type": "integer"}}),
]


def result(value, wanted, profile):
    """Return the coerced value or `FAILS`, and the warnings. `wanted` is a schema or a `type`."""
    rule = wanted if isinstance(wanted, dict) else {"type": wanted}
    try:
        coerced, warnings = validate_input({"x": value}, {"properties": {"x": rule}}, profile)
    except ConfigError:
        return FAILS, []
    return coerced["x"], warnings


def matrix():
    rows = [["Value", "Wanted", *(f"`{name}`" for name in PROFILE_NAMES)]]
    rows.append(["---"] * len(rows[0]))
    for value, name, wanted in _SAMPLES:
        cells = (_cell(*result(value, wanted, profile)) for profile in PROFILE_NAMES)
        rows.append([_cell(value, []), name, *cells])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _cell(value, warnings):
    return "-" if value is FAILS else f"`{json.dumps(value)}`" + (" ⚠" if warnings else "")


if __name__ == "__main__":
    print(matrix())
