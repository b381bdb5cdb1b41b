"""The resolvers that all dialects build on: environment variables, and deferred resolvers."""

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
from configlens.resolution.values import Secrecy, Unknown


def read_variable(request: Request) -> Answer:
    name, variables = request.argument, request.context.variables
    help_phrases = request.context.help_phrases
    if not name:
        example = f"write ${{{help_phrases.variable.format('NAME')}}}"
        raise AbsentError(f"{request.name} needs the name of a variable", example)
    variable = variables.get(name)
    if variable:
        secrecy = Secrecy.DERIVED if variable.holds_secret else Secrecy.PUBLIC
        return Answer(variable.value, variable, external=True, secrecy=secrecy)
    if variables.partial and "default" not in request.options:
        return Answer(Unknown.FAILED, external=True)
    help = None
    if "default" not in request.options:
        place = os.path.basename(variables.files[-1]) if variables.files else "the environment"
        meant = near_miss(name, variables.from_files) if request.caller.wants_help else None
        help = f"set it in {escape_controls(place)}, or {help_phrases.add_default}"
        help = f"did you mean {escape_controls(meant)}? Otherwise {help}" if meant else help
    message = f"The variable {escape_controls(shorten(name))} is not set"
    raise AbsentError(message, help, code=Code.ENV_UNSET, severity=Severity.WARNING)


def _deferred(request: Request) -> Answer:
    stub = request.context.stubs.get(f"{request.name}:{request.argument}")
    return Answer(stub.text if stub else Unknown.DEFERRED, stub, external=True)


def deferred(summary: str = "Resolved by the application") -> Resolver:
    """A resolver that is never run here. It gives its stub, or else an unknown."""
    return Resolver(summary, "argument", _deferred, options=None)


ENV = Resolver(
    "An environment variable, as a string",
    "NAME",
    read_variable,
    argument_kind=ArgumentKind.VARIABLE,
    extra_argument_suggests_default=True,
)
