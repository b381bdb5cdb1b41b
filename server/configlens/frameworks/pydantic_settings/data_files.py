"""Reads the YAML, JSON and TOML files that a class names, in which nothing is a placeholder."""

import re
from dataclasses import replace

from configlens.engine.cache import Cache
from configlens.engine.layers import Layer, roots_of
from configlens.frameworks.pydantic_settings.naming import Naming
from configlens.resolution.context import Context
from configlens.resolution.dialect import Dialect
from configlens.resolution.resolution import Resolution
from configlens.resolution.secret_names import SecretNames
from configlens.resolution.values import Value
from configlens.resolution.variables import NO_VARIABLES
from configlens.syntax import formats
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Atom
from configlens.syntax.yaml.scalars import read_plain_1_1

# PyYAML reads an exponent only after a decimal point, and only with a sign.
_TEXT_TO_PYYAML = re.compile(r"[-+]?[0-9_]+[eE][-+]?[0-9]+|[-+]?[0-9_.]+[eE][0-9]+")


def _read_as_pyyaml(text: str) -> Atom:
    return text if _TEXT_TO_PYYAML.fullmatch(text) else read_plain_1_1(text)


NO_PLACEHOLDERS = Dialect(
    "none", lambda _: None, {}, str, coercion_profile="pydantic", null_is_a_value=True
)
_PYYAML = replace(NO_PLACEHOLDERS, read_unquoted_scalar=_read_as_pyyaml)


def values_in(cache: Cache, parsed: ParsedFile, secret_names: SecretNames) -> Value:
    """Return the values of a file's first document."""
    dialect = _PYYAML if parsed.format is formats.YAML else NO_PLACEHOLDERS
    context = Context(dialect, NO_VARIABLES.with_secrets(secret_names), cache)
    (root,) = roots_of([Layer(parsed, parsed.documents[0])])
    return Resolution(root, context).resolve_all()


def with_field_keys(section: Value, naming: Naming) -> Value:
    """Rename the top-level keys to those of their fields, whose aliases and case they may use."""
    if not isinstance(section.data, dict):
        return section
    keys = field_keys(naming)
    renamed = {written: keys.get(naming.fold(written), written) for written in section.data}
    return replace(
        section,
        data={renamed[written]: value for written, value in section.data.items()},
        entries={renamed[written]: entry for written, entry in (section.entries or {}).items()},
    )


def field_keys(naming: Naming) -> dict[str, str]:
    """Map each key that a data file may write for a field to the key that Pydantic gets."""
    return {
        naming.fold(str(path[0])): naming.key_of(field)
        for field in naming.model.fields
        for path in naming.model.paths_of(field)
        if len(path) == 1
    }
