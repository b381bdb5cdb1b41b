"""What a framework says about the application's classes that read variables.

A framework that starts programs knows nothing of these classes, and the reverse. `project/` joins
the two, and records the result as a `Consumption`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from configlens.core.findings import Finding
from configlens.core.spans import Span
from configlens.engine.programs import Program, ProvidedVariable
from configlens.engine.settings import Options, Settings
from configlens.resolution.values import Value
from configlens.schema.rules import Rules


@dataclass(frozen=True, slots=True)
class ConsumerField:
    """A field that reads a variable."""

    variable: str
    # The class and the field, as in `Settings.port`.
    label: str
    span: Span
    rules: Rules
    is_required: bool
    is_secret: bool
    # The default in `rules` is what the application gets if the variable is not set.
    has_own_default: bool = True


@dataclass(frozen=True, slots=True)
class Received:
    """What a field makes of a variable."""

    value: Value
    is_valid: bool


@dataclass(frozen=True, slots=True)
class EnvironmentCheck:
    """What a class makes of a program's variables. The findings are not yet placed or worded."""

    received: Mapping[str, Received] = field(default_factory=dict)
    # Each variable with a finding about its value. A message does not say whose value that is.
    refused: Sequence[tuple[ProvidedVariable, Finding]] = ()
    missing: Sequence[ConsumerField] = ()
    # Each variable that no field reads, with the unset field that it was probably meant for.
    misspelt: Sequence[tuple[ProvidedVariable, ConsumerField]] = ()
    # The variables that are secret, or have a secret inside, because of the fields that read them.
    secret: frozenset[str] = frozenset()


class Consumer(Protocol):
    """A class whose fields read variables, such as a settings class."""

    @property
    def name(self) -> str: ...

    @property
    def file(self) -> str: ...

    @property
    def is_nested(self) -> bool:
        """Say whether the class is the type of another one's field."""

    @property
    def nested(self) -> Sequence["Consumer"]:
        """Return the classes of this one's fields that read variables of their own."""

    @property
    def fields(self) -> Mapping[str, ConsumerField]:
        """Return the fields by the usual name of each one's variable."""

    def fields_reading(self, variable: str) -> Sequence[ConsumerField]:
        """Return the fields that read a variable, by any of their names for it."""

    def check(
        self,
        program: Program,
        variables: Mapping[str, ProvidedVariable],
        settings: Settings,
        options: Options,
    ) -> EnvironmentCheck:
        """Make the class as the program would. `settings` are those of the program's config."""


@dataclass(frozen=True, slots=True, eq=False)
class Consumption:
    """A class, and what it gets: from a program's variables, or else from env files by itself."""

    consumer: Consumer
    received: Callable[[str], Received | None]
    program: Program | None = None
    provided: Mapping[str, ProvidedVariable] = field(default_factory=dict)
    # False if the program passes none of the class's variables, so the link is only a guess.
    is_linked: bool = True
    # The provided variables that are secret, or have a secret inside, because of their fields.
    secret: frozenset[str] = frozenset()
    # The class names no env file, so these are only guessed to reach it.
    is_guessed: bool = False
