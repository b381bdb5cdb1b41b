"""Imports lsprotocol's types in half the time, which is a fifth of the server's whole start.

attrs compiles `__eq__` and `__repr__` for each of some 550 classes, and builds each class twice to
give it slots. The server uses a few dozen of them, briefly, so here they share those two methods
and have no slots. Their fields, and so what goes over the wire, are the same.
"""

from importlib import import_module
from typing import Any

import attrs

_define = attrs.define


def import_types() -> None:
    vars(attrs)["define"] = _define_lightly
    try:
        import_module("lsprotocol.types")
    finally:
        vars(attrs)["define"] = _define


def _define_lightly(cls: Any = None, **options: Any) -> Any:
    if cls is None or options or cls.__module__ != "lsprotocol.types":
        return _define(cls, **options)
    if "__eq__" not in vars(cls):
        cls.__eq__, cls.__hash__ = _equals, None
    if "__repr__" not in vars(cls):
        cls.__repr__ = _spelt
    return _define(cls, repr=False, eq=False, slots=False, on_setattr=attrs.setters.NO_OP)


def _equals(one: object, other: object) -> bool:
    return type(one) is type(other) and vars(one) == vars(other)


def _spelt(instance: object) -> str:
    return f"{type(instance).__name__}({vars(instance)})"
