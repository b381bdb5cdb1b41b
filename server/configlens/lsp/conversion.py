"""Converts the client's JSON to lsprotocol's types, and says where it is invalid."""

import re
from enum import Enum
from typing import Any, TypeVar

from cattrs import Converter, transform_error
from pygls.exceptions import JsonRpcInvalidParams
from pygls.protocol import default_converter

T = TypeVar("T")


def create_converter() -> Converter:
    """Return a converter that tolerates unknown enum values, but not values of the wrong type."""
    converter: Converter = default_converter()  # type: ignore[no-untyped-call]
    for scalar_type in (str, int, bool, Enum):
        converter.register_structure_hook(scalar_type, _scalar)
    return converter


def convert(converter: Converter, data: object, target: type[T], name: str = "") -> T:
    """Convert the data, or raise an error that names the invalid field but quotes no value."""
    try:
        return converter.structure(data, target)
    except Exception as error:
        problem = transform_error(error, name, _describe)[0]
        description, _, path = problem.partition(" @ ")
        field = re.sub(r"_(\w)", lambda letter: letter[1].upper(), path).lstrip(".")
        raise JsonRpcInvalidParams(f"{field or 'params'} is {description}") from None


def _describe(error: BaseException, _: object) -> str:
    return "missing" if isinstance(error, KeyError) else "not valid"


def _scalar(value: Any, target: type) -> object:
    """Convert a string, a number, a boolean or a member of an enum."""
    if issubclass(target, Enum) and isinstance(value, str | int):
        # A value from a newer protocol stays as it is, and so equals none of the members.
        return next((member for member in target if member.value == value), value)
    converted = target(value)
    # By default, null would become the string "None", and "false" would become true.
    if converted != value:
        raise TypeError
    return converted
