"""The syntax tree that every dialect parses a string into.

Offsets are relative to that string. Equal strings share one cached tree, so a tree must not be
changed after it is built.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from configlens.core.findings import Code
from configlens.syntax.tree import Atom


@dataclass(slots=True, eq=False)
class Text:
    """A run of literal text. `value` has its escapes decoded."""

    start: int
    end: int
    value: str


@dataclass(slots=True, eq=False)
class Template:
    """A sequence of text and placeholders: a whole string, an argument or a reference's path."""

    start: int
    end: int
    parts: tuple[Text | Placeholder, ...]
    # This is set for a typed argument, such as a number or a list. `parts` then holds the parts of
    # everything inside it.
    form: Form | None = None

    # If the template is exactly one placeholder, this is it. Its value then keeps its type.
    sole_placeholder: Placeholder | None = field(init=False)
    # If the template has no placeholders, this is its text.
    literal: str | None = field(init=False)

    def __post_init__(self) -> None:
        parts = self.parts
        texts = [part.value for part in parts if isinstance(part, Text)]
        only = parts[0] if len(parts) == 1 and self.form is None else None
        self.sole_placeholder = None if isinstance(only, Text) else only
        self.literal = "".join(texts) if len(texts) == len(parts) else None


@dataclass(slots=True, eq=False)
class Constant:
    """A typed argument whose value is fixed, such as `1`, `null` or `'text'`."""

    value: Atom


@dataclass(slots=True, eq=False)
class ListLiteral:
    """A typed argument that is written as `[a, b]`."""

    items: tuple[Template, ...]


@dataclass(slots=True, eq=False)
class MappingLiteral:
    """A typed argument that is written as `{key: value}`."""

    pairs: tuple[tuple[str, Template], ...]


@dataclass(slots=True, eq=False)
class AsText:
    """A typed argument whose value is converted to a string, such as `'${port}'`."""

    inner: Template
    # A null stays null instead of becoming text.
    keeps_null: bool = False


Form: TypeAlias = Constant | ListLiteral | MappingLiteral | AsText


@dataclass(slots=True, eq=False)
class Option:
    """A `name=value` option of a placeholder. `start` is the offset of its name."""

    start: int
    name: str
    value: Template


@dataclass(slots=True, eq=False)
class Reference:
    """A placeholder that reads another value of the config, such as `${db.host}`."""

    start: int
    end: int
    path: Template
    options: Mapping[str, Option]


@dataclass(slots=True, eq=False)
class Call:
    """A placeholder that calls a resolver, such as `${env:PORT}`."""

    start: int
    end: int
    name: str
    name_start: int
    arguments: tuple[Template, ...]
    options: Mapping[str, Option]
    # This replaces `name` when the name itself contains placeholders, as in `${oc.${kind}:x}`.
    computed_name: Template | None = None


Placeholder: TypeAlias = Reference | Call


@dataclass(frozen=True, slots=True)
class Rewrite:
    """A suggested edit to a string, with the title that its quick fix shows."""

    title: str
    start: int
    end: int
    replacement: str


@dataclass(frozen=True, slots=True)
class Malformed:
    """The result of parsing a string that has a syntax error.

    The message and the help never quote the string, which may be a secret.
    """

    start: int
    end: int
    message: str
    help: str | None = None
    rewrite: Rewrite | None = None
    code: Code = Code.INTERPOLATION_SYNTAX


class MalformedError(Exception):
    """Aborts a dialect's parser. The dialect's `parse` catches it and returns `malformed`."""

    def __init__(self, malformed: Malformed) -> None:
        super().__init__(malformed.message)
        self.malformed = malformed


def default_of(placeholder: Placeholder) -> Template | None:
    option = placeholder.options.get("default")
    return option.value if option else None


def subject_of(placeholder: Placeholder) -> Template | None:
    """Return a reference's path, or a call's first argument."""
    if isinstance(placeholder, Reference):
        return placeholder.path
    return placeholder.arguments[0] if placeholder.arguments else None


def templates_in(placeholder: Placeholder) -> Iterator[Template]:
    """Yield the templates directly inside a placeholder: its path, name, arguments and options."""
    if isinstance(placeholder, Reference):
        yield placeholder.path
    else:
        yield from filter(None, [placeholder.computed_name])
        yield from placeholder.arguments
    for option in placeholder.options.values():
        yield option.value


def placeholders_in(template: Template) -> Iterator[Placeholder]:
    """Yield the placeholders at every depth, each before those nested in it."""
    for part in template.parts:
        if not isinstance(part, Text):
            yield part
            for inner in templates_in(part):
                yield from placeholders_in(inner)
