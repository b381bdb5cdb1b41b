"""Lists the settings classes of a project, and reads each of them."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from configlens.engine.cache import Cache
from configlens.frameworks.pydantic_settings.naming import Naming
from configlens.frameworks.pydantic_settings.sources import Sources, sources_of
from configlens.python.evaluator import Evaluator
from configlens.python.models.description import Model, Models
from configlens.python.models.reader import ModelReader, is_settings_class
from configlens.python.named_types import (
    FoundObject,
    evaluator_for,
    find_named,
    schema_of_models,
    syntax_note,
)
from configlens.python.objects import Call, Position
from configlens.python.scopes import Scope, descendants, scope_around
from configlens.python.source_search import (
    Area,
    files_extending,
    files_using_settings,
)
from configlens.schema.documents import PythonName
from configlens.schema.loading import Schema, SchemaProblem

_MOST_FILES = 200
_MOST_GENERATIONS = 6

# A class's file and name.
ClassName = tuple[str, str]


@dataclass(frozen=True)
class SettingsClass:
    """A settings class. It compares by value, so a save that leaves it alone causes no work."""

    file: str
    models: Models
    sources: Sources
    # The class itself and its bases, except those that declare no field.
    family: frozenset[ClassName]
    bases: frozenset[ClassName]
    # Its own file makes an instance, so it is more than a base for other classes.
    is_made: bool = False
    # A note about a syntax error in one of the files that it was read from.
    note: SchemaProblem | None = None
    # Other modules keep what they derive from the class here.
    memo: dict[object, object] = field(default_factory=dict, compare=False)

    @property
    def model(self) -> Model:
        return self.models.by_key[self.models.root.model]

    @property
    def name(self) -> ClassName:
        return self.file, self.model.name

    @cached_property
    def naming(self) -> Naming:
        return Naming(self.models, self.model)

    @cached_property
    def schema(self) -> Schema:
        schema = schema_of_models(self.models, ":".join(self.name))
        # The root only refers to the class's own rule, and skipping it speeds up every lookup.
        return replace(schema, root=schema.root.all_of[0] if schema.root else None)

    def is_alternative_to(self, other: "SettingsClass") -> bool:
        """Say whether the two share fields by inheritance, so that a program uses only one."""
        return other is not self and not self.family.isdisjoint(other.family)


def settings_classes(
    cache: Cache, areas: tuple[Area, ...], python_path: tuple[str, ...]
) -> list[SettingsClass]:
    """Return every settings class that is defined at the top level of a file in the areas."""

    def compute(_: object) -> list[SettingsClass]:
        names = cache.get_stable(
            ("settings class names", areas, python_path),
            lambda: _class_names(cache, areas, python_path),
        )
        found = (class_named(cache, _python_name(*name), areas, python_path) for name in names)
        return list(filter(None, found))

    return cache.get(("settings classes", areas, python_path), compute)


def class_named(
    cache: Cache, name: PythonName, areas: tuple[Area, ...], python_path: tuple[str, ...]
) -> SettingsClass | None:
    """Read a settings class, or return None if the name stands for anything else."""

    def read() -> SettingsClass | None:
        evaluator = evaluator_for(cache, name.folder, python_path)
        found = find_named(evaluator, name)
        definition = found.value if isinstance(found, FoundObject) else None
        if not (isinstance(definition, Scope) and definition.is_class):
            return None
        return _read(evaluator, definition, areas)

    return cache.get_stable(("settings class", name, areas, python_path), read)


def classes_defined_in(cache: Cache, file: str, python_path: tuple[str, ...]) -> list[str]:
    """Return the names of the settings classes at the top level of one file."""

    def compute() -> list[str]:
        evaluator = evaluator_for(cache, os.path.dirname(file), python_path)
        module = evaluator.importer.scope_of(file)
        classes = (scope for scope in (module.definitions() if module else ()) if scope.is_class)
        return list(dict.fromkeys(c.name for c in classes if is_settings_class(evaluator, c)))

    return cache.get_stable(("settings classes in", file, python_path), compute)


def _python_name(file: str, name: str) -> PythonName:
    return PythonName(*os.path.split(file), name)


def _class_names(
    cache: Cache, areas: tuple[Area, ...], python_path: tuple[str, ...]
) -> list[ClassName]:
    """Start from the files that mention pydantic-settings, and then follow subclasses."""
    names: list[ClassName] = []
    seen: set[str] = set()
    files = files_using_settings(cache, areas)
    for _ in range(_MOST_GENERATIONS):
        files = files[: _MOST_FILES - len(seen)]
        seen.update(files)
        new = [(f, name) for f in files for name in classes_defined_in(cache, f, python_path)]
        if not new:
            break
        names += new
        extending = files_extending(cache, areas, {name for _, name in new})
        files = [file for file in extending if file not in seen]
    return names


def _read(evaluator: Evaluator, definition: Scope, areas: tuple[Area, ...]) -> SettingsClass | None:
    if not is_settings_class(evaluator, definition):
        return None
    models = ModelReader(evaluator).read(definition, Position(definition, 0))
    model = models.model_of(models.root)
    if model is None:
        return None
    classes = [base for base in evaluator.ancestors(definition) if isinstance(base, Scope)]
    note = syntax_note(evaluator.importer)
    return SettingsClass(
        definition.source_file.file,
        models,
        sources_of(evaluator, definition, model, list(_calls_of(evaluator, definition, areas))),
        frozenset((c.source_file.file, c.name) for c in classes if c.contents.declarations),
        frozenset((c.source_file.file, c.name) for c in classes[1:]),
        _is_made(evaluator, definition),
        note,
    )


def _is_made(evaluator: Evaluator, definition: Scope) -> bool:
    """Say whether the class's file calls it, returns it, or lists it as the value of a dict."""
    module = evaluator.importer.scope_of(definition.source_file.file)
    uses = (("call", "function"), ("pair", "value"), ("return_statement", None))
    for kind, part in uses:
        for node in descendants(module.node, kind) if module else ():
            used = node.child_by_field_name(part) if part else next(iter(node.named_children), None)
            if used and definition.source_file.written(used) == definition.name:
                return True
    return False


def _calls_of(evaluator: Evaluator, definition: Scope, areas: tuple[Area, ...]) -> Iterator[Call]:
    """Yield the calls of the class with arguments, in its own file and in those with a sign."""
    cache, own_file = evaluator.importer.cache, definition.source_file.file
    with_arguments = re.compile(rf"(?<!class ){re.escape(definition.name)}\(\s*[^\s)]")
    for file in dict.fromkeys((own_file, *files_using_settings(cache, areas)[:_MOST_FILES])):
        text = cache.read(file)
        is_called = text and with_arguments.search(text.content)
        module = evaluator.importer.scope_of(file) if is_called else None
        if module is None:
            continue
        for node in descendants(module.node, "call"):
            function = node.child_by_field_name("function")
            if function and module.source_file.written(function).endswith(definition.name):
                call = evaluator.value_at(scope_around(module.source_file, node), node)
                if isinstance(call, Call) and call.function is definition:
                    yield call
