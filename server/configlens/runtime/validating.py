"""`validate_input` and `validate_output`, which check values that a program already has."""

from dataclasses import replace
from typing import Any

from configlens.core.findings import LimitError
from configlens.core.work_budget import Inputs, WorkBudget
from configlens.dialects.registry import dialect_named
from configlens.engine.pipeline import checker_of, limit_finding
from configlens.engine.settings import Settings
from configlens.resolution.display import export
from configlens.resolution.secrets import conceal, guess_from_inner_keys
from configlens.resolution.values import Value, from_plain
from configlens.runtime.arguments import (
    NOWHERE,
    SchemaArgument,
    as_data,
    is_signature,
    result_schema_of,
    schema_from,
    valid_choice,
)
from configlens.runtime.errors import error_for, raise_errors
from configlens.runtime.model_validators import with_model_validators
from configlens.schema.loading import Schema
from configlens.schema.patterns import SlowPatternError
from configlens.validation.checking import Checked, Checker, checker_for
from configlens.validation.profiles import NONE, Mode

# In a signature, `:int` does not accept a whole float such as 42.0.
_EXACT = replace(NONE, whole_floats=False)


def validate_input(
    value: Any, schema: SchemaArgument, profile: str | None = None, mode: str | None = None
) -> tuple[Any, list[str]]:
    """Coerce a value to a schema and check it. Return the coerced value and a list of warnings.

    The value itself is not changed, and `${...}` in its strings is ordinary text.

        value, warnings = validate_input("42", {"type": "integer"})  # 42, []

    Args:
        value: The data to check, such as a request's parameters.
        schema: A path, a JSON Schema as a mapping, a signature string or a Python type. For a
            function's signature, the value is checked against the parameters.
        profile: The coercion profile, as for `Config.load`. The default is "holoconf".
        mode: "enabled" (the default), "warn_only", "strict" or "disabled", as for `Config.load`.

    Raises:
        ConfigError: The first error, whose `errors` attribute lists all of them.
    """
    settings = Settings(profile=valid_choice("profile", profile), mode=valid_choice("mode", mode))
    external, compiled = _as_external_value(value), schema_from(schema)
    final, warnings = check_value(external, compiled, checker_of(settings, compiled))
    return export(final, reveal=True), warnings


def validate_output(value: Any, schema: SchemaArgument, mode: str | None = None) -> list[str]:
    """Check a value against a schema without coercing it. Return a list of warnings.

    `${...}` in the value's strings is ordinary text.

    Args:
        value: The data to check, such as a function's result.
        schema: A path, a JSON Schema as a mapping, a signature string or a Python type. For a
            function's signature, the value is checked against the result.
        mode: "enabled" (the default), "warn_only", "strict" or "disabled", as for `Config.load`.

    Raises:
        ConfigError: The first error, whose `errors` attribute lists all of them.
    """
    compiled, profile = schema_from(schema), NONE
    if is_signature(compiled):
        compiled, profile = result_schema_of(compiled), _EXACT
    elif compiled.model_validators:
        from configlens.schema.importers.python_types import as_json_data

        value = as_json_data(as_data(value))
    checker = checker_for(
        profile, Mode(valid_choice("mode", mode) or Mode.ENABLED), dialect_named(None).help_phrases
    )
    return check_value(_as_external_value(value), compiled, checker)[1]


def check_value(value: Value, schema: Schema, checker: Checker) -> tuple[Value, list[str]]:
    """Coerce and check a value. Return it with its warnings, or raise `ConfigError`."""
    result = run_checker(value, schema, checker)
    return result.value, raise_errors(with_model_validators(result, schema, checker.mode))


def run_checker(value: Value, schema: Schema, checker: Checker) -> Checked:
    """Coerce and check a value. Raise `ConfigError` only if that exceeds a limit."""
    try:
        concealed = conceal(value, (schema.root,) if schema.root else ())
        with WorkBudget(Inputs(value.size + value.length)):
            return checker.check(concealed, schema.root)
    except (LimitError, SlowPatternError, RecursionError) as error:
        raise error_for(limit_finding(error, NOWHERE)) from None


def _as_external_value(value: Any) -> Value:
    """Wrap a program's data as a value, in which keys such as `password` mark secrets."""
    return guess_from_inner_keys(from_plain(as_data(value), Value(None, NOWHERE, external=True)))
