"""The interface of a resolver: the function behind a placeholder such as `${env:PORT}`."""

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
    """The file access that resolvers are allowed."""

    def read_bytes(self, file: str) -> bytes | OSError: ...

    def real_path(self, file: str) -> str: ...


class ArgumentKind(Enum):
    """Says what a resolver's first argument stands for."""

    VARIABLE = auto()
    FILE = auto()
    # The path of another value in the config.
    PATH = auto()
    # Text that may hold placeholders of its own.
    EXPRESSION = auto()


@dataclass(frozen=True, slots=True)
class Resolver:
    """A resolver's function, with the facts that checks and editor features need about it."""

    # The description, and the name of the first argument, that the editor shows. Both are for
    # display only.
    summary: str
    parameter: str
    run: Callable[[Request], Answer]
    # Maps each of its options to a description. It is None for a resolver that the application
    # runs, which may take any options and arguments.
    options: Mapping[str, str] | None = field(default_factory=dict)
    argument_kind: ArgumentKind | None = None
    # The allowed numbers of positional arguments, in a dialect with typed arguments.
    arguments: range = range(1, 2)
    # Its options are not evaluated in advance. It calls `Caller.option` for those that it needs.
    is_lazy: bool = False
    # A resolver that parses its argument estimates the worst-case cost here, in the units of
    # `work_budget`. Its answer is then cached, so it must depend only on the argument and the
    # options, unless `argument_kind` is `EXPRESSION`.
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
    def how_to_add_file_root(self) -> str: ...

    @property
    def file_roots(self) -> tuple[str, ...]: ...

    @property
    def stubs(self) -> Mapping[str, Stub]: ...

    @property
    def help_phrases(self) -> HelpPhrases: ...


class Caller(Protocol):
    """Lets a resolver reach the config around its call, if it needs more than text arguments."""

    # The arguments with their types, in a dialect that has typed arguments.
    values: list[Value]

    @property
    def wants_help(self) -> bool:
        """Say whether a help text is worth computing, or there are too many findings to show it."""

    @property
    def has_typed_arguments(self) -> bool:
        """Say whether `values` holds the arguments."""

    def option(self, name: str) -> Value:
        """Evaluate one of the call's options."""

    def look_up(self, path_text: str) -> Target | None:
        """Resolve the value at a path, or return None if nothing is there."""

    def keys_at(self, path_text: str) -> list[str] | None:
        """Return the keys of a literal mapping without resolving its values, or else None."""

    def evaluate(self, text: str, template: Template) -> Value | None:
        """Evaluate `template`, which was parsed from `text`. Return None if that fails."""


@dataclass(slots=True)
class Request:
    """One call to a resolver, with its arguments and options evaluated to text."""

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
        """Read an option whose value must be true or false."""
        text = self.options.get(name, str(default)).lower()
        if text not in ("true", "false"):
            raise CallError(f"{name} must be true or false", option=name)
        return text == "true"


@dataclass(slots=True)
class Answer:
    """The result of a resolver. `data` is plain data, an `Unknown` or a `Value`."""

    data: Any
    source: Source = None
    # The data comes from outside the config.
    external: bool = False
    secrecy: Secrecy = Secrecy.PUBLIC


class CallError(Exception):
    """Raised when a resolver fails. The message never quotes its input, which may be a secret.

    The finding is placed on the value of `option` if that is given, and otherwise on the argument.
    """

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


class WithheldError(CallError):
    """Raised when the workspace is not trusted to read something. The value is then unknown."""


class AbsentError(CallError):
    """Raised when the variable, file or key does not exist. Only then does a default apply."""

    # This holds the variable if it exists, but counts as unset because it is empty.
    empty: Variable | None = None
