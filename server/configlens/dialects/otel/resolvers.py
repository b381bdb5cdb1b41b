"""Defines the `otel` dialect, which is that of the SDKs, and the collector's variant of it."""

from dataclasses import replace

from configlens.core.findings import Code, Severity
from configlens.dialects.otel.editing import SYNTAX_WRITER
from configlens.dialects.otel.parser import parse_for_collector, parse_for_sdk
from configlens.dialects.otel.result_types import typed_for_collector, typed_for_sdk
from configlens.resolution.dialect import Dialect
from configlens.resolution.external_resolvers import deferred, read_variable
from configlens.resolution.resolver import AbsentError, Answer, ArgumentKind, Request, Resolver
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import Unknown

_DEFAULT = {"default": "After :-: the text to use when the variable is unset"}
_PROVIDER = deferred("Resolved by OpenTelemetry when it starts")


def _read(request: Request) -> Answer:
    """Read a variable. An unset one is only a hint, as the deployment usually supplies it."""
    try:
        return read_variable(request)
    except AbsentError as error:
        error.severity = Severity.HINT
        raise


def _read_for_sdk(request: Request) -> Answer:
    variable = request.context.variables.get(request.argument)
    if variable and variable.value == "" and "default" in request.options:
        error = AbsentError("The variable is empty", code=Code.ENV_UNSET)
        error.empty = variable
        raise error
    return _read(request)


def _read_for_collector(request: Request) -> Answer:
    """Read a variable, in whose value the collector looks for placeholders and escapes again."""
    answer = _read(request)
    if not isinstance(text := answer.data, str):
        return answer
    has_placeholder = "${" in text.replace("$$", "")
    return replace(answer, data=Unknown.DEFERRED if has_placeholder else text.replace("$$", "$"))


_ENV = Resolver(
    "An environment variable", "NAME", _read_for_sdk, _DEFAULT, ArgumentKind.VARIABLE, is_lazy=True
)
OTEL = Dialect(
    "otel",
    parse_for_sdk,
    {"env": _ENV},
    lambda value: str(value.data),
    SYNTAX_WRITER,
    HelpPhrases("add :- and a default", "env:{}"),
    coercion_profile="none",
    null_is_a_value=True,
    unset_variable_is_empty=True,
    variables_are_optional=True,
    unlisted_resolver=lambda _: _PROVIDER,
    type_result=typed_for_sdk,
)
OTEL_COLLECTOR = replace(
    OTEL,
    parse=parse_for_collector,
    resolvers={"env": replace(_ENV, run=_read_for_collector)},
    coercion_profile="holoconf",
    type_result=typed_for_collector,
)
