"""Looks up a dialect by the name that a user gives, importing it on first use."""

from functools import cache
from pkgutil import resolve_name

from configlens.core.text import SourceText
from configlens.dialects.holoconf.detection import uses_holoconf
from configlens.dialects.omegaconf.detection import uses_omegaconf
from configlens.dialects.shell.detection import uses_shell
from configlens.resolution.dialect import Dialect

# The first is the default. The dialect `name` is the constant `NAME` in `name/resolvers.py`.
# A variant that only a framework chooses, `name-variant`, is `NAME_VARIANT` in the same file.
DIALECT_NAMES = ("holoconf", "omegaconf", "otel", "shell")


@cache
def dialect_named(name: str | None) -> Dialect:
    """Return the dialect with this name, or the default dialect for None."""
    name = name or DIALECT_NAMES[0]
    folder, constant = name.partition("-")[0], name.upper().replace("-", "_")
    dialect: Dialect = resolve_name(f"{__package__}.{folder}.resolvers:{constant}")
    return dialect


def guess_dialect(text: SourceText) -> str | None:
    """Return the dialect to suggest for a file's placeholders, or None for the default."""
    if uses_omegaconf(text, in_comments_too=True):
        return "omegaconf"
    return "shell" if uses_shell(text) and not uses_holoconf(text) else None
