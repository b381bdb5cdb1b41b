"""Reads one field of a model: its type, its default, its aliases and its description."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from configlens.python.documentation import description_of
from configlens.python.evaluator import Evaluator
from configlens.python.models.aliases import aliases_of
from configlens.python.models.annotations import AnnotationReader, union_of
from configlens.python.models.constraints import READ_BY_A_VALIDATOR, constrained
from configlens.python.models.defaults import DefaultReader
from configlens.python.models.description import (
    Default,
    Field,
    Flavour,
    Kind,
    Location,
    Model,
    Type,
)
from configlens.python.models.known_types import NULL, without_version
from configlens.python.models.validators import EVERY_FIELD, Validators
from configlens.python.objects import COMPUTED, Call, Imported, Position, Subscript, imported_name
from configlens.python.scopes import Declaration, Scope

_FIELD_FUNCTIONS = ("pydantic.Field", "dataclasses.field")
_NOT_FIELDS = ("typing.ClassVar", "dataclasses.KW_ONLY")
_TEXT_OPTIONS = {
    f"{prefix}_{name}": name
    for prefix in ("str", "anystr")
    for name in ("strip_whitespace", "to_lower", "to_upper", "min_length", "max_length")
}
_ANY = Imported("typing.Any")
_DEEPEST = 10


@dataclass(frozen=True, slots=True)
class FieldReader:
    """Reads the fields of one class, those that it inherits included."""

    evaluator: Evaluator
    model_type: Callable[[Scope], Type | None]
    model_of: Callable[[Scope], Model | None]
    flavour: Flavour
    is_settings: bool
    options: Mapping[str, object]
    validators: Validators
    # The fields whose aliases are not known are added to this.
    unknown_aliases: list[str]

    def read(self, owner: Scope, name: str, declaration: Declaration) -> Field | None:
        """Read a declaration in the class `owner`. Return None if it is not a field."""
        position = Position(owner, declaration.statement.start_byte)
        node = declaration.annotation
        annotation = self.evaluator.evaluate_node(node, position) if node else _ANY
        wrappers, arguments = self._unwrap(annotation, position)
        assigned = declaration.value and self.evaluator.evaluate_node(declaration.value, position)
        own = _field_arguments(assigned) if declaration.value else {}
        arguments |= own
        if not self._is_field(name, wrappers, arguments):
            return None
        type_ = self._type(name, annotation, position, own)
        aliases = aliases_of(self.evaluator, name, arguments, self.options)
        if aliases is None:
            self.unknown_aliases.append(name)
        default = self._default(owner, wrappers, arguments, type_)
        if default is None and self.flavour is Flavour.PYDANTIC_1:
            type_ = union_of([type_, NULL])
        if declaration.is_conditional and default is Default.REQUIRED:
            default = Default.COMPUTED
        described, source_file = arguments.get("description"), owner.source_file
        return Field(
            name,
            type_,
            default,
            Location.of(source_file.span_of(declaration.name)),
            owner.name,
            _annotation_text(source_file.written(node)) if node else "Any",
            aliases or (),
            self._variables(name, arguments),
            described if isinstance(described, str) else description_of(source_file, declaration),
            bool(arguments.get("deprecated")),
        )

    def _is_field(self, name: str, wrappers: list[str], arguments: Mapping[str, object]) -> bool:
        if any(wrapper in _NOT_FIELDS for wrapper in wrappers):
            return False
        if self.flavour in (Flavour.DATACLASS, Flavour.TYPED_DICT):
            return arguments.get("init") is not False
        is_constant = "typing.Final" in wrappers and "default" in arguments
        return not (name.startswith("_") or name == "model_config" or is_constant)

    def _unwrap(self, annotation: object, at: Position) -> tuple[list[str], dict[str, object]]:
        """Return the names around a type, and the arguments of each `Field` that annotates it."""
        wrappers: list[str] = []
        arguments: dict[str, object] = {}
        for _ in range(_DEEPEST):
            if isinstance(annotation, str):
                annotation = self.evaluator.evaluate_text(annotation, at)
            base = annotation.base if isinstance(annotation, Subscript) else annotation
            wrappers.append(name := imported_name(base) or "")
            is_wrapper = name.endswith(("Annotated", "Required", "ReadOnly", "Final"))
            if not (is_wrapper and isinstance(annotation, Subscript) and annotation.arguments):
                break
            for marker in reversed(annotation.arguments[1:]):
                if isinstance(marker, Call) and without_version(marker.name) in _FIELD_FUNCTIONS:
                    arguments = _field_arguments(marker) | arguments
            annotation = annotation.arguments[0]
        return wrappers, arguments

    def _type(self, name: str, annotation: object, at: Position, own: Mapping[str, object]) -> Type:
        text = {short: self.options[o] for o, short in _TEXT_OPTIONS.items() if o in self.options}
        is_version_1 = self.flavour is Flavour.PYDANTIC_1
        reader = AnnotationReader(self.evaluator, self.model_type, is_version_1, text)
        type_ = reader.read(annotation, at)
        # pydantic-settings converts a variable itself before a strict model sees it.
        if self.options.get("strict") is True and not self.is_settings:
            own = {"strict": True, **own}
        type_ = constrained(type_, own)
        early = self.validators.before | self.validators.keys_written
        if not early.isdisjoint((name, EVERY_FIELD, own.get("alias"))):
            return replace(type_, unchecked=READ_BY_A_VALIDATOR)
        is_validated_later = not self.validators.after.isdisjoint((name, EVERY_FIELD))
        return replace(type_, has_later_validator=True) if is_validated_later else type_

    def _default(
        self, owner: Scope, wrappers: list[str], arguments: Mapping[str, object], type_: Type
    ) -> Any:
        if self.flavour is Flavour.TYPED_DICT:
            is_total = self.evaluator.class_arguments(owner).keywords.get("total", True) is True
            is_required = "typing.Required" in wrappers or is_total
            is_optional = "typing.NotRequired" in wrappers or not is_required
            return Default.ABSENT if is_optional else Default.REQUIRED
        if (factory := arguments.get("default_factory")) is not None:
            return DefaultReader(self.model_of).read(self.evaluator.apply(Call(factory)), type_)
        takes_null = any(
            member.is_null
            or member.kind in (Kind.ANY, Kind.UNKNOWN)
            or None in member.keywords.get("enum", ())
            for member in type_.choices
        )
        if "default" not in arguments:
            is_implied = self.flavour is Flavour.PYDANTIC_1 and takes_null
            return None if is_implied else Default.REQUIRED
        value = arguments["default"]
        # A settings class validates its defaults, so `port: int = None` needs a value after all.
        is_checked = arguments.get("validate_default", self.options.get("validate_default")) is True
        is_unchecked = type_.unchecked or any(member.unchecked for member in type_.choices)
        is_refused = value is None and is_checked and not (takes_null or is_unchecked)
        if value is ... or (is_refused and self.flavour is Flavour.PYDANTIC):
            return Default.REQUIRED
        return DefaultReader(self.model_of).read(value, type_)

    def _variables(self, name: str, arguments: Mapping[str, object]) -> tuple[str, ...]:
        """Return the variables that Pydantic 1 reads for a field in place of its name."""
        if self.flavour is not Flavour.PYDANTIC_1:
            return ()
        listed = self.options.get("fields")
        options = listed.get(name) if isinstance(listed, dict) else None
        named = arguments.get("env") or (options.get("env") if isinstance(options, dict) else None)
        names = named if isinstance(named, list) else [] if named is None else [named]
        if not all(isinstance(variable, str) for variable in names):
            self.unknown_aliases.append(name)
        return tuple(variable for variable in names if isinstance(variable, str))


def _field_arguments(assigned: object) -> dict[str, object]:
    """Return the keyword arguments of `Field(…)`, or a plain value as the argument `default`."""
    if not (isinstance(assigned, Call) and without_version(assigned.name) in _FIELD_FUNCTIONS):
        return {"default": assigned}
    arguments = dict(assigned.keywords)
    if assigned.arguments:
        arguments["default"] = assigned.arguments[0]
    if assigned.has_more:
        return {"default": COMPUTED, "alias": COMPUTED} | arguments
    # A dataclass may hold Pydantic's `Field` as the default of its own `field`.
    inner = _field_arguments(arguments.pop("default")) if "default" in arguments else {}
    return arguments | inner


def _annotation_text(written: str) -> str:
    """Return an annotation on one line, without the metadata of an outermost `Annotated`."""
    text = " ".join(written.split()).replace("[ ", "[").replace(" ]", "]")
    head, bracket, inside = text.partition("[")
    if not (bracket and head.endswith("Annotated")):
        return text
    depth = 0
    for index, character in enumerate(inside):
        depth += (character in "[(") - (character in "])")
        if character == "," and not depth:
            return inside[:index]
    return text
