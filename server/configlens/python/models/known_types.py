"""The types of the standard library and of Pydantic that are known by name."""

from dataclasses import replace
from typing import Any

from configlens.python.models.description import Decoding, Kind, Type
from configlens.python.scalars.registry import reader_named


def scalar(name: str, **keywords: Any) -> Type:
    return Type(Kind.SCALAR, keywords={"type": name, **keywords})


def unknown(reason: str) -> Type:
    return Type(Kind.UNKNOWN, unchecked=reason)


ANY = Type(Kind.ANY)
NULL = scalar("null")
TEXT = scalar("string")
SECRET_TEXT = replace(TEXT, is_secret=True)
JSON_TEXT = Type(Kind.ANY, decoding=Decoding.BY_TYPE, unchecked="Pydantic parses it as JSON")

_PLAIN = {"str": TEXT, "bytes": TEXT, "int": scalar("integer"), "float": scalar("number")}
_PLAIN["bool"] = scalar("boolean")
_SIGNS = {
    "Positive": {"exclusiveMinimum": 0},
    "Negative": {"exclusiveMaximum": 0},
    "NonNegative": {"minimum": 0},
    "NonPositive": {"maximum": 0},
}
_TYPES: dict[str, Type] = {
    **{f"builtins.{name}": type_ for name, type_ in _PLAIN.items()},
    **{
        f"pydantic.Strict{name.title()}": replace(type_, is_strict=True)
        for name, type_ in _PLAIN.items()
    },
    **{f"pydantic.{sign}Int": scalar("integer", **bound) for sign, bound in _SIGNS.items()},
    **{f"pydantic.{sign}Float": scalar("number", **bound) for sign, bound in _SIGNS.items()},
    **dict.fromkeys(("typing.Any", "builtins.object", "pydantic.JsonValue"), ANY),
    **dict.fromkeys(("pydantic.SecretStr", "pydantic.SecretBytes"), SECRET_TEXT),
    **dict.fromkeys(("typing.Text", "typing.LiteralString", "pydantic.ImportString"), TEXT),
    "pydantic.FiniteFloat": scalar("number"),
    "pydantic.Json": JSON_TEXT,
    "types.NoneType": NULL,
}
_COLLECTION_NAMES = {
    Kind.LIST: "list List deque Deque Sequence MutableSequence",
    Kind.SET: "set Set frozenset FrozenSet AbstractSet MutableSet",
    Kind.TUPLE: "tuple Tuple",
    Kind.DICT: "dict Dict Mapping MutableMapping OrderedDict defaultdict DefaultDict",
}
COLLECTIONS = {
    f"{module}.{name}": kind
    for kind, names in _COLLECTION_NAMES.items()
    for name in names.split()
    for module in ("builtins", "typing", "collections", "collections.abc")
}
# Each of these functions returns the named type with its keyword arguments as constraints.
CONSTRAINED = {
    "pydantic.conint": "builtins.int",
    "pydantic.confloat": "builtins.float",
    "pydantic.constr": "builtins.str",
    "pydantic.conbytes": "builtins.bytes",
    "pydantic.condecimal": "decimal.Decimal",
    "pydantic.condate": "datetime.date",
    "pydantic.conlist": "builtins.list",
    "pydantic.conset": "builtins.set",
    "pydantic.confrozenset": "builtins.set",
}


def without_version(name: str | None) -> str:
    """Return a name from `pydantic.v1` as it is in `pydantic`."""
    return (name or "").replace("pydantic.v1.", "pydantic.", 1)


def type_named(name: str) -> Type | None:
    """Return the type that a library's name stands for, unless it is a collection."""
    if reader := reader_named(name):
        return Type(Kind.SCALAR, reader=reader)
    return _TYPES.get(name)
