"""Reads a dataclass without Pydantic: its JSON Schema, and how to make it from data that fits."""

import dataclasses
import sys
import typing
from collections import abc
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal
from enum import Enum
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network
from pathlib import PurePath
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin
from uuid import UUID

from configlens.core.paths import Path
from configlens.schema.rules import type_name

_SCALARS = {str: "string", int: "integer", float: "number", bool: "boolean", NoneType: "null"}
_SEQUENCES: dict[Any, Callable[[list[Any]], Any]] = {
    **dict.fromkeys((list, abc.Sequence, abc.MutableSequence, abc.Collection, abc.Iterable), list),
    **dict.fromkeys((set, abc.MutableSet), set),
    **dict.fromkeys((frozenset, abc.Set), frozenset),
    tuple: tuple,
}
_MAPPINGS = (dict, abc.Mapping, abc.MutableMapping)
_MADE_FROM_TEXT = (PurePath, Decimal, UUID, IPv4Address, IPv6Address, IPv4Network, IPv6Network)
_TIMES = (datetime, date, time)


class UnsupportedTypeError(Exception):
    """A field has a type that only Pydantic can make. The argument is its name."""


class RefusedError(Exception):
    """A value cannot be made. The message may quote the value."""

    def __init__(self, path: Path, message: str) -> None:
        super().__init__(message)
        self.path, self.message = path, message


class DataclassType:
    """A dataclass, with the types that it leads to."""

    def __init__(self, model: type) -> None:
        """Generate the schema. Raises `UnsupportedTypeError`."""
        self._model = model
        self._fields: dict[type, dict[str, Any]] = {}
        self._definitions: dict[str, Any] = {}
        reference = self._schema_of(model)["$ref"].rpartition("/")[2]
        self.schema = {**self._definitions[reference], "$defs": self._definitions}

    def make(self, data: Any) -> Any:
        """Make an instance from data that fits the schema. Raises `RefusedError`."""
        return self._make(self._model, data, ())

    def _schema_of(self, annotation: Any) -> dict[str, Any]:
        annotation, origin, arguments = _parts(annotation)
        if annotation in (Any, object):
            return {}
        if origin is Literal:
            return {"enum": [one.value if isinstance(one, Enum) else one for one in arguments]}
        if origin in (Union, UnionType):
            return {"anyOf": [self._schema_of(member) for member in arguments]}
        if origin in _SCALARS:
            return {"type": _SCALARS[origin]}
        if origin is tuple and arguments and arguments[-1] is not ...:
            items, length = [self._schema_of(item) for item in arguments], len(arguments)
            return {"type": "array", "prefixItems": items, "minItems": length, "maxItems": length}
        if origin in _SEQUENCES:
            return {"type": "array", "items": self._schema_of(arguments[0] if arguments else Any)}
        if origin in _MAPPINGS:
            values = self._schema_of(arguments[1] if arguments else Any)
            return {"type": "object", "additionalProperties": values}
        if isinstance(origin, type):
            if dataclasses.is_dataclass(origin) or typing.is_typeddict(origin):
                return self._reference_to(origin)
            if issubclass(origin, Enum):
                return {"enum": [member.value for member in origin]}
            if issubclass(origin, (*_MADE_FROM_TEXT, *_TIMES)):
                return {"type": ["string", "number"] if origin is Decimal else "string"}
        raise UnsupportedTypeError(getattr(annotation, "__name__", None) or str(annotation))

    def _reference_to(self, model: Any) -> dict[str, Any]:
        is_new = model not in self._fields
        self._fields.setdefault(model, {})
        name = f"{model.__name__}{list(self._fields).index(model) or ''}"
        if is_new:
            self._fields[model], required = _fields_of(model)
            properties = {key: self._schema_of(hint) for key, hint in self._fields[model].items()}
            self._definitions[name] = {
                "type": "object",
                "properties": properties,
                "required": required,
            }
        return {"$ref": f"#/$defs/{name}"}

    def _make(self, annotation: Any, data: Any, path: Path) -> Any:
        annotation, origin, arguments = _parts(annotation)
        if annotation in (Any, object):
            return data
        if origin in (Union, UnionType):
            return self._make_member(arguments, data, path)
        if origin is Literal:
            for choice in arguments:
                if _is_same(choice.value if isinstance(choice, Enum) else choice, data):
                    return choice
        elif origin in self._fields and isinstance(data, dict):
            hints = self._fields[origin]
            given = {k: self._make(hints[k], v, (*path, k)) for k, v in data.items() if k in hints}
            return _called(lambda: origin(**given), path)
        elif origin in _MAPPINGS and isinstance(data, dict):
            key_type, value_type = arguments or (Any, Any)
            return {
                self._make_key(key_type, key, (*path, key)): self._make(
                    value_type, value, (*path, key)
                )
                for key, value in data.items()
            }
        elif origin in _SEQUENCES and isinstance(data, list):
            is_fixed = origin is tuple and arguments and arguments[-1] is not ...
            types = arguments if is_fixed else (arguments[:1] or (Any,)) * len(data)
            pairs = _called(lambda: list(zip(types, data, strict=True)), path)
            items = [self._make(kind, item, (*path, n)) for n, (kind, item) in enumerate(pairs)]
            return _called(lambda: _SEQUENCES[origin](items), path)
        elif (made := _scalar(origin, data, path)) is not NotImplemented:
            return made
        raise RefusedError(path, f"a value of type {type_name(data)} does not fit here")

    def _make_member(self, members: tuple[Any, ...], data: Any, path: Path) -> Any:
        """Make the first member of a union that fits, or the one that has the data's own type."""
        if type(data) in _SCALARS and type(data) in members:
            return data
        errors: list[RefusedError] = []
        for member in members:
            try:
                return self._make(member, data, path)
            except RefusedError as error:
                errors.append(error)
        raise max(errors, key=lambda error: len(error.path))

    def _make_key(self, annotation: Any, key: str, path: Path) -> Any:
        """Make a mapping's key, which is always text in a config."""
        with suppress(RefusedError):
            return self._make(annotation, key, path)
        return self._make(annotation, _called(lambda: int(key), path), path)


