"""Plain records that describe a model and its types.

They compare by value, so a save that leaves a model as it was causes no further work.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.schema.python_keywords import ScalarReader


@dataclass(frozen=True, slots=True)
class Location:
    """A name in a Python file. Two are equal while the name stays on its line and column."""

    file: str
    position: tuple[int, int]
    span: Span = field(compare=False)

    @classmethod
    def of(cls, span: Span) -> Location:
        return cls(span.file, span.text.position(span.start), span)


class Kind(Enum):
    """What kind of values a type has."""

    # The type cannot be followed, so it may be of any other kind.
    UNKNOWN = auto()
    ANY = auto()
    SCALAR = auto()
    LIST = auto()
    SET = auto()
    TUPLE = auto()
    DICT = auto()
    UNION = auto()
    MODEL = auto()


class Decoding(Enum):
    """A marker that says whether pydantic-settings parses a variable as JSON."""

    NO_DECODE = auto()
    FORCE_DECODE = auto()
    # The type is `Json`, which parses the text itself.
    BY_TYPE = auto()


@dataclass(frozen=True, slots=True)
class Type:
    """An annotation, with its aliases followed and its constraints applied."""

    kind: Kind
    # These are the items of a collection, a dict's key and value, or the members of a union.
    arguments: tuple[Type, ...] = ()
    # The JSON Schema keywords that apply to the value itself, such as `type` and `minimum`.
    keywords: Mapping[str, Any] = field(default_factory=dict)
    reader: ScalarReader | None = None
    # For a model, this is its key in `Models.by_key`.
    model: str = ""
    # For an enum, these are the values of its members by name.
    members: Mapping[str, Any] = field(default_factory=dict)
    # Text is not converted to this type.
    is_strict: bool = False
    is_secret: bool = False
    decoding: Decoding | None = None
    # Why any value is accepted, as a clause: "a validator reads it first".
    unchecked: str | None = None
    # Code that runs after validation may change or refuse the value.
    has_later_validator: bool = False

    @property
    def is_null(self) -> bool:
        return self.keywords.get("type") == "null"

    @property
    def choices(self) -> tuple[Type, ...]:
        """Return the members of a union, or else the type itself."""
        return self.arguments if self.kind is Kind.UNION else (self,)


class Default(Enum):
    """Stands for a default that has no value to show."""

    REQUIRED = auto()
    # The key may be left out, and then it is absent.
    ABSENT = auto()
    COMPUTED = auto()


@dataclass(frozen=True, slots=True)
class Field:
    """One field of a model."""

    name: str
    type: Type
    # This is plain data, or a member of `Default`.
    default: Any
    location: Location
    # The class in which the field is written, and its annotation there.
    class_name: str
    annotation: str
    # The names under which Pydantic looks for the value. A longer path is an `AliasPath`.
    aliases: tuple[Path, ...] = ()
    # In Pydantic 1, these are the variables that `Field(env=…)` names.
    variables: tuple[str, ...] = ()
    description: str | None = None
    is_deprecated: bool = False


class Flavour(Enum):
    """The library that defines a class's fields."""

    PYDANTIC = auto()
    PYDANTIC_1 = auto()
    DATACLASS = auto()
    TYPED_DICT = auto()


@dataclass(frozen=True, slots=True)
class Model:
    """A class with fields."""

    name: str
    flavour: Flavour
    location: Location
    fields: tuple[Field, ...]
    # The options of `model_config` or `class Config`. An unknown one is `Default.COMPUTED`.
    config: Mapping[str, Any]
    description: str | None = None
    is_settings: bool = False
    # Why the class may accept what its fields do not, as a clause: "a validator reads it first".
    doubt: str | None = None
    # Code may supply a required field, as a custom `__init__` can.
    may_fill_fields: bool = False
    # The keys that a validator reads or removes before the fields see them.
    validator_keys: tuple[str, ...] = ()

    @property
    def forbids_extra(self) -> bool:
        return self.config.get("extra") == "forbid" and not self.doubt

    @property
    def accepts_names(self) -> bool:
        """Say whether a field that has an alias may be given by its name too."""
        options = ("validate_by_name", "populate_by_name", "allow_population_by_field_name")
        return any(map(self.config.get, options))

    def paths_of(self, field: Field) -> tuple[Path, ...]:
        """Return the places where a field's value is looked for, in order."""
        own = ((field.name,),) if self.accepts_names or not field.aliases else ()
        return tuple(dict.fromkeys((*field.aliases, *own)))

    def key_of(self, field: Field) -> str:
        """Return the first key under which a field is looked for."""
        return str(self.paths_of(field)[0][0])


@dataclass(frozen=True, slots=True)
class Models:
    """A type, together with every model that it leads to."""

    root: Type
    by_key: Mapping[str, Model]

    def model_of(self, type_: Type) -> Model | None:
        return self.by_key.get(type_.model)
