"""What a resolver is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, Protocol

from configlens.core.findings import Code, Severity
from configlens.resolution.expression import Template
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import Secrecy, Source, Stub, Target, Value, Variable
from configlens.resolution.variables import Variables


class FileReader(Protocol):
    def read_bytes(self, file: str) -> bytes | OSError: ...

    def real_path(self, file: str) -> str: ...


class ArgumentKind(Enum):
    """What a resolver's first argument names."""

    VARIABLE = auto()
    FILE = auto()
    PATH = auto()
    # Text that may hold placeholders of its own.
    EXPRESSION = auto()


@dataclass(frozen=True, slots=True)
class Resolver:
    summary: str
    parameter: str
    run: Callable[[Request], Answer]
    # Its own options with what they do, or None if it takes any options and arguments.
    options: Mapping[str, str] | None = field(default_factory=dict)
    argument_kind: ArgumentKind | None = None
    # How many arguments it takes, where they are not options.
    arguments: range = range(1, 2)
    # It evaluates its options itself, as it needs them.
    is_lazy: bool = False
    # If it parses its argument: the most that this may take, in the units of `effort`. Unless it
    # takes an expression, its answer must depend on that text and its options alone.
    cost: Callable[[str], int] | None = None
    # The argument is text to transform, so `${name:}` is an error. `${name:''}` is empty text.
    requires_text: bool = False
    # A second argument was probably meant as the default, so the fix writes `default=` before it.
    extra_argument_suggests_default: bool = False


class ResolverContext(Protocol):
    """The parts of a resolution's `Context` that a resolver may read."""

    @property
    def variables(self) -> Variables: ...

    @property
    def files(self) -> FileReader: ...

    @property
    def file_roots(self) -> tuple[str, ...]: ...

    @property
    def stubs(self) -> Mapping[str, Stub]: ...

    @property
    def help_phrases(self) -> HelpPhrases: ...


class Caller(Protocol):
    """The place of a call, for a resolver that needs more than text."""

    # The arguments with their types, in a dialect that has them.
    values: list[Value]

    @property
    def wants_help(self) -> bool:
        """Whether a help is still worth working out."""

    @property
    def has_typed_arguments(self) -> bool:
        """Whether `values` holds the arguments."""

    def option(self, name: str) -> Value: ...

    def look_up(self, typed: str) -> Target | None: ...

    def keys_at(self, typed: str) -> list[str] | None:
        """Of a mapping that is written out, none of whose values is resolved for it."""

    def evaluate(self, text: str, template: Template) -> Value | None:
        """`template` is a parse of `text`. None if that fails."""


@dataclass(slots=True)
class Request:
    name: str
    arguments: tuple[str, ...]
    options: Mapping[str, str]
    # The file that the call is written in.
    file: str
    context: ResolverContext
    caller: Caller

    @property
    def argument(self) -> str:
        return self.arguments[0]

    def flag(self, name: str, default: bool) -> bool:
        text = self.options.get(name, str(default)).lower()
        if text not in ("true", "false"):
            raise CallError(f"{name} must be true or false", option=name)
        return text == "true"


@dataclass(slots=True)
class Answer:
    """`data` is plain data, an `Unknown` or a `Value`."""

    data: Any
    source: Source = None
    external: bool = False
    secrecy: Secrecy = Secrecy.PUBLIC


class CallError(Exception):
    """A resolver failed. The message never quotes its input, which may be a secret."""

    def __init__(
        self,
        message: str,
        help: str | None = None,
        *,
        option: str | None = None,
        code: Code = Code.RESOLVER_FAILED,
        severity: Severity = Severity.ERROR,
    ) -> None:
        super().__init__(message)
        self.message, self.help, self.option = message, help, option
        self.code, self.severity = code, severity


class AbsentError(CallError):
    """The thing asked for does not exist: the one failure that a default answers."""

    # The variable, if it is there but counts as unset for being empty.
    empty: Variable | None = None
