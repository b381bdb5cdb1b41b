"""Speeds up the import of lsprotocol's types by replacing `attrs.define` while it runs.

attrs compiles `__eq__` and `__repr__` for each of some 550 classes, and builds each class twice to
give it slots. The server uses a few dozen of them, briefly, so here they share those two methods
and have no slots. Their fields, and so the messages that are sent, are the same.

This saves about a sixth of the server's start (see docs/performance.md). Nothing else depends on
it, and tests/lsp/test_attrs_patch.py fails if a new attrs or lsprotocol defeats it.
"""

from contextlib import suppress
from importlib import import_module
from typing import Any

import attrs

_TYPES_MODULE = "lsprotocol.types"
_original_define = attrs.define


def import_lsp_types() -> None:
    """Import the types with the patch. If that fails, their next import is an ordinary one."""
    vars(attrs)["define"] = _define_cheaply
    try:
        with suppress(Exception):
            import_module(_TYPES_MODULE)
    finally:
        vars(attrs)["define"] = _original_define


def _define_cheaply(cls: Any = None, **options: Any) -> Any:
    if cls is None or options or cls.__module__ != _TYPES_MODULE:
        return _original_define(cls, **options)
    if "__eq__" not in vars(cls):
        cls.__eq__, cls.__hash__ = _shared_eq, None
    if "__repr__" not in vars(cls):
        cls.__repr__ = _shared_repr
    return _original_define(cls, repr=False, eq=False, slots=False, on_setattr=attrs.setters.NO_OP)


def _shared_eq(one: object, other: object) -> bool:
    return type(one) is type(other) and vars(one) == vars(other)


def _shared_repr(instance: object) -> str:
    return f"{type(instance).__name__}({vars(instance)})"
