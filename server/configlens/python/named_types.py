"""Finds the type that a name such as `app.settings:Settings` stands for, and makes its schema."""

import os
from dataclasses import dataclass, replace

from configlens.core.findings import Severity
from configlens.core.messages import escape_controls, near_miss, quote
from configlens.core.trust import NOT_TRUSTED
from configlens.engine.cache import Cache
from configlens.python.evaluator import Evaluator
from configlens.python.importer import Importer
from configlens.python.models.description import Flavour, Kind, Models
from configlens.python.models.json_schema import compile_models
from configlens.python.models.reader import ModelReader
from configlens.python.objects import Imported, Module, NoSuchName, Position
from configlens.python.scopes import Scope
from configlens.python.search_path import search_path_for
from configlens.schema.documents import PythonName
from configlens.schema.loading import Schema, SchemaProblem

PYDANTIC_PROFILE = "pydantic"


@dataclass(frozen=True, slots=True)
class FoundObject:
    """What a name stands for, and the module in which it was looked up."""

    value: object
    module: Scope


def load_named_type(cache: Cache, name: PythonName, python_path: tuple[str, ...]) -> Schema:
    """Return the type's schema. A save that leaves the type as it was gives the same object."""

    def read() -> tuple[Models | None, SchemaProblem | None]:
        evaluator = evaluator_for(cache, name.folder, python_path)
        found = find_named(evaluator, name)
        if isinstance(found, SchemaProblem):
            return None, found
        position = Position(found.module, found.module.node.end_byte)
        models = ModelReader(evaluator).read(found.value, position)
        if models.root.kind is Kind.UNKNOWN and evaluator.importer.broken:
            return None, syntax_note(evaluator.importer)
        if models.root.kind is Kind.UNKNOWN:
            message = f"Values are not checked against {name.attribute}, as {models.root.unchecked}"
            help = "name a Pydantic model, a dataclass or a TypedDict whose packages are installed"
            return None, SchemaProblem(escape_controls(message), None, help, Severity.WARNING)
        return models, syntax_note(evaluator.importer)

    def compile_it(_: Schema | None) -> Schema:
        models, problem = cache.get_stable(("python type", name, python_path), read)
        if models is None:
            return Schema(name.location, None, problem)
        schema = schema_of_models(models, name.location)
        return replace(schema, problem=problem or schema.problem)

    return cache.get(("python schema", name, python_path), compile_it)


def schema_of_models(models: Models, location: str) -> Schema:
    """Compile a schema, whose coercion profile is Pydantic's if the type is a Pydantic model."""
    outermost = next(reversed([*models.by_key.values()]), None)
    model = models.model_of(models.root) or outermost
    is_pydantic = model and model.flavour in (Flavour.PYDANTIC, Flavour.PYDANTIC_1)
    profile = PYDANTIC_PROFILE if is_pydantic else None
    return replace(compile_models(models, location), coercion_profile=profile)


def evaluator_for(cache: Cache, folder: str, python_path: tuple[str, ...]) -> Evaluator:
    """Make an evaluator for the program whose source is in or above `folder`."""
    return Evaluator(Importer(cache, search_path_for(cache, folder, python_path)))


def find_named(evaluator: Evaluator, name: PythonName) -> FoundObject | SchemaProblem:
    """Look up a name, or say why that fails."""
    module = _module(evaluator.importer, name)
    if isinstance(module, SchemaProblem):
        return module
    assert module.scope is not None
    value: object = module
    for step in name.attribute.split("."):
        owner, value = value, evaluator.attribute(value, step)
        scope = owner.scope if isinstance(owner, Module) else owner
        # A `*` import from a library that is not read seems to supply every name.
        is_starred = isinstance(scope, Scope) and step not in scope.contents.bindings
        if isinstance(value, NoSuchName) or (isinstance(value, Imported) and is_starred):
            meant = near_miss(step, scope.contents.bindings) if isinstance(scope, Scope) else None
            message = f"{escape_controls(name.module)} has no {quote(name.attribute)}"
            return SchemaProblem(message, None, meant and f"did you mean {quote(meant)}?")
    return FoundObject(value, module.scope)


def file_of_module(
    cache: Cache, name: PythonName, python_path: tuple[str, ...]
) -> str | SchemaProblem:
    """Return the file in which a name is looked up, or say why there is none."""
    found = find_named(evaluator_for(cache, name.folder, python_path), name)
    return found if isinstance(found, SchemaProblem) else found.module.source_file.file


def syntax_note(importer: Importer) -> SchemaProblem | None:
    """Return one note about the Python files that were read and do not parse."""
    for file, parsed in importer.broken.items():
        place = escape_controls(f"{os.path.basename(file)}:{parsed.bad_line}")
        outcome = "its last version without one is used"
        if not parsed.is_outdated:
            outcome = "only the rest of it is used"
        message = f"There is a syntax error at {place}, so {outcome}"
        return SchemaProblem(message, None, None, Severity.INFO)
    return None


def _module(importer: Importer, name: PythonName) -> Module | SchemaProblem:
    written = escape_controls(name.module)
    file = os.path.join(name.folder, name.module)
    if name.is_file and importer.cache.withholds(file):
        message = f"The schema {written} is not read, as {NOT_TRUSTED}"
        return SchemaProblem(message, None, None, Severity.WARNING, is_withheld=True)
    if name.is_file:
        scope = importer.scope_of(file)
        why = (
            "it is not readable Python" if importer.cache.is_file(file) else "there is no such file"
        )
        problem = SchemaProblem(f"Cannot read the schema {escape_controls(file)}: {why}")
        return Module(name.module, scope) if scope else problem
    module = importer.module(name.module, file)
    if isinstance(module, Module) and module.scope:
        return module
    # A package that is not installed here may well be where the application runs.
    severity = Severity.WARNING if isinstance(module, Imported) else Severity.ERROR
    help = "write its path, as in app/settings.py:Settings, or set python-path"
    return SchemaProblem(f"Cannot find the module {written}", None, help, severity)
