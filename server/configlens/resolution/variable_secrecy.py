"""Finds the variables that a config uses as secrets, and those whose values it shows.

A variable that is secret anywhere must be secret everywhere. Where the two sets overlap, the
config is resolved again with the overlap marked as secret from the start. Both sets are kept on
each collection, so after an edit only the changed collections are visited.
"""

from collections.abc import Iterator

from configlens.resolution.context import Context
from configlens.resolution.expression import Call, Reference, Template
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.secrets import NAMING_RESOLVERS
from configlens.resolution.values import Absent, Origin, Secrecy, Target, Value, Variable
from configlens.resolution.variable_names import NO_NAMES, Names, gather_names


def variables_used_as_secrets(value: Value, context: Context) -> Names:
    """Return the variables that supply a secret in this value, by whatever key or schema rule."""
    return gather_names(value, context, _used_as_secrets)


def variables_shown(value: Value, context: Context) -> Names:
    """Return the variables whose values can be seen in this value, or in its inlay hints."""
    shown, assigned = gather_names(value, context, _shown), context.assignments.values()
    return (
        shown.union(found.name for found in assigned if not found.is_secret) if assigned else shown
    )


def variables_to_hide(secret: Names, value: Value, context: Context) -> Names:
    """Return those of the `secret` variables that this value would otherwise give away."""
    shown = variables_shown(value, context) if secret else NO_NAMES
    if not (context.variables.expansions or context.own_variables.expansions):
        return secret & shown
    related = (context.variables, context.own_variables)
    return secret & shown.union(*(variables.linked_to(shown) for variables in related))


def _used_as_secrets(value: Value, context: Context) -> Iterator[str]:
    if value.secrecy is Secrecy.DECLARED:
        yield from gather_names(value, context, _ingredients)
    elif isinstance(value.origin, Origin):
        for part in value.origin.parts:
            yield from _used_as_secrets(part, context)


def _ingredients(value: Value, context: Context) -> Iterator[str]:
    """Yield the variables that a value is made of, but not those that only compute a name."""
    origin = value.origin
    if not isinstance(origin, Origin) or value.secrecy is Secrecy.CLEARED:
        return
    source, expression = origin.source, origin.expression
    if isinstance(source, Target):
        if _ingredients not in source.value.memo:
            source.value.memo[_ingredients] = gather_names(source.value, context, _ingredients)
        yield from source.value.memo[_ingredients]
    elif isinstance(source, Absent) and source.is_variable:
        yield source.name
    elif name := _variable_read(origin, context):
        yield name
    computes_name = isinstance(expression, Reference) or (
        isinstance(expression, Call) and expression.name in NAMING_RESOLVERS
    )
    for part in filter(None, [origin.default]) if computes_name else origin.parts:
        yield from _ingredients(part, context)


def _shown(value: Value, context: Context) -> Iterator[str]:
    origin = value.origin
    if not isinstance(origin, Origin) or value.secrecy is Secrecy.DECLARED:
        return
    if value.holds_secret and not isinstance(origin.expression, Template):
        return
    if value.secrecy is Secrecy.PUBLIC and (name := _variable_read(origin, context)):
        yield name
    for part in origin.parts:
        yield from _shown(part, context)


def _variable_read(origin: Origin, context: Context) -> str | None:
    """Return the variable that a placeholder has read, or will read once it is resolved."""
    if isinstance(origin.source, Variable):
        return origin.source.name
    call = origin.expression
    if context.structural and isinstance(call, Call) and call.arguments:
        resolver = context.resolver(call.name)
        if resolver and resolver.argument_kind is ArgumentKind.VARIABLE:
            return call.arguments[0].literal
    return None
