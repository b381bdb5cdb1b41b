"""Defines the `shell` dialect, whose one resolver reads a variable and applies its operator."""

from configlens.core.findings import Code
from configlens.dialects.shell import parser as grammar
from configlens.dialects.shell.editing import SYNTAX_WRITER
from configlens.resolution.dialect import Dialect
from configlens.resolution.display import show_text
from configlens.resolution.external_resolvers import read_variable
from configlens.resolution.resolver import (
    AbsentError,
    Answer,
    ArgumentKind,
    Request,
    Resolver,
)
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import Absent, Unknown

_SET_BY_COMPOSE = "COMPOSE_PROJECT_NAME"


def _substitute_or_defer(request: Request) -> Answer:
    """Leave the project's name unknown, as the file may be one that Compose sets it for."""
    is_unset = request.context.variables.get(request.argument) is None
    if is_unset and request.argument == _SET_BY_COMPOSE:
        return Answer(Unknown.DEFERRED, external=True)
    return substitute_variable(request)


def substitute_variable(request: Request) -> Answer:
    """Read a variable and apply the placeholder's `-`, `?` or `+` operator."""
    name, options, variables = request.argument, request.options, request.context.variables
    variable = variables.get(name)
    if variable and isinstance(variable.value, Unknown):
        return read_variable(request)
    if variable is None and variables.has_hidden:
        return read_variable(request)
    if variable is None and variables.partial and "default" not in options:
        return Answer(Unknown.FAILED, external=True)
    is_empty = variable is not None and variable.value == "" and grammar.COLON_OPTION in options
    is_set = variable is not None and not is_empty
    if "alternative" in options:
        if not is_set:
            return Answer("", Absent(name, is_variable=True, empty=variable), external=True)
        return Answer(request.caller.option("alternative"), variable, external=True)
    if is_empty or ("required" in options and not is_set):
        message = f"The variable {name} {'is empty' if is_empty else 'is not set'}"
        message += _required_message(request) if "required" in options else ""
        error = AbsentError(message, "give it a value", code=Code.ENV_UNSET)
        error.empty = variable
        raise error
    return read_variable(request)


def _required_message(request: Request) -> str:
    """Return the text after the `?` of `${NAME?text}`, ready to add to a message."""
    text = request.caller.option("required")
    shown = show_text(text, 300) if isinstance(text.data, str) or text.holds_secret else ""
    return f": {shown}" if shown else ""


_OPTIONS = {
    "default": "After :- or -: the text to use when the variable is unset",
    "required": "After :? or ?: the error when the variable is unset",
    "alternative": "After :+ or +: the text to use when the variable is set",
    grammar.COLON_OPTION: "With the colon, an empty variable counts as unset",
}

SHELL = Dialect(
    "shell",
    grammar.parse,
    {
        "env": Resolver(
            "An environment variable",
            "NAME",
            _substitute_or_defer,
            _OPTIONS,
            ArgumentKind.VARIABLE,
            is_lazy=True,
        )
    },
    lambda value: str(value.data),
    SYNTAX_WRITER,
    HelpPhrases("add :- and a default", "{}"),
)
