"""Makes a Pydantic model or a dataclass from resolved values, with errors at their locations."""

import dataclasses
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

from configlens.core import file_names
from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import escape_controls
from configlens.core.paths import Path
from configlens.engine.inputs import SchemaFiles
from configlens.engine.merge_findings import sorted_findings
from configlens.engine.pipeline import checker_of
from configlens.engine.settings import Settings
from configlens.resolution.display import export
from configlens.resolution.values import Value
from configlens.runtime.arguments import make_host
from configlens.runtime.dataclass_types import DataclassType, RefusedError, UnsupportedTypeError
from configlens.runtime.errors import ConfigError, raise_errors
from configlens.runtime.model_validators import located_refusals
from configlens.runtime.validating import run_checker
from configlens.schema.importers.shapes import ConversionError
from configlens.schema.loading import Schema, schema_from_data
from configlens.validation.checking import Checked

Model = TypeVar("Model")
_Refusals = list[tuple[Path, str]]


@dataclass(frozen=True, slots=True)
class ModelType:
    """A class's schema, and a function that returns an instance or else the class's refusals."""

    schema: Schema
    make: Callable[[Any], tuple[Any, _Refusals]]
    is_made_by_pydantic: bool


def model_from_config(model: type[Model], value: Value, at: Path, settings: Settings) -> Model:
    """Make a model from the value at a path of a config, by that config's coercion profile."""
    kind = model_type_of(model)
    profile = settings.profile or ("pydantic" if kind.is_made_by_pydantic else None)
    checker = checker_of(Settings(profile=profile, dialect=settings.dialect))
    checked = run_checker(value, kind.schema, checker)
    errors = errors_in(checked)
    # Pydantic has the last word, as a validator may accept what the schema does not.
    if kind.is_made_by_pydantic or not errors:
        instance, refusals = kind.make(plain_copy(checked))
        if not refusals:
            return cast(Model, instance)
        errors = errors or located_refusals(checked.validated, refusals)
    raise_errors(sorted_findings(replace(e, path=(*at, *(e.path or ()))) for e in errors))
    raise AssertionError("there is an error to raise")


def errors_in(checked: Checked) -> list[Finding]:
    return [finding for finding in checked.findings if finding.severity is Severity.ERROR]


def plain_copy(checked: Checked) -> Any:
    """Return the coerced data without the schema's defaults, which the class supplies itself."""
    return export(checked.validated, reveal=True)


def model_type_of(model: object) -> ModelType:
    """Describe a class. Pydantic is imported only for its own classes and types."""
    is_pydantics = hasattr(model, "__pydantic_validator__") or hasattr(model, "__pydantic_fields__")
    if not isinstance(model, type) or not (is_pydantics or dataclasses.is_dataclass(model)):
        name = getattr(model, "__name__", None) or f"an instance of {type(model).__name__}"
        raise ConfigError(
            f"Expected a Pydantic model or a dataclass, but got {escape_controls(name)}"
        )
    if is_pydantics:
        return _pydantic_type(model, ())
    try:
        own = DataclassType(model)
    except UnsupportedTypeError as error:
        return _pydantic_type(model, map(str, error.args))

    def make(data: Any) -> tuple[Any, _Refusals]:
        try:
            return own.make(data), []
        except RefusedError as error:
            return None, [(error.path, error.message)]

    return ModelType(_compiled(own.schema), make, is_made_by_pydantic=False)


def _pydantic_type(model: type, because_of: Iterable[str]) -> ModelType:
    try:
        from configlens.schema.importers.python_types import PythonType

        described = PythonType(model)
    except ConversionError as error:
        causes = (f"{model.__name__} has a field of type {name}" for name in because_of)
        message = escape_controls(". ".join((*causes, error.message)))
        raise ConfigError(message, help=error.help, code=Code.SCHEMA.value) from None
    return ModelType(_compiled(described.schema), described.validate, is_made_by_pydantic=True)


def _compiled(schema: dict[str, Any]) -> Schema:
    return schema_from_data(
        schema, file_names.absolute(os.curdir), SchemaFiles(make_host({}), offline=True)
    )
