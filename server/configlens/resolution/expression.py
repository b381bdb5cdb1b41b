"""The tree that every dialect parses a string into. Offsets count within that string.

Equal strings share one tree, so it never changes once it is made.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from configlens.core.findings import Code
from configlens.syntax.tree import Atom


@dataclass(slots=True, eq=False)
class Text:
    start: int
    end: int
    value: str


@dataclass(slots=True, eq=False)
class Template:
    """A whole string, an argument or a path: text and placeholders in a row."""

    start: int
    end: int
    parts: tuple[Text | Placeholder, ...]
    # In a dialect with typed arguments. `parts` are then those of everything in the form.
    form: Form | None = None

    # The placeholder, if nothing else is here. Its value then keeps its type.
    lone: Placeholder | None = field(init=False)
    # The text, if there is no placeholder.
    literal: str | None = field(init=False)

    def __post_init__(self) -> None:
        parts = self.parts
        texts = [part.value for part in parts if isinstance(part, Text)]
        only = parts[0] if len(parts) == 1 and self.form is None else None
        self.lone = None if isinstance(only, Text) else only
        self.literal = "".join(texts) if len(texts) == len(parts) else None


@dataclass(slots=True, eq=False)
class Constant:
    value: Atom


@dataclass(slots=True, eq=False)
class Items:
    items: tuple[Template, ...]


@dataclass(slots=True, eq=False)
class Pairs:
    pairs: tuple[tuple[str, Template], ...]


@dataclass(slots=True, eq=False)
class Textual:
    """Whatever `inner` gives becomes text."""

    inner: Template
    keeps_null: bool = False


Form: TypeAlias = Constant | Items | Pairs | Textual


@dataclass(slots=True, eq=False)
class Option:
    """`name=value`. It starts where its name does."""

    start: int
    name: str
    value: Template


@dataclass(slots=True, eq=False)
class Reference:
    start: int
    end: int
    path: Template
    options: Mapping[str, Option]


@dataclass(slots=True, eq=False)
class Call:
    start: int
    end: int
    name: str
    name_start: int
    arguments: tuple[Template, ...]
    options: Mapping[str, Option]
    # Set in place of `name` where placeholders supply it.
    computed_name: Template | None = None


Placeholder: TypeAlias = Reference | Call


@dataclass(frozen=True, slots=True)
class Rewrite:
    title: str
    start: int
    end: int
    replacement: str


@dataclass(frozen=True, slots=True)
class Malformed:
    """What a string that does not parse gives instead. Its texts never quote the string."""

    start: int
    end: int
    message: str
    help: str | None = None
    rewrite: Rewrite | None = None
    code: Code = Code.INTERPOLATION_SYNTAX


class MalformedError(Exception):
    """Unwinds a dialect's parser, and never leaves it."""

    def __init__(self, malformed: Malformed) -> None:
        super().__init__(malformed.message)
        self.malformed = malformed


def default_of(placeholder: Placeholder) -> Template | None:
    option = placeholder.options.get("default")
    return option.value if option else None


def subject_of(placeholder: Placeholder) -> Template | None:
    """What a placeholder is about: the path, or the first argument."""
    if isinstance(placeholder, Reference):
        return placeholder.path
    return placeholder.arguments[0] if placeholder.arguments else None


def templates_in(placeholder: Placeholder) -> Iterator[Template]:
    if isinstance(placeholder, Reference):
        yield placeholder.path
    else:
        yield from filter(None, [placeholder.computed_name])
        yield from placeholder.arguments
    for option in placeholder.options.values():
        yield option.value


def placeholders_in(template: Template) -> Iterator[Placeholder]:
    """At every depth, outer ones first."""
    for part in template.parts:
        if not isinstance(part, Text):
            yield part
            for inner in templates_in(part):
                yield from placeholders_in(inner)
