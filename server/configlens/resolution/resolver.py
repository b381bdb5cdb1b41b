"""What a resolver is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, Protocol

from configlens.core.findings import Code, Severity
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.resolution.expression import Call, Malformed, Template
from configlens.resolution.reference_paths import absolute_path
from configlens.resolution.syntax_writer import SyntaxWriter
from configlens.resolution.values import Secrecy, Source, Stub, Target, Value, Variable
from configlens.resolution.variables import Variables
from configlens.schema.loading import Schema
from configlens.syntax.tree import Atom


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


@dataclass(frozen=True, slots=True)
class HelpPhrases:
    """How a help tells the user to do something."""

    add_default: str
    # With `{}` for a variable's name.
    variable: str
    make_list: str | None = None
    make_mapping: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Dialect:
    name: str
    parse: Callable[[str], Template | Malformed | None]
    resolvers: Mapping[str, Resolver]
    # How a value reads inside a longer string.
    as_text: Callable[[Value], str]
    # None where nothing is a placeholder.
    syntax_writer: SyntaxWriter | None = None
    help_phrases: HelpPhrases = HelpPhrases("add a default", "{}")
    profile: str = "holoconf"

    # The path that a reference at some scope names. Where it gives only text steps, one that is
    # a number indexes a list.
    path_of: Callable[[str, Path], Path | None] = absolute_path
    numeric_keys_index_lists: bool = False
    # A null is a value like any other: a layer does not remove a key with it, nor is it missing.
    keeps_null: bool = False
    # The string that marks a value as still to be supplied.
    missing: str | None = None
    # Where unquoted YAML scalars are not read by the 1.2 core schema.
    read_plain: Callable[[str], Atom] | None = None
    # Arguments keep their types, and all are evaluated, a default too.
    is_typed: bool = False
    # Completes a call once its name is known.
    bind: Callable[[Call], Call] = lambda call: call
    # What a name that is not listed stands for, if it is no mistake.
    unlisted_resolver: Callable[[str], Resolver | None] = lambda _: None


class Completeness(Enum):
    """How much of a config its layers are, where a tool such as Hydra adds other files."""

    COMPLETE = auto()
    # Any mapping may get more keys.
    TOP = auto()
    # As `TOP`, and it is put at some path, so an absolute reference does not start from it.
    INNER = auto()


@dataclass(frozen=True, slots=True, eq=False)
class Context:
    """Everything outside the tree that resolution depends on."""

    dialect: Dialect
    variables: Variables
    files: FileReader
    schema: Schema | None = None
    file_roots: tuple[str, ...] = ()
    # The application's own resolvers, which come before the dialect's.
    resolvers: Mapping[str, Resolver] = field(default_factory=dict)
    stubs: Mapping[str, Stub] = field(default_factory=dict)
    # The expanded values of dotenv files that are themselves layers of the config.
    assignments: Mapping[Span, Variable] = field(default_factory=dict)
    # Phase 1: placeholders are parsed, but every one is unknown.
    structural: bool = False
    part: Completeness = Completeness.COMPLETE

    def resolver(self, name: str) -> Resolver | None:
        dialect = self.dialect
        return (
            self.resolvers.get(name)
            or dialect.resolvers.get(name)
            or dialect.unlisted_resolver(name)
        )


class Caller(Protocol):
    """The place of a call, for a resolver that needs more than text."""

    # The arguments with their types, in a dialect that has them.
    values: list[Value]

    @property
    def wants_help(self) -> bool:
        """Whether a help is still worth working out."""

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
    context: Context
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
