"""`load_env`, which loads environment variables and casts them to Python types."""

import os
from collections.abc import Mapping
from typing import Any, get_args, get_origin

from configlens.core.secret_evidence import is_secret_setting
from configlens.engine.cache import Cache
from configlens.engine.env_files import nearest_env_file, variables_from
from configlens.engine.pipeline import checker_of
from configlens.engine.settings import Settings
from configlens.resolution.display import export
from configlens.resolution.secret_names import NO_SECRET_NAMES
from configlens.resolution.values import Secrecy, Unknown, Value, Variable
from configlens.runtime.arguments import NOWHERE, make_host, schema_from
from configlens.runtime.errors import ConfigError, raise_errors
from configlens.runtime.masking import masked_repr
from configlens.runtime.unresolved import unresolved_errors
from configlens.runtime.validating import check_value
from configlens.syntax.tree import Scalar

_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean", list: "array"}


class _Variables(dict[str, Any]):
    """The dict that `load_env` returns. Its `repr` masks the variables named in `secrets`."""

    secrets: frozenset[str] = frozenset()

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{name!r}: {self._shown(name)}" for name in self) + "}"

    def _shown(self, name: str) -> str:
        is_secret = name in self.secrets
        text = masked_repr(self[name], is_secret=is_secret)
        return repr(text) if is_secret else text


def load_env(
    types: Mapping[str, Any] | None = None, defaults: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """Return the environment variables as a dict, with those in `types` cast.

    The variables come from the nearest `.env` and from the process environment, which takes
    precedence. The dict's `repr()` masks secrets.

        load_env(types={"PORTS": list[int]}, defaults={"DEBUG": False})

    Args:
        types: The type for each variable that should be cast: `str`, `int`, `float`, `bool`,
            `list`, or a list of those such as `list[int]`. Casting follows the coercion profile
            "env-loader". Other variables stay strings.
        defaults: Values for variables that are unset. They are not cast, and do not apply to a
            variable that is set but empty.

    Raises:
        ParseError: The `.env` file is malformed.
        TypeValidationError: A variable cannot be cast to its type.
        ConfigError: `types` holds a type that is not supported.
    """
    types = types or {}
    cache = Cache(make_host(None))
    files = nearest_env_file(cache, os.path.abspath(".env"), ())
    variables = variables_from(cache, files, True).with_secrets(NO_SECRET_NAMES)
    raise_errors(finding for parsed in variables.parsed_files for finding in parsed.findings)
    found = filter(None, map(variables.get, variables.names()))
    root = Value({var.name: _value_of(var, var.name in types) for var in found}, NOWHERE)
    raise_errors(unresolved_errors(root, (), []))
    properties = {name: _schema_for_type(name, wanted) for name, wanted in types.items()}
    schema = schema_from({"properties": properties})
    final, _ = check_value(root, schema, checker_of(Settings(profile="env-loader")))
    loaded = _Variables({**(defaults or {}), **export(final, reveal=True)})
    secret_names = (str(name) for name, value in final.children() if value.holds_secret)
    secret_defaults = (
        name for name in defaults or () if is_secret_setting(name, str(loaded[name]))
    )
    loaded.secrets = frozenset((*secret_names, *secret_defaults))
    return loaded


def _value_of(variable: Variable, is_typed: bool) -> Value:
    text = variable.value
    is_secret = variable.holds_secret or variable.is_secret
    return Value(
        text.strip() if is_typed and not isinstance(text, Unknown) else text,
        variable.span if isinstance(variable.span, Scalar) else NOWHERE,
        secrecy=Secrecy.DECLARED if is_secret else Secrecy.PUBLIC,
    )


def _schema_for_type(name: str, wanted: Any) -> dict[str, Any]:
    if get_origin(wanted) is list and get_args(wanted):
        return {"type": "array", "items": _schema_for_type(name, get_args(wanted)[0])}
    if not isinstance(wanted, type) or wanted not in _TYPES:
        help = "use str, int, float, bool, list or a list of those, such as list[int]"
        raise ConfigError(f"A variable cannot be cast to {wanted!r}", name, help=help)
    return {"type": _TYPES[wanted]}
