"""What an expression stands for, as far as that can be told without running it.

A constant, a list, a tuple, a dict, a path and a duration are themselves. A class or a function is
its `Scope`. Everything else is one of the records here.
"""

from __future__ import annotations

import ast
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final

from configlens.python.scopes import Scope


@dataclass(frozen=True, slots=True)
class Computed:
    """A value that only running the code would tell."""


COMPUTED: Final = Computed()


@dataclass(frozen=True, slots=True)
class Imported:
    """A name from a package whose source is not read, such as `typing.Literal`.

    That is the standard library, a library whose names are known by heart, or a package that is
    not installed.
    """

    name: str


@dataclass(frozen=True, slots=True)
class Module:
    """A module or a package that was found. A folder without `__init__.py` has no scope."""

    name: str
    scope: Scope | None
    # The folders that hold its submodules.
    folders: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class NoSuchName:
    """A name that a module or a class surely does not have."""

    owner: Module | Scope
    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Position:
    """The place where an expression is written, which decides what its names mean."""

    scope: Scope
    # The offset in bytes. Only the statements before it have run.
    offset: int
    # The arguments of the call that is being followed, by the names of the parameters.
    arguments: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, eq=False)
class Call:
    """A call whose result is not known, such as `Field(gt=0)`."""

    function: object
    arguments: tuple[object, ...] = ()
    keywords: Mapping[str, object] = field(default_factory=dict)
    # A `*` or `**` adds arguments that are not known.
    has_more: bool = False

    @property
    def name(self) -> str | None:
        return imported_name(self.function)

    def argument(self, index: int, keyword: str, default: object = None) -> object:
        """Return an argument that may be given by position or by keyword."""
        if index < len(self.arguments):
            return self.arguments[index]
        return self.keywords.get(keyword, default)


@dataclass(frozen=True, slots=True, eq=False)
class Subscript:
    """A generic type with its arguments, such as `list[int]`. `a | b` is `typing.Union[a, b]`."""

    base: object
    arguments: tuple[object, ...]
    # An argument in quotes is a type whose names are looked up from here.
    position: Position


@dataclass(frozen=True, slots=True, eq=False)
class Lambda:
    """A `lambda` expression."""

    node: ast.Lambda
    position: Position


@dataclass(frozen=True, slots=True, eq=False)
class Method:
    """A method or an attribute of a constant, such as `"a".upper`."""

    owner: object
    name: str


@dataclass(frozen=True, slots=True)
class EnumMember:
    """A member of an enum."""

    name: str
    value: object


def imported_name(value: object) -> str | None:
    return value.name if isinstance(value, Imported) else None


def called_name(value: object) -> str | None:
    """Return the imported name of a decorator or a marker, with or without its parentheses."""
    return value.name if isinstance(value, Imported | Call) else None
