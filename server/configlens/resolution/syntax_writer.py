"""How a dialect is written, for the editing features, which know no dialect themselves."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from configlens.resolution.expression import Placeholder, Rewrite


class Slot(Enum):
    """The part of a placeholder that is being typed."""

    # A resolver's name or a reference's path: it is too early to tell.
    HEAD = auto()
    ARGUMENT = auto()
    OPTION_NAME = auto()
    OPTION_VALUE = auto()


@dataclass(frozen=True, slots=True)
class UnfinishedPlaceholder:
    """The innermost placeholder around a position in a string, which may be unfinished."""

    slot: Slot
    # The word that a completion replaces.
    start: int
    end: int
    # None in a reference.
    resolver: str | None = None
    # The option whose value this is, and the options that are written elsewhere in the call.
    option: str | None = None
    given: frozenset[str] = frozenset()
    # What the placeholder lacks to be closed.
    closer: str = ""
    # The mark that ends a resolver's or an option's name is already there.
    has_mark: bool = False


# The text of a call in pieces, each with the parameter or option that it stands for, if any.
Outline = Sequence[tuple[str, str | None]]


@dataclass(frozen=True, slots=True)
class SyntaxWriter:
    # The placeholder for a variable and its default, or None if the default cannot be written.
    variable: Callable[[str, str], str | None]
    # Gives a default to a placeholder of the string, or None if it cannot have one.
    with_default: Callable[[str, Placeholder, str], Rewrite | None]
    # What goes before and after a string to split it into a list.
    split: tuple[str, str] | None = None
    typing: Callable[[str, int], UnfinishedPlaceholder | None] = lambda _string, _index: None
    # How a call and an option begin, given the name. None where they have no names.
    call: Callable[[str], str] | None = None
    option: Callable[[str], str] | None = None
    # From a resolver (None for a reference), its parameter and its options.
    outline: Callable[[str | None, str, Sequence[str]], Outline] | None = None
    # The options that every placeholder takes, with what they do.
    common_options: Mapping[str, str] = field(default_factory=dict)
    option_values: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # The option whose value stands in for the placeholder's.
    default_option: str | None = None
    # Whether a name can stand as it is in a placeholder, and whether an argument needs no quotes.
    is_step: Callable[[str], bool] = lambda _key: False
    is_bare: Callable[[str], bool] = lambda _text: True


@dataclass(frozen=True, slots=True)
class HelpPhrases:
    """The parts of a finding's help that tell the user what to write in this dialect."""

    add_default: str
    # What goes inside `${…}` to read a variable, with `{}` for its name.
    variable: str
    make_list: str | None = None
    make_mapping: str | None = None