def _parts(annotation: Any) -> tuple[Any, Any, tuple[Any, ...]]:
    """Follow aliases and wrappers, and return the annotation with its class and its arguments."""
    while True:
        if isinstance(annotation, dataclasses.InitVar):
            annotation = annotation.type
        elif get_origin(annotation) in (
            typing.Annotated,
            typing.Final,
            typing.Required,
            typing.NotRequired,
        ):
            annotation = get_args(annotation)[0]
        elif hasattr(annotation, "__supertype__"):
            annotation = annotation.__supertype__
        elif type(annotation).__name__ == "TypeAliasType":
            annotation = annotation.__value__
        else:
            annotation = NoneType if annotation is None else annotation
            return annotation, get_origin(annotation) or annotation, get_args(annotation)


def _fields_of(model: Any) -> tuple[dict[str, Any], list[str]]:
    """Return the annotations of a class's arguments, and the names of those with no default."""
    try:
        module = vars(sys.modules[model.__module__]) if model.__module__ in sys.modules else {}
        hints = typing.get_type_hints(model, localns={**module, model.__name__: model})
    except (NameError, TypeError) as error:
        raise UnsupportedTypeError(getattr(error, "name", None) or model.__name__) from None
    if typing.is_typeddict(model):
        return hints, [name for name in hints if name in model.__required_keys__]
    fields = [
        field
        for field in model.__dataclass_fields__.values()
        if field.init and typing.ClassVar not in (hints[field.name], get_origin(hints[field.name]))
    ]
    absent = dataclasses.MISSING
    required = [f.name for f in fields if f.default is absent and f.default_factory is absent]
    return {field.name: hints[field.name] for field in fields}, required


def _scalar(kind: Any, data: Any, path: Path) -> Any:
    """Make a scalar, or return `NotImplemented` if the data is of another type."""
    if kind in _SCALARS:
        is_number = kind in (int, float) and type(data) in (int, float)
        if is_number and (kind is float or float(data).is_integer()):
            return kind(data)
        return data if type(data) is kind else NotImplemented
    if isinstance(data, dict | list) or not isinstance(kind, type):
        return NotImplemented
    if issubclass(kind, Enum):
        return _called(lambda: kind(data), path)
    is_text = isinstance(data, str) or (kind is Decimal and type(data) in (int, float))
    if not (is_text and issubclass(kind, (*_MADE_FROM_TEXT, *_TIMES))):
        return NotImplemented
    try:
        return kind.fromisoformat(data) if issubclass(kind, _TIMES) else kind(str(data))
    except (ValueError, ArithmeticError):
        raise RefusedError(path, f"this is not a valid {kind.__name__}") from None


def _is_same(one: object, other: object) -> bool:
    return one == other and isinstance(one, bool) == isinstance(other, bool)


def _called(function: Callable[[], Any], path: Path) -> Any:
    """Call a constructor, whose `__post_init__` may refuse the values."""
    try:
        return function()
    except (ValueError, TypeError, AssertionError) as error:
        raise RefusedError(path, str(error) or type(error).__name__) from None
