"""`load_env`: the variables themselves as a config, cast by the profile `env-loader`."""

import os
from collections.abc import Mapping
from typing import Any, get_args, get_origin

from configlens.core.redaction import REDACTED, mask_url_passwords
from configlens.engine.cache import Cache
from configlens.engine.env_files import nearest_env_file, variables_from
from configlens.engine.pipeline import checker_of
from configlens.engine.settings import Settings
from configlens.resolution.display import export
from configlens.resolution.secrets import is_secret_name
from configlens.resolution.values import Secrecy, Unknown, Value, Variable
from configlens.runtime.arguments import NOWHERE, host_with, schema_from
from configlens.runtime.errors import ConfigError, raise_errors
from configlens.runtime.unresolved import failures
from configlens.runtime.validating import checked
from configlens.syntax.tree import Scalar

_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean", list: "array"}


class _Variables(dict[str, Any]):
    secrets: frozenset[str] = frozenset()

    def __repr__(self) -> str:
        shown = {name: REDACTED if name in self.secrets else each for name, each in self.items()}
        return mask_url_passwords(repr(shown))


def load_env(
    types: Mapping[str, Any] | None = None, defaults: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """The process environment over the nearest `.env`. A default is for an unset variable."""
    types = types or {}
    cache = Cache(host_with(None))
    files = nearest_env_file(cache, os.path.abspath(".env"), ())
    variables = variables_from(cache, files, True)
    raise_errors(finding for parsed in variables.parsed_files for finding in parsed.findings)
    found = filter(None, map(variables.get, variables.names()))
    root = Value({each.name: _value(each, each.name in types) for each in found}, NOWHERE)
    raise_errors(failures(root, (), []))
    schema = schema_from({"properties": {name: _rule(name, each) for name, each in types.items()}})
    final, _ = checked(root, schema, checker_of(Settings(profile="env-loader")))
    loaded = _Variables({**(defaults or {}), **export(final, reveal=True)})
    hidden = (str(name) for name, each in final.children() if each.holds_secret)
    loaded.secrets = frozenset((*hidden, *filter(is_secret_name, loaded)))
    return loaded


def _value(variable: Variable, is_typed: bool) -> Value:
    text = variable.value
    is_secret = variable.holds_secret or is_secret_name(variable.name)
    return Value(
        text.strip() if is_typed and not isinstance(text, Unknown) else text,
        variable.span if isinstance(variable.span, Scalar) else NOWHERE,
        secrecy=Secrecy.DECLARED if is_secret else Secrecy.PUBLIC,
    )


def _rule(name: str, wanted: Any) -> dict[str, Any]:
    if get_origin(wanted) is list and get_args(wanted):
        return {"type": "array", "items": _rule(name, get_args(wanted)[0])}
    if not isinstance(wanted, type) or wanted not in _TYPES:
        help = "use str, int, float, bool, list or a list of those, such as list[int]"
        raise ConfigError(f"A variable cannot be cast to {wanted!r}", name, help=help)
    return {"type": _TYPES[wanted]}
