"""Reads a class, and the classes that its fields lead to, into `Models`."""

from collections.abc import Iterator
from dataclasses import replace

from configlens.python.documentation import docstring_of
from configlens.python.evaluator import Evaluator
from configlens.python.models.annotations import AnnotationReader
from configlens.python.models.config import (
    MORE_OPTIONS,
    SETTINGS_BASES,
    as_plain_option,
    options_of,
)
from configlens.python.models.description import (
    Default,
    Field,
    Flavour,
    Kind,
    Location,
    Model,
    Models,
    Type,
)
from configlens.python.models.fields import FieldReader
from configlens.python.models.known_types import unknown, without_version
from configlens.python.models.validators import Validators, validators_of
from configlens.python.names import EMPTY_BASES
from configlens.python.objects import Position, Subscript, called_name, imported_name
from configlens.python.scopes import BindingKind, Declaration, Scope

_PYDANTIC_BASES = (
    *SETTINGS_BASES,
    "pydantic.BaseModel",
    "pydantic.RootModel",
    "pydantic.generics.GenericModel",
)
_PYDANTIC_DATACLASS = "pydantic.dataclasses.dataclass"
_KNOWN_BASES = EMPTY_BASES | {*_PYDANTIC_BASES, "typing.TypedDict"}
_VERSION_1_SIGNS = ("pydantic.v1.", "pydantic.BaseSettings", "pydantic.generics.")
# Models that nest more deeply than this, or are more than this many, accept anything.
_DEEPEST = 25
_MOST_MODELS = 1_000


