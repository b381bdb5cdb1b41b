"""Turns a field's default into plain data, where it is written out."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from pathlib import PurePath
from typing import Any

from configlens.python.models.description import Default, Kind, Model, Type
from configlens.python.models.known_types import type_named, without_version
from configlens.python.objects import Call, EnumMember
from configlens.python.scopes import Scope
from configlens.schema.python_keywords import RefusedValueError

_MOST_VALUES = 2_000


class _ComputedError(Exception):
    """A part of the default is not known, so the whole of it is not."""


@dataclass(slots=True)
class DefaultReader:
    """Reads the default of one field."""

    # Returns the model that a class defines, or None.
    model_of: Callable[[Scope], Model | None]
    _remaining: int = _MOST_VALUES

    def read(self, value: object, type_: Type) -> Any:
        """Return the default as plain data, or `Default.COMPUTED`."""
        try:
            return _as_typed(self._plain(value), type_)
        except (_ComputedError, RecursionError):
            return Default.COMPUTED

    def _plain(self, value: object) -> Any:
        self._remaining -= 1
        if self._remaining < 0:
            raise _ComputedError
        match value:
            case str() | int() | float() | None:
                return value
            case PurePath():
                return value.as_posix()
            case timedelta():
                return value.total_seconds()
            case EnumMember(name, Call() as call) if call.name == "enum.auto":
                return _MemberName(name)
            case EnumMember(_, inner):
                return self._plain(inner)
            case list():
                return [self._plain(item) for item in value]
            case dict() if all(isinstance(key, str | int) for key in value):
                return {str(key): self._plain(item) for key, item in value.items()}
            case Call(Scope() as definition, (), _, False):
                return self._instance(definition, value)
            case Call(_, (argument,), _, False) if type_named(without_version(value.name)):
                # This is a wrapper such as `SecretStr("…")`, `HttpUrl("…")` or `Decimal("…")`.
                return self._plain(argument)
        raise _ComputedError

    def _instance(self, definition: Scope, call: Call) -> dict[str, Any]:
        """Return the fields of a model that is made with keyword arguments alone."""
        model = self.model_of(definition)
        # A settings class reads the environment when it is made.
        if model is None or model.is_settings or model.doubt or model.may_fill_fields:
            raise _ComputedError
        data: dict[str, Any] = {}
        for field in model.fields:
            given = [name for name in (model.key_of(field), field.name) if name in call.keywords]
            value = self.read(call.keywords[given[0]], field.type) if given else field.default
            if value is not Default.ABSENT:
                data[model.key_of(field)] = value
        if any(isinstance(value, Default) for value in data.values()):
            raise _ComputedError
        self._remaining -= len(repr(data)) // 20
        if self._remaining < 0:
            raise _ComputedError
        return data


@dataclass(frozen=True, slots=True)
class _MemberName:
    """An enum's member whose value comes from `auto()`, which only the field's type can tell."""

    name: str


def _as_typed(data: Any, type_: Type) -> Any:
    """Write a default as a value of its type is written, such as `1.0` for a float."""
    members = [member for member in type_.choices if not member.is_null]
    only = members[0] if len(members) == 1 else Type(Kind.ANY)
    if isinstance(data, _MemberName):
        if data.name not in only.members:
            raise _ComputedError
        return only.members[data.name]
    if isinstance(data, list | dict):
        is_uniform = only.kind in (Kind.LIST, Kind.SET, Kind.DICT)
        item = only.arguments[-1] if is_uniform else Type(Kind.ANY)
        if isinstance(data, list):
            return [_as_typed(inner, item) for inner in data]
        return {key: _as_typed(inner, item) for key, inner in data.items()}
    if only.reader and data is not None:
        with suppress(RefusedValueError):
            return only.reader.read(data)
    return float(data) if type(data) is int and only.keywords.get("type") == "number" else data
