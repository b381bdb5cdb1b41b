"""The `shell` dialect: variables and their operators, as in Compose files."""

from configlens.core.findings import Code
from configlens.core.messages import escape_controls, shorten
from configlens.core.redaction import REDACTED, mask_url_passwords
from configlens.dialects.shell import parser as grammar
from configlens.dialects.shell.editing import SYNTAX_WRITER
from configlens.resolution.dialect import Dialect
from configlens.resolution.external_resolvers import read_variable
from configlens.resolution.resolver import (
    AbsentError,
    Answer,
    ArgumentKind,
    CallError,
    Request,
    Resolver,
)
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import Absent, Unknown

_SET_BY_COMPOSE = "COMPOSE_PROJECT_NAME"


def _substitute(request: Request) -> Answer:
    name, options, variables = request.argument, request.options, request.context.variables
    variable = variables.get(name)
    if variable is None and name == _SET_BY_COMPOSE:
        return Answer(Unknown.DEFERRED, external=True)
    is_empty = variable is not None and variable.value == "" and grammar.COLON in options
    is_set = variable is not None and not is_empty
    is_untold = isinstance(variable.value, Unknown) if variable else variables.partial
    if is_untold and "default" not in options:
        return Answer(Unknown.FAILED, external=True)
    if "alternative" in options:
        if not is_set:
            return Answer("", Absent(name, is_variable=True, empty=variable), external=True)
        return Answer(request.caller.option("alternative"), variable, external=True)
    if "complaint" in options and not is_set:
        raise _complaint(request, "is empty" if is_empty else "is not set")
    if is_empty:
        error = AbsentError(f"The variable {name} is empty", code=Code.ENV_UNSET)
        error.empty = variable
        raise error
    return read_variable(request)


def _complaint(request: Request, state: str) -> CallError:
    said = request.caller.option("complaint")
    words = REDACTED if said.holds_secret else said.data if isinstance(said.data, str) else ""
    message = f"The variable {request.argument} {state}"
    message += f": {escape_controls(shorten(mask_url_passwords(words), 300))}" if words else ""
    return CallError(message, "give it a value", code=Code.ENV_UNSET)


_OPTIONS = {
    "default": "After :- or -: the text to use when the variable is unset",
    "complaint": "After :? or ?: the error when the variable is unset",
    "alternative": "After :+ or +: the text to use when the variable is set",
    grammar.COLON: "With the colon, an empty variable counts as unset",
}

SHELL = Dialect(
    "shell",
    grammar.parse,
    {
        "env": Resolver(
            "An environment variable",
            "NAME",
            _substitute,
            _OPTIONS,
            ArgumentKind.VARIABLE,
            is_lazy=True,
        )
    },
    lambda value: str(value.data),
    SYNTAX_WRITER,
    HelpPhrases("add :- and a default", "{}"),
)
