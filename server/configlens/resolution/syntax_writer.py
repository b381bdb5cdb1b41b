"""The interface through which editor features read and write a dialect's placeholders."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from configlens.resolution.expression import Placeholder, Rewrite


class Slot(Enum):
    """The part of a placeholder that is being typed."""

    # The start of the placeholder, which may become a resolver's name or a reference's path.
    HEAD = auto()
    ARGUMENT = auto()
    OPTION_NAME = auto()
    OPTION_VALUE = auto()


@dataclass(frozen=True, slots=True)
class UnfinishedPlaceholder:
    """The innermost placeholder around a position in a string, which may be unfinished."""

    slot: Slot
    # The range of the word that a completion replaces.
    start: int
    end: int
    # The name of the resolver that is called, or None in a reference.
    resolver: str | None = None
    # The option whose value is being typed.
    option: str | None = None
    # The options that are already written in the call.
    given: frozenset[str] = frozenset()
    # The text to add to close the placeholder, if it is still open.
    closer: str = ""
    # The `:` after a resolver's name, or the `=` after an option's, is already written.
    has_separator: bool = False


# A call's signature as pieces of text, each with the parameter or option that it shows, if any.
Outline = Sequence[tuple[str, str | None]]


@dataclass(frozen=True, slots=True)
class SyntaxWriter:
    """A dialect's functions for writing placeholders and for reading unfinished ones."""

    # Writes a placeholder from a variable's name and a default. It returns None if the dialect
    # cannot express that default.
    variable: Callable[[str, str], str | None]
    # Takes a string, one of its placeholders and a default, and returns the edit that adds the
    # default. It returns None if that is not possible.
    with_default: Callable[[str, Placeholder, str], Rewrite | None]
    # The text to put before and after a string to split it into a list.
    split: tuple[str, str] | None = None
    # Finds the placeholder that is being typed at an offset in a string.
    find_unfinished: Callable[[str, int], UnfinishedPlaceholder | None] = lambda _string, _index: (
        None
    )
    # These write the start of a call and of an option from its name, such as `env:` and `default=`.
    # Each is None if the dialect does not write such names.
    call: Callable[[str], str] | None = None
    option: Callable[[str], str] | None = None
    # Builds a signature from a resolver's name (None for a reference), its parameter and its
    # options.
    outline: Callable[[str | None, str, Sequence[str]], Outline] | None = None
    # The options that every placeholder takes, with their descriptions.
    common_options: Mapping[str, str] = field(default_factory=dict)
    # The values that completion offers for each option.
    option_values: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # The name of the option that holds a placeholder's default.
    default_option: str | None = None
    # Says whether a key or a variable's name can be written in a placeholder without escaping.
    is_plain_name: Callable[[str], bool] = lambda _key: False
    # Says whether text can be written as an argument without quotes.
    needs_no_quotes: Callable[[str], bool] = lambda _text: True


@dataclass(frozen=True, slots=True)
class HelpPhrases:
    """The parts of a finding's help that tell the user what to write in this dialect."""

    add_default: str
    # What goes inside `${…}` to read a variable, with `{}` for its name.
    variable: str
    # These say how to turn a placeholder's text into a list or a mapping, if the dialect can.
    make_list: str | None = None
    make_mapping: str | None = None
