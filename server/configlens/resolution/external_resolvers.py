"""The resolvers that all dialects share: environment variables, and those the application runs."""

import os

from configlens.core.findings import Code, Severity
from configlens.core.messages import escape_controls, near_miss, shorten
from configlens.resolution.resolver import (
    AbsentError,
    Answer,
    ArgumentKind,
    Request,
    Resolver,
)
from configlens.resolution.values import Absent, Secrecy, Unknown


def read_variable(request: Request) -> Answer:
    """Return the variable that the argument names, or raise `AbsentError` if it is not set."""
    name, variables = request.argument, request.context.variables
    help_phrases = request.context.help_phrases
    if not name:
        example = f"write ${{{help_phrases.variable.format('NAME')}}}"
        raise AbsentError(f"{request.name} needs the name of a variable", example)
    variable = variables.get(name)
    if variable:
        secrecy = Secrecy.DERIVED if variable.holds_secret else Secrecy.PUBLIC
        return Answer(variable.value, variable, external=True, secrecy=secrecy)
    if variables.has_hidden and "default" not in request.options:
        absent = Absent(name, is_variable=True, may_be_hidden=True)
        return Answer(Unknown.UNTRUSTED, absent, external=True)
    if variables.partial and "default" not in request.options:
        # The variable may be on a line of an env file that did not parse.
        return Answer(Unknown.FAILED, external=True)
    help = None
    if "default" not in request.options:
        place = os.path.basename(variables.files[-1]) if variables.files else "the environment"
        suggestion = near_miss(name, variables.from_files) if request.caller.wants_help else None
        help = f"set it in {escape_controls(place)}, or {help_phrases.add_default}"
        help = (
            f"did you mean {escape_controls(suggestion)}? Otherwise {help}" if suggestion else help
        )
    message = f"The variable {escape_controls(shorten(name))} is not set"
    raise AbsentError(message, help, code=Code.ENV_UNSET, severity=Severity.WARNING)


def _stub_or_unknown(request: Request) -> Answer:
    stub = request.context.stubs.get(f"{request.name}:{request.argument}")
    return Answer(stub.text if stub else Unknown.DEFERRED, stub, external=True)


def deferred(summary: str = "Resolved by the application") -> Resolver:
    """Make a resolver that only the application can run, such as one that needs the network.

    Here it returns the user's stub for the call, or an unknown value if there is none.
    """
    return Resolver(summary, "argument", _stub_or_unknown, options=None)


ENV = Resolver(
    "An environment variable, as a string",
    "NAME",
    read_variable,
    argument_kind=ArgumentKind.VARIABLE,
    extra_argument_suggests_default=True,
)