class ModelReader:
    """Reads one type. Under a class of Pydantic 1, every model follows that version's rules."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._models: dict[str, Model] = {}
        self._types: dict[Scope, Type | None] = {}
        self._depth = 0
        self._is_version_1 = False

    def read(self, value: object, position: Position) -> Models:
        """Read a class or a type alias, as the evaluator gives it."""
        root = AnnotationReader(self._evaluator, self._model_type).read(value, position)
        return Models(root, self._models)

    def _model_type(self, definition: Scope) -> Type | None:
        if definition not in self._types:
            flavour = flavour_of(self._evaluator, definition)
            if flavour is None or self._depth > _DEEPEST or len(self._types) > _MOST_MODELS:
                return None
            self._is_version_1 |= flavour is Flavour.PYDANTIC_1
            if self._is_version_1 and flavour is Flavour.PYDANTIC:
                flavour = Flavour.PYDANTIC_1
            self._depth += 1
            try:
                self._types[definition] = self._read_class(definition, flavour)
            finally:
                self._depth -= 1
        return self._types[definition]

    def _model_of(self, definition: Scope) -> Model | None:
        type_ = self._model_type(definition)
        return self._models.get(type_.model) if type_ else None

    def _read_class(self, definition: Scope, flavour: Flavour) -> Type:
        key = f"{definition.name}.{len(self._types)}"
        is_wrapper = "pydantic.RootModel" in _base_names(self._evaluator, definition)
        is_wrapper |= "__root__" in definition.contents.declarations
        # A field may refer to its own class, so the type is recorded before the fields are read.
        self._types[definition] = type_ = Type(Kind.MODEL, model=key)
        if is_wrapper:
            self._types[definition] = unknown(f"{definition.name} holds itself")
            return self._wrapped_type(definition)
        self._models[key] = self._read_model(definition, flavour)
        return type_

    def _wrapped_type(self, definition: Scope) -> Type:
        """Return the type that a `RootModel` stands for."""
        reader = AnnotationReader(self._evaluator, self._model_type, self._is_version_1)
        classes = _classes(self._evaluator, definition)
        type_ = unknown(f"configlens cannot tell what {definition.name} accepts")
        for scope in reversed(classes):
            for base in self._evaluator.class_arguments(scope).arguments:
                if isinstance(base, Subscript) and imported_name(base.base) == "pydantic.RootModel":
                    type_ = reader.read(base.arguments[0], base.position)
            declarations = scope.contents.declarations
            root = declarations.get("root") or declarations.get("__root__")
            if root and root.annotation:
                position = Position(scope, root.statement.start_byte)
                type_ = reader.read(self._evaluator.value_at(scope, root.annotation), position)
        has_validators = validators_of(self._evaluator, classes) != Validators()
        return replace(type_, unchecked="a validator reads it") if has_validators else type_

    def _read_model(self, definition: Scope, flavour: Flavour) -> Model:
        evaluator = self._evaluator
        classes, options = _classes(evaluator, definition), options_of(evaluator, definition)
        validators = validators_of(evaluator, classes)
        is_settings = is_settings_class(evaluator, definition)
        reader = FieldReader(
            evaluator,
            self._model_type,
            self._model_of,
            flavour,
            is_settings,
            options,
            validators,
            unknown_aliases=[],
        )
        fields: dict[str, Field | None] = {}
        for owner in reversed(classes):
            for name, declaration in self._declarations(owner, flavour):
                field = reader.read(owner, name, declaration)
                # In a dataclass, a field that is declared again keeps the default of its base.
                earlier = fields.get(name) if flavour is Flavour.DATACLASS else None
                if field and earlier and declaration.value is None:
                    field = replace(field, default=earlier.default)
                fields[name] = field
        if options.get("validate_by_alias") is False:
            options["validate_by_name"] = True
        return Model(
            definition.name,
            flavour,
            Location.of(definition.source_file.span_of(definition.name_node)),
            tuple(_supplied(field, validators) for field in fields.values() if field),
            {name: as_plain_option(value) for name, value in options.items()},
            docstring_of(definition),
            is_settings,
            self._doubt(definition, reader),
            any("__init__" in scope.contents.bindings for scope in classes),
            tuple(sorted(validators.keys_written)),
        )

    def _declarations(self, owner: Scope, flavour: Flavour) -> Iterator[tuple[str, Declaration]]:
        """Yield the declarations of one class that may be fields of the model."""
        if flavour is Flavour.DATACLASS and not _dataclass_decorator(self._evaluator, owner):
            return
        yield from owner.contents.declarations.items()
        # Pydantic 1 needs no annotation. Such a field accepts anything here.
        for name, bindings in owner.contents.bindings.items():
            last = bindings[-1]
            is_bare = (
                last.kind is BindingKind.ASSIGNMENT and name not in owner.contents.declarations
            )
            if is_bare and flavour is Flavour.PYDANTIC_1 and name != "Config":
                statement = last.name.parent or last.name
                yield name, Declaration(last.name, None, last.node, statement, False)

    def _doubt(self, definition: Scope, reader: FieldReader) -> str | None:
        ancestors = self._evaluator.ancestors(definition)
        if reader.validators.may_change_anything:
            return f"a validator of {definition.name} may change it first"
        if any(isinstance(base, Scope) and base.has_mistake for base in ancestors):
            return f"{definition.name} has a syntax error"
        if not _KNOWN_BASES.issuperset(_base_names(self._evaluator, definition)):
            return f"configlens cannot find a base class of {definition.name}"
        if reader.unknown_aliases:
            return f"configlens cannot tell the alias of {reader.unknown_aliases[0]}"
        if MORE_OPTIONS in reader.options:
            return f"configlens cannot read all of the options of {definition.name}"
        return None


def flavour_of(evaluator: Evaluator, definition: Scope) -> Flavour | None:
    """Say which library gives the class its fields, or return None if none is known to."""
    ancestors = evaluator.ancestors(definition)
    if any((imported_name(base) or "").startswith(_VERSION_1_SIGNS) for base in ancestors):
        return Flavour.PYDANTIC_1
    names, classes = _base_names(evaluator, definition), _classes(evaluator, definition)
    if "typing.TypedDict" in names:
        return Flavour.TYPED_DICT
    has_config = any("model_config" in scope.contents.bindings for scope in classes)
    if any(name in _PYDANTIC_BASES for name in names) or (has_config and names - _KNOWN_BASES):
        return Flavour.PYDANTIC
    decorators = [*filter(None, (_dataclass_decorator(evaluator, scope) for scope in classes))]
    if not decorators:
        return None
    return Flavour.PYDANTIC if decorators[0] == _PYDANTIC_DATACLASS else Flavour.DATACLASS


def is_settings_class(evaluator: Evaluator, definition: Scope) -> bool:
    """Say whether a class is a `BaseSettings`, or has options that only such a class can have."""
    names = _base_names(evaluator, definition)
    if any(name in SETTINGS_BASES for name in names):
        return True
    may_be = bool(names - _KNOWN_BASES) and "model_config" in definition.contents.bindings
    return may_be and any(name.startswith("env_") for name in options_of(evaluator, definition))


def _supplied(field: Field, validators: Validators) -> Field:
    """Stop requiring a field that a validator of the whole model may set."""
    keys = {field.name, *(path[0] for path in field.aliases)}
    is_set = field.default is Default.REQUIRED and not keys.isdisjoint(validators.keys_written)
    return replace(field, default=Default.COMPUTED) if is_set else field


def _classes(evaluator: Evaluator, definition: Scope) -> list[Scope]:
    return [base for base in evaluator.ancestors(definition) if isinstance(base, Scope)]


def _base_names(evaluator: Evaluator, definition: Scope) -> set[str]:
    """Return the bases whose source is not read. One that has not even a name is empty text."""
    ancestors = evaluator.ancestors(definition)
    return {without_version(imported_name(b)) for b in ancestors if not isinstance(b, Scope)}


def _dataclass_decorator(evaluator: Evaluator, definition: Scope) -> str | None:
    names = (without_version(called_name(found)) for found in evaluator.decorators_of(definition))
    return next((name for name in names if name.endswith("dataclasses.dataclass")), None)
