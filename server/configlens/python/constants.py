"""Computes the operators and the few pure functions that defaults and file names are built from.

Only the functions that are listed here are ever called, and none of them touches the disk.
"""

import ast
import operator
import os
from collections.abc import Callable, Mapping
from datetime import timedelta
from pathlib import PurePath
from typing import Any

from configlens.python.objects import COMPUTED, Call, Computed, EnumMember, Method

_LONGEST = 10_000
_LARGEST_BITS = 256
_OPERATORS: dict[type[ast.AST], Callable[..., object]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Pow: operator.pow,
    ast.LShift: operator.lshift,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_SCALARS = (str, int, float, PurePath, timedelta, type(None))
_FUNCTIONS: dict[str, Callable[..., object]] = {
    **dict.fromkeys(("pathlib.Path", "pathlib.PurePath", "pathlib.PosixPath"), PurePath),
    # A relative path stays relative, because the folder that the program starts in is not known.
    **dict.fromkeys(("os.path.abspath", "os.path.realpath", "os.path.normpath"), os.path.normpath),
    "os.getcwd": lambda: os.curdir,
    "pathlib.Path.cwd": PurePath,
    "os.path.join": os.path.join,
    "os.path.dirname": os.path.dirname,
    "os.path.basename": os.path.basename,
    "os.fspath": os.fspath,
    "datetime.timedelta": timedelta,
    "builtins.str": str,
    "builtins.int": int,
    "builtins.float": float,
    "builtins.str.upper": str.upper,
    "builtins.str.lower": str.lower,
}
_DICTS = (
    "builtins.dict",
    "pydantic.ConfigDict",
    "pydantic_settings.SettingsConfigDict",
)
_LISTS = ("builtins.list", "builtins.set", "builtins.frozenset")
_PATH_ATTRIBUTES = ("parent", "name", "stem", "suffix")
_PATH_METHODS = ("joinpath", "with_name", "with_suffix", "as_posix")
_TEXT_METHODS = ("upper", "lower", "strip", "replace", "split", "removeprefix", "removesuffix")


def is_constant(value: object) -> bool:
    return isinstance(value, _SCALARS)


def apply_operator(symbol: ast.AST, *operands: object) -> object:
    """Apply an arithmetic operator, unless the result could be huge."""
    function = _OPERATORS.get(type(symbol))
    if function is None or not all(isinstance(x, (*_SCALARS, list, tuple)) for x in operands):
        return COMPUTED
    last = operands[-1]
    has_items = any(isinstance(operand, str | list | tuple) for operand in operands)
    is_power = isinstance(symbol, ast.Pow | ast.LShift)
    if (is_power and not (isinstance(last, int | float) and abs(last) <= _LARGEST_BITS)) or (
        isinstance(symbol, ast.Mult) and has_items
    ):
        return COMPUTED
    return _attempt(function, operands, {})


def constant_attribute(owner: object, name: str) -> object:
    """Return an attribute of a constant."""
    if isinstance(owner, EnumMember) and name in ("name", "value"):
        return getattr(owner, name)
    if isinstance(owner, PurePath):
        if name == "parents":
            return list(owner.parents)
        if name in _PATH_ATTRIBUTES:
            return getattr(owner, name)
    return Method(owner, name) if isinstance(owner, str | PurePath) else COMPUTED


def result_of(call: Call) -> object:
    """Return the result of a call if it is known, and otherwise the call itself."""
    if call.name in _DICTS:
        return _dict_from(call)
    if call.has_more:
        return call
    if call.name in (*_LISTS, "builtins.tuple"):
        items = call.argument(0, "", [])
        return list(items) if isinstance(items, list | tuple) else call
    function = _method(call.function) if isinstance(call.function, Method) else None
    function = function or _FUNCTIONS.get(call.name or "")
    if function is None:
        return call
    if not all(map(is_constant, (*call.arguments, *call.keywords.values()))):
        return COMPUTED
    return _attempt(function, call.arguments, call.keywords)


def _dict_from(call: Call) -> object:
    """Make a dict. If it has entries that are not known, `COMPUTED` is one of its keys."""
    first = call.argument(0, "", {})
    entries: dict[object, object] = dict(first) if isinstance(first, dict) else {}
    entries.update(call.keywords.items())
    if call.has_more or not isinstance(first, dict):
        entries[COMPUTED] = COMPUTED
    return entries


def _method(method: Method) -> Callable[..., object] | None:
    owner = method.owner
    if isinstance(owner, PurePath) and method.name in ("resolve", "absolute"):
        return lambda **_: PurePath(os.path.normpath(owner))
    is_listed = method.name in (_PATH_METHODS if isinstance(owner, PurePath) else _TEXT_METHODS)
    function: Callable[..., object] | None = getattr(owner, method.name) if is_listed else None
    return function


def _attempt(
    function: Callable[..., object], arguments: tuple[Any, ...], keywords: Mapping[str, object]
) -> object:
    try:
        return within_limits(function(*arguments, **keywords))
    except (ArithmeticError, TypeError, ValueError):
        return COMPUTED


def within_limits(value: object) -> object:
    """Return the value, or `COMPUTED` if it is so large that doubling it again would be slow."""
    if isinstance(value, int) and value.bit_length() > _LARGEST_BITS:
        return COMPUTED
    sized = str(value) if isinstance(value, PurePath) else value
    is_long = isinstance(sized, str | list | tuple) and len(sized) > _LONGEST
    return COMPUTED if is_long or isinstance(value, complex | Computed) else value
