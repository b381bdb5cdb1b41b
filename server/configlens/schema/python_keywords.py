"""The keywords that a schema has only if it was read from Python source.

Their values are objects and not JSON, so a schema file cannot use them by accident.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

from configlens.schema.rules import Rule
from configlens.syntax.tree import Atom

READER = "x-python-reader"
FIELD = "x-python-field"
TRAITS = "x-python-traits"


class RefusedValueError(Exception):
    """A type does not accept a value. The reason never quotes the value, which may be secret."""

    def __init__(self, reason: str = "") -> None:
        super().__init__(reason)
        # A clause such as "its scheme must be http or https", or empty if there is no more to say.
        self.reason = reason


class ScalarReader(ABC):
    """Checks a type that JSON Schema cannot describe, such as a URL with certain schemes.

    Subclasses are frozen dataclasses, so that two readings of the same source compare equal.
    """

    @property
    @abstractmethod
    def noun(self) -> str:
        """Return what the type is, for use in a sentence: "a PostgreSQL URL"."""

    @property
    def example(self) -> str | None:
        """Return a text that the type accepts, for messages and for new variables."""
        return None

    @property
    def json_types(self) -> tuple[str, ...]:
        """Return the JSON Schema types of the scalars that `read` accepts or returns."""
        return ("string",)

    @abstractmethod
    def read(self, data: Atom) -> Atom:
        """Return the value as Pydantic writes it in JSON, or raise `RefusedValueError`."""


@dataclass(frozen=True, slots=True)
class PythonField:
    """The field of a class that a rule was made from."""

    class_name: str
    name: str
    # The annotation as it is written.
    annotation: str
    # The field has a default, but only running the code would tell what it is.
    has_computed_default: bool = False
    # Why any value is accepted, or why a value may be changed, as a sentence for hover.
    caveat: str | None = None
    # The field's value is somewhere inside this one, as an `AliasPath` says.
    is_read_by_path: bool = False

    @property
    def label(self) -> str:
        return f"{self.class_name}.{self.name}"


@dataclass(frozen=True, slots=True)
class Traits:
    """How Pydantic treats the type that a rule was made from."""

    # No value is converted to this type, as with a `Literal` or a `StrictInt`.
    is_strict: bool = False
    # Code that configlens cannot follow may change the value first, so a violation is a warning.
    is_doubtful: bool = False
    # A number is converted to text.
    takes_numbers_as_text: bool = False


_NO_TRAITS = Traits()


def reader_of(rule: Rule) -> ScalarReader | None:
    reader = rule.written.get(READER)
    return reader if isinstance(reader, ScalarReader) else None


def traits_of(rule: Rule) -> Traits:
    traits = rule.written.get(TRAITS)
    return traits if isinstance(traits, Traits) else _NO_TRAITS


def python_fields(rules: Iterable[Rule]) -> list[tuple[Rule, PythonField]]:
    """Return those of the rules that were made from a field, each with its field."""
    found = ((rule, rule.written.get(FIELD)) for rule in rules)
    return [(rule, field) for rule, field in found if isinstance(field, PythonField)]
