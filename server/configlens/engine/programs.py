"""What a framework says about the programs that it starts, as Compose does about services."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.resolution.values import Value


@dataclass(frozen=True, slots=True)
class ProvidedVariable:
    """A variable that the tool gives to a program, as Compose does to a container."""

    name: str
    # This is None if the name is listed, but nothing gives it a value.
    value: Value | None
    source: Span
    # The other places that set it, in the order in which they were overridden.
    overridden: tuple[Span, ...] = ()
    # If an env file sets it, this is where the config names that file.
    listed_at: Span | None = None


class Image(Protocol):
    """What a program has apart from its variables: its files, and what its image sets."""

    @property
    def preset_variables(self) -> Mapping[str, Span]:
        """Return the names that the image sets. Their values are not known."""

    @property
    def is_known(self) -> bool:
        """Say whether the way that the image is built can be read."""

    def has_source(self, file: str) -> bool:
        """Say whether the program is made from a source file."""

    def has(self, file: str) -> bool:
        """Say whether the program would have a file of the project, if that file existed."""

    def file_in_place_of(self, file: str) -> str | None:
        """Return another file of the project that the program has under this one's name."""

    def may_set(self, name: str) -> bool:
        """Say whether the command that starts the program may set a variable."""

    def reads_at_start(self, name: str) -> bool:
        """Say whether that command, or a script that it runs, names a variable."""

    def changes_at_start(self, name: str) -> bool:
        """Say whether it assigns a variable, so that the program may get another value."""


@dataclass(frozen=True, slots=True, eq=False)
class Program:
    """A program that the tool starts. The functions do their work only when they are called."""

    # A noun for messages, such as "service", and the program's name.
    kind: str
    name: str
    span: Span
    # Where the config lists the program's variables.
    variables_path: Path
    # The folder that the program is built from, if it is built from one.
    source_folder: str | None
    # The class that a comment names as the reader of its variables.
    named_class: Span | None
    # False if the program may get variables that configlens cannot see.
    has_only_listed_variables: bool
    variables: Callable[[], Mapping[str, ProvidedVariable]]
    image: Callable[[], Image]
