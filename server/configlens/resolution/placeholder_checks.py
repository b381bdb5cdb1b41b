"""The checks of a placeholder that need no values: its resolver's name, options and arguments."""

from collections.abc import Iterable

from configlens.core.findings import Code, Finding, Fix
from configlens.core.messages import count, join, near_miss, quote
from configlens.resolution.call_patterns import REFERENCE_RESOLVER
from configlens.resolution.context import Context
from configlens.resolution.expression import Call, Placeholder
from configlens.resolution.resolver import Resolver
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Scalar

COMMON_OPTIONS = {
    "default": "The value to use when the variable, file or key is missing",
    "sensitive": "Whether the value is a secret, which is never shown",
}


def check_placeholder(placeholder: Placeholder, scalar: Scalar, context: Context) -> Finding | None:
    """Return the first problem with how the placeholder is written, if it has one."""
    if not isinstance(placeholder, Call):
        return _check_options(placeholder, scalar, "A reference", ())
    name = placeholder.name
    resolver = context.resolver(name)
    if resolver is None:
        return _unknown_resolver(placeholder, scalar, context)
    # The application runs this resolver, so its arguments and options are not known.
    if resolver.options is None:
        return None
    if context.dialect.has_typed_arguments:
        return _check_argument_count(placeholder, scalar, resolver)
    if len(placeholder.arguments) > 1:
        return _extra_argument(placeholder, scalar, resolver)
    if resolver.requires_text and _lacks_argument(placeholder, scalar):
        span = span_within(scalar, placeholder.start, placeholder.end)
        help = f"write ${{{name}:${{env:NAME}}}}, or '' for empty text"
        return Finding(Code.RESOLVER_FAILED, f"{name} needs some text", span, help=help)
    return _check_options(placeholder, scalar, name, resolver.options)


def _check_argument_count(call: Call, scalar: Scalar, resolver: Resolver) -> Finding | None:
    first = call.arguments[0]
    given = len(call.arguments) if len(call.arguments) > 1 or first.parts or first.form else 0
    if given in resolver.arguments or call.options:
        return None
    most = resolver.arguments[-1] + len(resolver.options or ())
    wanted = (
        f"at most {count(most, 'argument')}"
        if given > most
        else count(resolver.arguments[0], "argument")
    )
    help = (
        "put text that holds a comma in quotes" if given > most else f"give it {resolver.parameter}"
    )
    span = span_within(scalar, call.start, call.end)
    return Finding(Code.RESOLVER_FAILED, f"{call.name} takes {wanted}", span, help=help)


def _lacks_argument(call: Call, scalar: Scalar) -> bool:
    """Say whether the call is just `${name:}`.

    Quotes count as an empty argument, and so does the comma before an option.
    """
    argument = call.arguments[0]
    is_quoted = str(scalar.value)[argument.start - 1] in "'\""
    return not (argument.parts or is_quoted or call.options)


def _unknown_resolver(call: Call, scalar: Scalar, context: Context) -> Finding:
    end = call.computed_name.end if call.computed_name else call.name_start + len(call.name)
    span = span_within(scalar, call.name_start, end)
    message = f"Unknown resolver {quote(call.name)}"
    suggestion = near_miss(
        call.name, (*context.dialect.resolvers, *context.resolvers, REFERENCE_RESOLVER)
    )
    if suggestion:
        fix = Fix(f"Change to {suggestion}", span, suggestion)
        help = f"did you mean {quote(suggestion)}?"
        return Finding(Code.UNKNOWN_RESOLVER, message, span, help=help, fix=fix)
    help = 'if the application provides it, list it under "resolvers" in configlens.toml'
    help += "; for an OmegaConf file, choose dialect=omegaconf"
    return Finding(Code.UNKNOWN_RESOLVER, message, span, help=help)


def _extra_argument(call: Call, scalar: Scalar, resolver: Resolver) -> Finding:
    extra = call.arguments[1]
    span = span_within(scalar, extra.start, max(extra.end, extra.start + 1))
    message = f"{call.name} takes one argument, and a comma starts another"
    if resolver.extra_argument_suggests_default and len(call.arguments) == 2 and not call.options:
        start = extra.start - (str(scalar.value)[extra.start - 1] in "'\"")
        fix = Fix("Write default=", span_within(scalar, start, start), "default=")
        help = "write default= before a default"
        return Finding(Code.INTERPOLATION_SYNTAX, message, span, help=help, fix=fix)
    help = "put text that holds a comma in quotes"
    return Finding(Code.INTERPOLATION_SYNTAX, message, span, help=help)


def _check_options(
    placeholder: Placeholder, scalar: Scalar, owner: str, own_options: Iterable[str]
) -> Finding | None:
    for name, option in placeholder.options.items():
        if name not in COMMON_OPTIONS and name not in own_options:
            known = [*own_options, *COMMON_OPTIONS]
            span = span_within(scalar, option.start, option.start + len(name))
            suggestion = near_miss(name, known)
            return Finding(
                Code.RESOLVER_FAILED,
                f"{owner} has no such option",
                span,
                help=f"did you mean {quote(suggestion)}?" if suggestion else f"use {join(known)}",
                fix=Fix(f"Change to {suggestion}", span, suggestion) if suggestion else None,
            )
        if name == "sensitive" and (option.value.literal or "").lower() not in ("true", "false"):
            span = span_within(scalar, option.start, option.value.end)
            return Finding(Code.RESOLVER_FAILED, "sensitive must be true or false", span)
    return None
