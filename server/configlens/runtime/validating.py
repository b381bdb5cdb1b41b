"""Checks values that a program already has. Their strings are never interpolated."""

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
    choice,
    is_signature,
    result_of,
    schema_from,
)
from configlens.runtime.errors import error_for, raise_errors
from configlens.runtime.model_validators import with_model_validators
from configlens.schema.loading import Schema
from configlens.schema.patterns import SlowPatternError
from configlens.validation.checking import Checker, checker_for
from configlens.validation.profiles import NONE, Mode

# To a signature, 42.0 is no :int.
_EXACT = replace(NONE, whole_floats=False)


def validate_input(
    value: Any, schema: SchemaArgument, profile: str | None = None, mode: str | None = None
) -> tuple[Any, list[str]]:
    """The coerced value, and its warnings. Raises a `ConfigError` that holds every error."""
    settings = Settings(profile=choice("profile", profile), mode=choice("mode", mode))
    final, warnings = checked(_outside(value), schema_from(schema), checker_of(settings))
    return export(final, reveal=True), warnings


def validate_output(value: Any, schema: SchemaArgument, mode: str | None = None) -> list[str]:
    """The warnings. Nothing is coerced. Raises a `ConfigError` that holds every error."""
    compiled, profile = schema_from(schema), NONE
    if is_signature(compiled):
        compiled, profile = result_of(compiled), _EXACT
    elif compiled.model_validators:
        from configlens.schema.importers.python_types import as_json_data

        value = as_json_data(as_data(value))
    checker = checker_for(
        profile, Mode(choice("mode", mode) or Mode.ENABLED), dialect_named(None).help_phrases
    )
    return checked(_outside(value), compiled, checker)[1]


def checked(value: Value, schema: Schema, checker: Checker) -> tuple[Value, list[str]]:
    try:
        concealed = conceal(value, (schema.root,) if schema.root else ())
        with WorkBudget(Inputs(value.size + value.length)):
            result = checker.check(concealed, schema.root)
    except (LimitError, SlowPatternError, RecursionError) as error:
        raise error_for(limit_finding(error, NOWHERE)) from None
    return result.value, raise_errors(with_model_validators(result, schema, checker.mode))


def _outside(value: Any) -> Value:
    return guess_from_inner_keys(from_plain(as_data(value), Value(None, NOWHERE, external=True)))
