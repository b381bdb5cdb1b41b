"""The dialects, by the name that a user gives. Each is imported when it is first used."""

from functools import cache
from pkgutil import resolve_name

from configlens.resolution.dialect import Dialect

# The first is the default. `name` is the constant `NAME` in the module `name`.
DIALECT_NAMES = ("holoconf", "omegaconf", "shell")


@cache
def dialect_named(name: str | None) -> Dialect:
    name = name or DIALECT_NAMES[0]
    dialect: Dialect = resolve_name(f"{__package__}.{name}.resolvers:{name.upper()}")
    return dialect
