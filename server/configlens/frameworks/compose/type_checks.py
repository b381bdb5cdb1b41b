"""Converts and checks the fields of one Compose file by their real types, after substitution."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from configlens.core.findings import Code, Finding, Fix, Severity
from configlens.core.paths import Path, name_path
from configlens.frameworks.compose.blame import Cause, cause_of, finding_at
from configlens.frameworks.compose.field_types import FIELD_TYPES, FieldType
from configlens.frameworks.compose.scalars import InvalidValueError
from configlens.frameworks.compose.values import is_certain
from configlens.resolution.display import describe_hidden_flaw, show
from configlens.resolution.evaluate_template import ResolutionView
from configlens.resolution.unused_defaults import has_default, unused_defaults
from configlens.resolution.values import Coercion, Value
from configlens.validation.messages import describe_got
from configlens.validation.reporting import correction, with_place


class TypeFinding(NamedTuple):
    """A finding about one value. Compose does not notice some if a later file overrides them."""

    finding: Finding
    value: Value
    survives_overriding: bool


def convert(root: Value) -> Value:
    """Turn text into a number or a boolean wherever Compose does."""
    return FIELD_TYPES.rewrite(root, _converted)


def meaning(path: Path, value: Value) -> str | None:
    field_type = FIELD_TYPES.rule_at(path)
    if field_type and not field_type.converts and (text := _text(value, field_type)):
        with suppress(InvalidValueError):
            return str(field_type.read(text) or "")
    return None


def type_findings(root: Value, resolution: ResolutionView) -> Iterator[TypeFinding]:
    """Check each typed field, and the defaults in it that are not in use."""
    for path, value, field_type in FIELD_TYPES.matches(root):
        if error := _error(value, field_type):
            finding = _finding(error, path, value, field_type)
            # Compose checks the sign of a number only once the files are merged.
            is_final = field_type.converts and error.code is Code.CONSTRAINT
            yield TypeFinding(finding, value, field_type.is_read_before_merging and not is_final)
        elif has_default(value):
            for bad_default in _bad_defaults(path, value, field_type, resolution):
                yield TypeFinding(bad_default, value, survives_overriding=True)


def _converted(value: Value, field_type: FieldType) -> Value:
    if field_type.converts and isinstance(value.data, str):
        with suppress(InvalidValueError):
            return value.with_data(field_type.read(value.data), Coercion(value.data, rule=""))
    return value


def _text(value: Value, field_type: FieldType) -> str | None:
    data = value.data
    is_port_with_fraction = type(data) is float and field_type.name == "port"
    is_read = field_type.reads_numbers and (type(data) is int or is_port_with_fraction)
    return str(data) if is_read or isinstance(data, str) else None


def _error(value: Value, field_type: FieldType) -> InvalidValueError | None:
    text = _text(value, field_type)
    try:
        if text is not None:
            field_type.read(text)
    except InvalidValueError as error:
        return error.with_traceback(None) if is_certain(value) else None
    return None


def _finding(error: InvalidValueError, path: Path, value: Value, field_type: FieldType) -> Finding:
    cause = cause_of(value, error.start, error.end)
    message = with_place(f"Invalid {field_type.name} {show(value)}", path, value)
    flaw = describe_hidden_flaw(value)
    finding = finding_at(
        cause, error.code, message, path, f"{flaw}: {error.help}" if flaw else error.help
    )
    return replace(
        finding,
        severity=Severity.ERROR if error.is_refused else Severity.WARNING,
        expected=field_type.name,
        got=describe_got(value),
        fix=None if value.is_secret else _fix(error, value, cause),
    )


def _fix(error: InvalidValueError, value: Value, cause: Cause) -> Fix | None:
    wrong = str(value.data)[error.start : error.end]
    if error.meant is None:
        return None
    if cause.placeholder:
        is_all_of_it = cause.placeholder.data == wrong
        return correction(cause.placeholder, cause.span, error.meant) if is_all_of_it else None
    if cause.span.written != wrong:
        return correction(value, cause.span, error.meant) if wrong == value.data else None
    return Fix(f"Change to {error.meant}" if error.meant else "Remove it", cause.span, error.meant)


def _bad_defaults(
    path: Path, value: Value, field_type: FieldType, resolution: ResolutionView
) -> Iterator[Finding]:
    for default in unused_defaults(value, resolution):
        if error := _error(default.value, field_type):
            exact = cause_of(default.value, error.start, error.end).span
            span = (
                exact
                if default.span.covers(exact.start) and default.span.covers(exact.end)
                else default.span
            )
            problem = f"Invalid {field_type.name} {show(default.value)}"
            message = f"The default of {name_path(path)} would fail. {problem}"
            yield Finding(
                Code.BAD_DEFAULT,
                message,
                span,
                Severity.WARNING,
                path,
                error.help,
                field_type.name,
            )
