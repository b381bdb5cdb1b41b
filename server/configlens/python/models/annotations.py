"""Turns an annotation into a `Type`. Whatever cannot be followed accepts any value."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from configlens.python.evaluator import Evaluator
from configlens.python.models.constraints import constrained, with_metadata
from configlens.python.models.description import Kind, Type
from configlens.python.models.known_types import (
    ANY,
    COLLECTIONS,
    CONSTRAINED,
    JSON_TEXT,
    NULL,
    TEXT,
    type_named,
    unknown,
    without_version,
)
from configlens.python.objects import Call, EnumMember, Imported, Position, Subscript, imported_name
from configlens.python.scalars.registry import for_version_1
from configlens.python.scopes import BindingKind, Scope
from configlens.schema.rules import type_name

_UNKNOWN = unknown("configlens cannot follow its type")
# These only say how a field is declared. Their first argument is its type.
_QUALIFIERS = frozenset(
    {"typing.Required", "typing.NotRequired", "typing.ReadOnly", "typing.Final"}
    | {"dataclasses.InitVar", "pydantic.SerializeAsAny"}
)
_DEEPEST = 20
# A small file can define a type that doubles at each alias, so each field gets only this many.
_MOST_TYPES = 500
_ATOMS = (str, int, float, type(None))


@dataclass(slots=True)
class AnnotationReader:
    """Reads the annotation of one field."""

    evaluator: Evaluator
    # Returns the type of a class that has fields, or None for any other class.
    model_type: Callable[[Scope], Type | None]
    is_version_1: bool = False
    # These are the model's own options for every `str`, named as constraints are.
    text_constraints: Mapping[str, object] = field(default_factory=dict)
    _remaining: int = _MOST_TYPES

    def read(self, value: object, position: Position, depth: int = 0) -> Type:
        """Return the type of an evaluated annotation. `position` is where it is written."""
        self._remaining -= 1
        if depth > _DEEPEST or self._remaining < 0:
            return _UNKNOWN
        if isinstance(value, str):
            return self.read(self.evaluator.evaluate_text(value, position), position, depth + 1)
        if isinstance(value, Imported):
            return self._named(without_version(value.name), (), position, depth)
        if isinstance(value, Subscript):
            if isinstance(value.base, Imported):
                name = without_version(value.base.name)
                return self._named(name, value.arguments, value.position, depth)
            return self.read(value.base, value.position, depth + 1)
        if isinstance(value, Call):
            return self._returned_by(value, position, depth)
        if isinstance(value, Scope) and value.is_class:
            return self._class(value)
        return NULL if value is None else _UNKNOWN

    def _named(self, name: str, arguments: Sequence[object], at: Position, depth: int) -> Type:
        def inner(value: object) -> Type:
            return self.read(value, at, depth + 1)

        if name in COLLECTIONS:
            return _collection(COLLECTIONS[name], arguments, inner)
        if not arguments:
            return self._scalar(name)
        match name:
            case "typing.Union":
                return union_of(list(map(inner, arguments)))
            case "typing.Optional":
                return union_of([inner(arguments[0]), NULL])
            case "typing.Literal":
                return _literal(arguments)
            case "typing.Annotated":
                type_ = inner(arguments[0])
                for marker in arguments[1:]:
                    type_ = with_metadata(type_, marker)
                return type_
            case "pydantic.Secret":
                content = inner(arguments[0])
                return replace(content if content.kind is Kind.SCALAR else ANY, is_secret=True)
            case "pydantic.Json":
                return JSON_TEXT
            case "pydantic.ImportString":
                return TEXT
        return inner(arguments[0]) if name in _QUALIFIERS else _UNKNOWN

    def _scalar(self, name: str) -> Type:
        type_ = type_named(name)
        if type_ is None:
            return unknown(f"configlens cannot follow {name.removeprefix('builtins.')}")
        if type_.reader and self.is_version_1:
            reader = for_version_1(type_.reader)
            return replace(type_, reader=reader) if reader else ANY
        return constrained(type_, self.text_constraints) if name == "builtins.str" else type_

    def _returned_by(self, call: Call, position: Position, depth: int) -> Type:
        name = without_version(call.name)
        if name in CONSTRAINED:
            items = [call.argument(0, "item_type")] if CONSTRAINED[name] in COLLECTIONS else []
            return constrained(
                self._named(CONSTRAINED[name], items, position, depth), call.keywords
            )
        if name in ("typing.NewType", "typing.TypeAliasType") and len(call.arguments) == 2:
            return self.read(call.arguments[1], position, depth + 1)
        return ANY if name == "typing.TypeVar" else _UNKNOWN

    def _class(self, definition: Scope) -> Type:
        ancestors = self.evaluator.ancestors(definition)
        scopes = [ancestor for ancestor in ancestors if isinstance(ancestor, Scope)]
        own_schema = ("__get_pydantic_core_schema__", "__get_validators__", "_missing_", "__new__")
        if not any(name in scope.contents.bindings for scope in scopes for name in own_schema):
            is_enum = self.evaluator.is_enum(definition)
            if found := self._enum(definition) if is_enum else self.model_type(definition):
                return found
        is_secret = any("Secret" in (imported_name(ancestor) or "") for ancestor in ancestors)
        reason = f"configlens cannot tell what {definition.name} accepts"
        return replace(unknown(reason), is_secret=is_secret)

    def _enum(self, definition: Scope) -> Type | None:
        ancestors = self.evaluator.ancestors(definition)
        bases = {imported_name(base) for base in ancestors if not isinstance(base, Scope)}
        if bases & {"enum.Flag", "enum.IntFlag"} or None in bases or definition.has_mistake:
            return None
        members: dict[str, Any] = {}
        for name, bindings in definition.contents.bindings.items():
            if name.startswith("_") or bindings[-1].kind is BindingKind.DEFINITION:
                continue
            value = self.evaluator.own_attribute(definition, name)
            if isinstance(value, Call) and value.name == "enum.auto":
                value = _automatic_value(name, members, bases, ancestors)
            if not isinstance(value, str | int | float):
                return None
            members[name] = str(value) if "builtins.str" in bases else value
        converts = bases & {"builtins.int", "builtins.float", "enum.IntEnum"}
        listed = _choice_of(list(dict.fromkeys(members.values())))
        return replace(listed, members=members, is_strict=not converts) if members else None


def union_of(members: Sequence[Type]) -> Type:
    flat: list[Type] = []
    for member in members:
        is_plain = member.kind is Kind.UNION and member == Type(Kind.UNION, member.arguments)
        flat += [one for one in (member.arguments if is_plain else [member]) if one not in flat]
    return flat[0] if len(flat) == 1 else Type(Kind.UNION, tuple(flat))


def _collection(kind: Kind, arguments: Sequence[object], read: Callable[[object], Type]) -> Type:
    if kind is Kind.TUPLE and (not arguments or arguments[-1] is ...):
        kind, arguments = Kind.LIST, arguments[:1]
    items = tuple(map(read, arguments))
    wanted = {Kind.DICT: 2, Kind.TUPLE: len(items)}.get(kind, 1)
    return Type(kind, items if len(items) == wanted else (ANY,) * wanted)


def _literal(arguments: Sequence[object]) -> Type:
    values: list[object] = []
    pending, is_strict = list(reversed(arguments)), True
    while pending and len(values) < _MOST_TYPES:
        value = pending.pop()
        if isinstance(value, Subscript) and imported_name(value.base) == "typing.Literal":
            pending += reversed(value.arguments)
        elif isinstance(value, list):
            pending += reversed(value)
        else:
            # pydantic-settings converts text to a member of a numeric enum.
            is_strict &= not isinstance(value, EnumMember)
            values.append(value.value if isinstance(value, EnumMember) else value)
    if pending or not all(isinstance(value, _ATOMS) for value in values):
        return _UNKNOWN
    return replace(_choice_of(values), is_strict=is_strict)


def _choice_of(values: list[Any]) -> Type:
    types = list(dict.fromkeys(map(type_name, values)))
    named = {"type": types[0]} if len(types) == 1 else {}
    return Type(Kind.SCALAR, keywords={**named, "enum": values})


def _automatic_value(
    name: str, earlier: dict[str, Any], bases: set[str | None], ancestors: list[object]
) -> object:
    """Return the value that `auto()` gives a member, or None if the enum has its own rule."""
    scopes = (ancestor for ancestor in ancestors if isinstance(ancestor, Scope))
    if any("_generate_next_value_" in scope.contents.bindings for scope in scopes):
        return None
    if "enum.StrEnum" in bases:
        return name.lower()
    numbers = [value for value in earlier.values() if isinstance(value, int)]
    return max(numbers, default=0) + 1 if len(numbers) == len(earlier) else None
