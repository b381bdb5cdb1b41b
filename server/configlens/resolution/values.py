"""Resolved values, and the records of where they came from.

All of these are immutable. Those that are created for every placeholder are not declared frozen,
only because frozen dataclasses are slower to create.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from typing import Any, TypeAlias, cast

from configlens.core import limits, work_budget
from configlens.core.findings import Finding, too_deep
from configlens.core.paths import Path, Step
from configlens.core.spans import Span
from configlens.core.trust import NOT_TRUSTED
from configlens.resolution.expression import Placeholder, Template
from configlens.schema.rules import Rule, type_name
from configlens.syntax.tree import Atom, Entry, Node, Scalar


class Unknown(Enum):
    """The reason why a value is not known. Such a value may turn out to be anything."""

    UNSET = "a variable is not set"
    DEFERRED = "it is resolved when the application runs"
    FAILED = "it has a mistake"
    TAGGED = "it is under a tag that only the application knows"
    MERGED = "it is merged with a tag or a reference that only the application can expand"
    MISSING = "it must be supplied"
    ELSEWHERE = "another file may supply it"
    COMPUTED = "the application computes its default"
    IN_TEMPLATE = "the template has no real value for it"
    UNTRUSTED = NOT_TRUSTED
    PENDING = "it is not resolved yet"


class Secrecy(IntEnum):
    """Says whether a value is secret. A higher level overrides a lower one."""

    PUBLIC = 0
    # The user wrote `sensitive=false`, so a name such as `password` does not make it secret.
    CLEARED = 1
    # The value was built from a secret. Its other parts may still be shown.
    DERIVED = 2
    # The value is itself a secret, and so is everything that it was built from.
    DECLARED = 3


@dataclass(frozen=True, slots=True)
class Variable:
    """An environment variable. `span` locates its value in an env file, if it comes from one."""

    name: str
    value: str | Unknown
    span: Span | None = None
    # A secret variable was expanded into it.
    holds_secret: bool = False
    # The variable itself is a secret. Unlike `holds_secret`, `sensitive=false` lifts this.
    is_secret: bool = False
    # Where a variable that the tool sets by itself comes from, as in "the project's folder".
    provider: str | None = None


@dataclass(slots=True)
class Target:
    """The value that a reference points to, with its path and the place where it is written."""

    path: Path
    value: Value
    span: Span


@dataclass(frozen=True, slots=True)
class FileContents:
    """The source of a value that was read from a file."""

    file: str


@dataclass(frozen=True, slots=True)
class Stub:
    """Text that the user supplies as the result of a call that only the application can make."""

    name: str
    text: str
    span: Span | None = None


@dataclass(slots=True)
class Absent:
    """A variable, file or key that a placeholder asked for and did not find."""

    name: str
    is_variable: bool = False
    # The finding that was reported, or None if a default was used.
    finding: Finding | None = None
    # This holds the variable if it exists, but counts as unset because it is empty.
    empty: Variable | None = None
    # The variable may be set in a place that an untrusted workspace may not read.
    may_be_hidden: bool = False


Source: TypeAlias = Variable | Target | FileContents | Stub | Absent | None


@dataclass(slots=True)
class Origin:
    """Records how `expression` got its value. It is written in `scalar`, at the path `scope`."""

    scalar: Scalar
    scope: Path
    expression: Template | Placeholder
    source: Source = None
    # The values of the placeholders directly inside the expression.
    parts: tuple[Value, ...] = ()
    # The default, when it was used.
    default: Value | None = None
    # The length of the longest chain of references behind the value.
    chain: int = 0


class CoercionKind(Enum):
    """What a coercion did, for the code that treats some coercions differently."""

    CONVERTED = "converted"
    # An integer became a float.
    WIDENED = "widened"
    # A number or a boolean was validated as text. The application gets it unchanged.
    ACCEPTED_AS_TEXT = "accepted as text"
    # The value is written in the usual form of its type, as a URL gets its final slash.
    NORMALISED = "normalised"
    TO_KEYWORD = "to keyword"
    FROM_KEYWORD = "from keyword"


@dataclass(slots=True)
class Coercion:
    """Records that a value was coerced from `before` by the named rule of a coercion profile."""

    before: Atom
    rule: str
    kind: CoercionKind = CoercionKind.CONVERTED


_DERIVED = Secrecy.DERIVED
_COLLECTIONS = (dict, list)
_ATOMS = frozenset({str, int, float, bool, type(None)})
Data: TypeAlias = "Atom | Unknown | dict[str, Value] | list[Value]"


@dataclass(slots=True, eq=False, repr=False)
class Value:
    """A resolved value of the config: a scalar, a list, a mapping or an unknown.

    Like a syntax node, it is immutable, is compared by identity and does not know its own path.
    Aliases, references and environments can therefore share it, and results that are cached on it
    stay valid.
    """

    data: Data
    # Where it is written: the literal, or the string that holds its placeholder.
    node: Node
    # This is None for a literal, and a schema rule if the value is that rule's `default`.
    origin: Origin | Rule | None = None
    secrecy: Secrecy = Secrecy.PUBLIC
    # The value comes from outside the config, for example from a variable or a file.
    external: bool = False
    coercion: Coercion | None = None
    # For a mapping: where its keys are written, and whether more of them may exist.
    entries: dict[str, Entry] | None = None
    partial: bool = False

    # The number of values in it, including itself, and how deeply they nest.
    size: int = field(init=False, default=1)
    height: int = field(init=False, default=0)
    # The total length of all the keys and strings in it.
    length: int = field(init=False)
    is_collection: bool = field(init=False)
    holds_secret: bool = field(init=False)
    holds_unknown: bool = field(init=False)
    # Only a wide collection that is written in the config has this. See `wide_collections.py`.
    history: dict[object, Any] | None = field(init=False, default=None)
    _memo: dict[object, Any] | None = field(init=False, default=None)

    def __post_init__(self) -> None:
        data = self.data
        secret, unknown = self.secrecy >= _DERIVED, self.partial or type(data) is Unknown
        if isinstance(data, _COLLECTIONS):
            size, height = 1, 0
            length = sum(map(len, data)) if isinstance(data, dict) else 0
            for child in data.values() if isinstance(data, dict) else data:
                size += child.size
                length += child.length
                if child.height >= height:
                    height = child.height + 1
                secret = secret or child.holds_secret
                unknown = unknown or child.holds_unknown
            self.is_collection, self.size, self.height, self.length = True, size, height, length
        else:
            self.is_collection, self.length = False, len(data) if type(data) is str else 0
        self.holds_secret, self.holds_unknown = secret, unknown

    @property
    def is_secret(self) -> bool:
        return self.secrecy >= Secrecy.DERIVED

    @property
    def type_name(self) -> str:
        return "unknown" if type(self.data) is Unknown else type_name(self.data)

    @property
    def memo(self) -> dict[object, Any]:
        """Return the cache in which later stages keep their results for this value."""
        if self._memo is None:
            self._memo = {}
        return self._memo

    def recall(self, key: object) -> Any:
        """Read an entry of `memo`, without creating the cache if there is none."""
        return self._memo.get(key) if self._memo else None

    @property
    def plain(self) -> Any:
        """Return the value as plain data, secrets included. It is cached, so do not change it."""
        data = self.data
        if not isinstance(data, dict | list):
            return data
        memo = self.memo
        if "plain" not in memo:
            if isinstance(data, dict):
                memo["plain"] = {key: child.plain for key, child in data.items()}
            else:
                memo["plain"] = [child.plain for child in data]
        return memo["plain"]

    def children(self) -> Iterable[tuple[Step, Value]]:
        if isinstance(self.data, dict):
            return self.data.items()
        return enumerate(self.data) if isinstance(self.data, list) else ()

    def child(self, step: Step) -> Value | None:
        if isinstance(self.data, dict):
            return self.data.get(step) if isinstance(step, str) else None
        if isinstance(self.data, list) and isinstance(step, int) and step < len(self.data):
            return self.data[step]
        return None

    def at(self, path: Path) -> Value | None:
        value: Value | None = self
        for step in path:
            value = value and value.child(step)
        return value

    def with_data(self, data: Data, coercion: Coercion | None = None) -> Value:
        fields = self.origin, self.secrecy, self.external
        return Value(data, self.node, *fields, coercion, self.entries, self.partial)

    def with_origin(self, origin: Origin, *, external: bool = False) -> Value:
        """Return the same data as the result of the placeholder that `origin` describes."""
        fields = self.secrecy, external or self.external, self.coercion, self.entries, self.partial
        return Value(self.data, origin.scalar, origin, *fields)

    def with_children(self, changed: dict[Step, Value]) -> Value:
        """Return a copy with some children replaced, or this same object if `changed` is empty."""
        if not changed:
            return self
        data: dict[Any, Value] | list[Value]
        if isinstance(self.data, dict):
            data = self.data | changed
        else:
            items = cast("list[Value]", self.data)
            data = list(map(changed.get, range(len(items)), items))
        copy = self.with_data(data, self.coercion)
        if self.history is not None:
            # One stage may visit both this value and the copy, so each needs its own history.
            copy.history = self.history.setdefault(Value.with_children, {})
        return copy

    def with_value_at(self, path: Path, replacement: Value) -> Value:
        if not path:
            return replacement
        child = self.child(path[0])
        if child is None:
            return self
        return self.with_children({path[0]: child.with_value_at(path[1:], replacement)})

    def walk(self, path: Path = ()) -> Iterator[tuple[Path, Value]]:
        """Yield this value and all those inside it, with their paths. A shared value comes once."""
        seen: set[Value] = set()
        stack = [(path, self)]
        while stack:
            path, value = stack.pop()
            if value not in seen:
                seen.add(value)
                yield path, value
                inner = [((*path, step), child) for step, child in value.children()]
                stack.extend(reversed(inner))


def from_plain(data: Any, prototype: Value, depth: int = 0) -> Value:
    """Convert plain data to values that take their node, origin and secrecy from `prototype`."""
    node, origin, secrecy, external = (
        prototype.node,
        prototype.origin,
        prototype.secrecy,
        prototype.external,
    )
    if depth > limits.NESTING:
        raise too_deep(node)
    if not isinstance(data, (dict, list, tuple)):
        if type(data) in _ATOMS or not isinstance(data, Mapping):
            return Value(data, node, origin, secrecy, external)
        data = dict(data)
    keys = list(map(str, data)) if isinstance(data, dict) else None
    work_budget.spend((len(data) + (2 if keys is None else 3)) * work_budget.COST_TO_MAKE, node)
    inner = [
        Value(item, node, origin, secrecy, external)
        if type(item) in _ATOMS
        else from_plain(item, prototype, depth + 1)
        for item in (data.values() if isinstance(data, dict) else data)
    ]
    converted = inner if keys is None else dict(zip(keys, inner, strict=True))
    return Value(converted, node, origin, secrecy, external)


def walk_origins(value: Value) -> Iterator[tuple[Value, Origin]]:
    """Yield a computed value and those of the placeholders nested in it, each with its origin.

    This stays within the value's own string, and does not follow references.
    """
    if isinstance(value.origin, Origin):
        yield value, value.origin
        for part in value.origin.parts:
            yield from walk_origins(part)


def first_unknown(values: Iterable[Value]) -> Unknown | None:
    """Return the reason for the first unknown in or inside `values`, or None if all are known."""
    for value in values:
        if value.holds_unknown:
            return _unknown_in(value) or (Unknown.ELSEWHERE if value.partial else Unknown.FAILED)
    return None


def _unknown_in(value: Value) -> Unknown | None:
    if not value.is_collection:
        return value.data if isinstance(value.data, Unknown) else None
    if _unknown_in not in value.memo:
        inner = (_unknown_in(child) for _, child in value.children() if child.holds_unknown)
        value.memo[_unknown_in] = next(filter(None, inner), None)
    return cast(Unknown | None, value.memo[_unknown_in])


def chain_length(value: Value) -> int:
    """Return the length of the longest chain of references behind the value."""
    return value.origin.chain if isinstance(value.origin, Origin) else 0


def first_source(value: Value) -> Variable | FileContents | Stub | None:
    """Return the single variable, file or stub that a value came from, if there is one.

    This follows references, defaults, and resolvers such as `json` that transform one placeholder.
    """
    origin = value.origin
    if not isinstance(origin, Origin) or isinstance(origin.expression, Template):
        return None
    if origin.default:
        return first_source(origin.default)
    if isinstance(origin.source, Target):
        return first_source(origin.source.value)
    if origin.source is None and len(origin.parts) == 1:
        return first_source(origin.parts[0])
    return None if isinstance(origin.source, Absent) else origin.source
