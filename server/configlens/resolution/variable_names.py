"""Finds the variables that a value's placeholders name.

Each set of names is kept on each collection, so after an edit only the changed ones are visited.
"""

from collections.abc import Callable, Iterable, Iterator, Set
from functools import lru_cache

from configlens.core.paths import Path, Step
from configlens.resolution.context import Context
from configlens.resolution.expression import Call, Placeholder, Template, Text, templates_in
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.values import Absent, Origin, Target, Value, Variable, walk_origins
from configlens.resolution.wide_collections import results_by_step

Names = frozenset[str]
# Yields some of the variables of one value, and none of those of the values inside it.
Finder = Callable[[Value, Context], Iterable[str]]
NO_NAMES: Names = frozenset()
_FALLBACKS = ("default", "alternative")


def gather_names(value: Value, context: Context, find: Finder) -> Names:
    """Return the names that `find` yields for a value and for all those inside it."""
    if not value.is_collection:
        return frozenset(find(value, context)) if value.origin else NO_NAMES
    names: Names | None = value.recall(find)
    if names is None:

        def names_in(_: Step, child: Value) -> Iterable[str] | None:
            if child.is_collection:
                return gather_names(child, context, find)
            # The scalars that a resolver has parsed share the origin of their collection.
            is_own = child.origin and (child.origin is not value.origin or child.is_secret)
            return tuple(find(child, context)) if is_own else None

        own = find(value, context) if value.origin else ()
        found = NO_NAMES.union(own, *results_by_step(value, find, names_in).values())
        names = value.memo[find] = _shared(found) if found else NO_NAMES
    return names


@lru_cache(maxsize=256)
def _shared(names: Names) -> Names:
    """Return an equal set from earlier, as many collections name the same few variables."""
    return names


def values_with(
    value: Value, context: Context, find: Finder, wanted: Set[str], path: Path = ()
) -> Iterator[tuple[Path, Value]]:
    """Yield the outermost values for which `find` yields a wanted name."""
    stack = [(path, value)]
    while stack:
        path, value = stack.pop()
        if wanted.isdisjoint(gather_names(value, context, find)):
            continue
        if value.origin and not wanted.isdisjoint(find(value, context)):
            yield path, value
        else:
            stack += reversed([((*path, step), child) for step, child in value.children()])


def variable_calls(value: Value, context: Context) -> Iterator[tuple[str, Call, bool]]:
    """Yield each variable that a value's text names, with its placeholder and if it is needed.

    A variable is needed if it has no default, and is not itself a part of another's default.
    """
    if isinstance(origin := value.origin, Origin):
        start, written = origin.expression.start, str(origin.scalar.value)
        # Compose passes on a variable that is listed by its bare name only if that is set.
        is_bare = isinstance(origin.expression, Call) and written[start : start + 1] != "$"
        yield from _calls_in(origin.expression, context, is_needed=not is_bare)


def named(value: Value, context: Context) -> Iterator[str]:
    """Find the variables that are written in a value, or whose names it computes."""
    yield from (name for name, _, _ in variable_calls(value, context))
    for _, origin in walk_origins(value):
        source = origin.source
        if isinstance(source, Variable) or (isinstance(source, Absent) and source.is_variable):
            yield source.name


def needed(value: Value, context: Context) -> Iterator[str]:
    """Find the variables that a value cannot do without."""
    return (name for name, _, is_needed in variable_calls(value, context) if is_needed)


def unset(value: Value, _: Context) -> Iterator[str]:
    """Find the variables that a value looked for in vain, whether or not it has a default."""
    for _inner, origin in walk_origins(value):
        source = origin.source
        if isinstance(source, Absent) and source.is_variable and not source.empty:
            yield from () if source.may_be_hidden else (source.name,)


def reached(value: Value, context: Context) -> Iterator[str]:
    """Find the variables that a value names, or that the values which it refers to name."""
    yield from named(value, context)
    for _, origin in walk_origins(value):
        if isinstance(origin.source, Target):
            target = origin.source.value
            if reached not in target.memo:
                target.memo[reached] = gather_names(target, context, reached)
            yield from target.memo[reached]


def _calls_in(
    expression: Template | Placeholder, context: Context, *, is_needed: bool
) -> Iterator[tuple[str, Call, bool]]:
    if isinstance(expression, Template):
        for part in expression.parts:
            if not isinstance(part, Text):
                yield from _calls_in(part, context, is_needed=is_needed)
        return
    options = expression.options
    if isinstance(expression, Call) and expression.arguments:
        resolver, name = context.resolver(expression.name), expression.arguments[0].literal
        if name and resolver and resolver.argument_kind is ArgumentKind.VARIABLE:
            yield name, expression, is_needed and not any(map(options.__contains__, _FALLBACKS))
    in_options = [option.value for option in options.values()]
    for inner in templates_in(expression):
        yield from _calls_in(inner, context, is_needed=is_needed and inner not in in_options)
