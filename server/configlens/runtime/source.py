"""Where a loaded config comes from, which is what pickling sends to another process.

The other process loads the config again, from the texts and the results that this one has. So it
gets the same values, and needs neither the files nor the variables.
"""

import pickle
import re
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NoReturn

from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.settings import Plan, Settings
from configlens.project.system_host.variable_names import AnyCase
from configlens.resolution.expression import Call, Template, placeholders_in
from configlens.resolution.values import Origin, Value
from configlens.runtime.arguments import SchemaArgument, as_data, make_host, schema_from
from configlens.runtime.loading import load
from configlens.runtime.reader import Reader
from configlens.runtime.recording_host import Answers, RecordingHost
from configlens.runtime.resolver_calls import ResolverCalls, ResolverLeftBehindError


@dataclass(frozen=True, slots=True, repr=False)
class Recipe:
    """The arguments of a load, apart from the resolvers and the environment."""

    plan: Plan
    overrides: Settings
    schema: SchemaArgument | None
    # The working folder, from which a relative path in `schema` counts.
    folder: str


class Source:
    """A reader, together with what it was loaded from."""

    __slots__ = ("_host", "_recipe", "reader")

    def __init__(
        self, host: RecordingHost, recipe: Recipe, calls: ResolverCalls, logged: Iterable[str] = ()
    ) -> None:
        self._host, self._recipe = host, recipe
        given = recipe.schema
        schema = None if given is None else schema_from(given, host, recipe.folder)
        self.reader: Reader = load(
            Cache(host), recipe.plan, recipe.overrides, schema, calls, logged
        )

    def __reduce__(self) -> tuple[Any, ...]:
        recipe, calls, answers = self._recipe, self.reader.calls, self._host.answers.copy()
        schema = self.reader.structure.schema
        written = schema.root.document.contents if schema and schema.root else None
        is_type = schema is not None and schema.model_validators is not None
        snapshot = _Snapshot(
            Recipe(
                recipe.plan,
                recipe.overrides,
                written if is_type else _plain(recipe.schema),
                recipe.folder,
            ),
            answers,
            self._needed_variables(answers),
            set(self.reader.logged),
            _pickled(recipe.schema) if is_type else None,
            {name: _pickled(resolver) for name, resolver in calls.resolvers.items()},
            {key: _pickled(result) for key, result in calls.successes().items()},
        )
        return _restore, (snapshot,)

    def _needed_variables(self, answers: Answers) -> Mapping[str, str]:
        """Return the variables that the files name, or all of them if a name may be computed."""
        environ = self._host.environ
        if any(_computes_an_argument(value) for _, value in self.reader.structure.resolved.walk()):
            return environ
        texts = "\n".join(
            found.content for found in answers.values() if isinstance(found, SourceText)
        )
        texts = texts.upper() if isinstance(environ, AnyCase) else texts
        named = {
            name: value
            for name, value in environ.items()
            if name in texts and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", texts)
        }
        return AnyCase(named) if isinstance(environ, AnyCase) else named


@dataclass(frozen=True, slots=True, repr=False)
class _Snapshot:
    """What is pickled. Each of the application's own objects is pickled apart, as it may fail."""

    recipe: Recipe
    answers: Answers
    environ: Mapping[str, str]
    logged: set[str]
    schema_type: bytes | None = None
    resolvers: dict[str, bytes | None] = field(default_factory=dict)
    results: dict[Hashable, bytes | None] = field(default_factory=dict)


_LOST: Any = object()


def _restore(snapshot: _Snapshot) -> Source:
    recipe = snapshot.recipe
    if (schema_type := _unpickled(snapshot.schema_type)) is not _LOST:
        recipe = Recipe(recipe.plan, recipe.overrides, schema_type, recipe.folder)
    resolvers = {name: _unpickled(data) for name, data in snapshot.resolvers.items()}
    results = {key: _unpickled(data) for key, data in snapshot.results.items()}
    calls = ResolverCalls(
        {name: _left_behind if found is _LOST else found for name, found in resolvers.items()},
        {key: result for key, result in results.items() if result is not _LOST},
    )
    host = RecordingHost(make_host(snapshot.environ), snapshot.answers)
    return Source(host, recipe, calls, snapshot.logged)


def _left_behind(*_: object, **__: object) -> NoReturn:
    raise ResolverLeftBehindError


def _plain(schema: SchemaArgument | None) -> SchemaArgument | None:
    return as_data(schema) if isinstance(schema, Mapping) else schema


def _pickled(thing: object) -> bytes | None:
    # An object's own `__reduce__` may raise anything.
    with suppress(Exception):
        return pickle.dumps(thing)
    return None


def _unpickled(data: bytes | None) -> Any:
    # A pool never answers if its worker cannot unpickle a task, so this must not raise.
    with suppress(Exception):
        return _LOST if data is None else pickle.loads(data)
    return _LOST


def _computes_an_argument(value: Value) -> bool:
    if not isinstance(value.origin, Origin):
        return False
    expression = value.origin.expression
    whole = expression if isinstance(expression, Template) else Template(0, 0, (expression,))
    calls = (found for found in placeholders_in(whole) if isinstance(found, Call))
    return any(c.computed_name or any(a.literal is None for a in c.arguments[:1]) for c in calls)
