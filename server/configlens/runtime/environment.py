"""`load_env` and `load_with_schema`, which cast environment variables to Python types."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar, cast, get_args, get_origin

from configlens.core import file_names
from configlens.core.findings import Finding
from configlens.core.messages import escape_controls, join
from configlens.core.secret_evidence import is_secret_setting
from configlens.engine.cache import Cache
from configlens.engine.env_files import nearest_env_file, variables_from
from configlens.engine.pipeline import checker_of
from configlens.engine.settings import Settings
from configlens.resolution.display import export
from configlens.resolution.secret_names import NO_SECRET_NAMES
from configlens.resolution.secrets import guess_from_inner_keys
from configlens.resolution.values import Secrecy, Unknown, Value, Variable
from configlens.resolution.variables import Variables
from configlens.runtime.arguments import NOWHERE, File, make_host, paths_of, schema_from
from configlens.runtime.errors import ConfigError, logger, raise_errors
from configlens.runtime.masking import masked_repr
from configlens.runtime.model_validators import located_refusals
from configlens.runtime.unresolved import unresolved_errors
from configlens.runtime.validating import check_value, run_checker
from configlens.syntax.tree import Scalar

Model = TypeVar("Model")
_SETTINGS = Settings(profile="env-loader")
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
    types: Mapping[str, Any] | None = None,
    defaults: Mapping[str, Any] | None = None,
    *,
    env_files: Iterable[File] | File | None = None,
    env: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Return the environment variables as a dict, with those in `types` cast.

    The variables come from the env files and from the process environment, which takes precedence.
    The dict's `repr()` masks secrets.

        load_env(types={"PORTS": list[int]}, defaults={"DEBUG": False})

    Args:
        types: The type for each variable that should be cast: `str`, `int`, `float`, `bool`,
            `list`, or a list of those such as `list[int]`. Casting follows the coercion profile
            "env-loader". Other variables stay strings.
        defaults: Values for variables that are unset. They are not cast, and do not apply to a
            variable that is set but empty.
        env_files: The env files to read, of which later ones win and absent ones are skipped. The
            default is the `.env` in the working folder or, inside a git repository, the nearest
            one above it. Pass `()` to read none.
        env: The variables to use in place of the process environment.

    Raises:
        ParseError: The `.env` file is malformed.
        TypeValidationError: A variable cannot be cast to its type.
        ConfigError: `types` holds a type that is not supported.
    """
    types = types or {}
    variables = _variables(env_files, env)
    found = filter(None, map(variables.get, variables.names()))
    root = Value({var.name: _value_of(var, var.name in types) for var in found}, NOWHERE)
    raise_errors(unresolved_errors(root, (), []))
    properties = {name: _schema_for_type(name, wanted) for name, wanted in types.items()}
    schema = schema_from({"properties": properties})
    final, _ = check_value(root, schema, checker_of(_SETTINGS))
    loaded = _Variables({**(defaults or {}), **export(final, reveal=True)})
    secret_names = (str(name) for name, value in final.children() if value.holds_secret)
    secret_defaults = (
        name for name in defaults or () if is_secret_setting(name, str(loaded[name]))
    )
    loaded.secrets = frozenset((*secret_names, *secret_defaults))
    return loaded


def load_with_schema(
    model: type[Model],
    *,
    env_files: Iterable[File] | File | None = None,
    env: Mapping[str, str] | None = None,
) -> Model:
    """Make a Pydantic model or a dataclass from environment variables.

    Each field reads the variable of its name, in any case, cast by the coercion profile
    "env-loader". Other variables are ignored. The process environment wins over the env files.

    Args:
        model: The class to make.
        env_files: The env files to read, as for `load_env`. The default is the nearest `.env`.
        env: The variables to use in place of the process environment.

    Raises:
        ParseError: An env file is malformed.
        StructuralValidationError: No variable is set for a required field.
        TypeValidationError: A variable cannot be cast, or the class refuses its value.
    """
    from configlens.runtime.models import errors_in, model_type_of, plain_copy

    kind, variables = model_type_of(model), _variables(env_files, env)
    rules = kind.schema.root.possibly if kind.schema.root else ()
    found = _by_key([key for rule in rules for key in rule.properties], variables)
    root = Value({key: _value_of(variable, True) for key, variable in found.items()}, NOWHERE)
    raise_errors(unresolved_errors(root, (), []))
    checked = run_checker(guess_from_inner_keys(root), kind.schema, checker_of(_SETTINGS))
    raise_errors(_naming_the_variable(error, found) for error in errors_in(checked))
    instance, refusals = kind.make(plain_copy(checked))
    errors = located_refusals(checked.validated, refusals)
    raise_errors(_naming_the_variable(error, found) for error in errors)
    return cast(Model, instance)


def _variables(env_files: Iterable[File] | File | None, env: Mapping[str, str] | None) -> Variables:
    cache = Cache(make_host(env))
    if env_files is None:
        files = nearest_env_file(cache, file_names.absolute(".env"), ())
    else:
        files = paths_of(env_files)
    variables = variables_from(cache, files, True).with_secrets(NO_SECRET_NAMES)
    read = [escape_controls(parsed.text.file) for parsed in variables.parsed_files]
    logger.debug("Read variables from %s", join(read, "and") if read else "no env file")
    raise_errors(finding for parsed in variables.parsed_files for finding in parsed.findings)
    return variables


def _by_key(keys: list[str], variables: Variables) -> dict[str, Variable]:
    """Match variables to keys in any case. Within one source, the key's own spelling is best."""
    found: dict[str, Variable] = {}
    for source in (variables.from_files, variables.process):
        in_any_case = {name.casefold(): name for name in source}
        for key in keys:
            names = (key, key.upper(), in_any_case.get(key.casefold(), key))
            name = next((name for name in names if name in source), None)
            if name and (variable := variables.get(name)):
                found[key] = variable
    return found


def _naming_the_variable(finding: Finding, variables: Mapping[str, Variable]) -> Finding:
    key = str(finding.path[0]) if finding.path else None
    if key is None:
        return finding
    if key not in variables:
        name = escape_controls(key.upper())
        help = "set it in the environment or in an env file"
        return replace(finding, message=f"The variable {name} is not set", help=help)
    source = "" if variables[key].span else " in the process environment"
    name = escape_controls(variables[key].name)
    return replace(finding, message=f"{finding.message}, from {name}{source}")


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
