"""A table of rules by path, such as `services.*.ports[]`, that is followed step by step."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Generic, TypeVar

from configlens.core.paths import Path, Step
from configlens.resolution.values import Value

T = TypeVar("T")
_PATTERN_STEP = re.compile(r"\[\]|[^.\[]+")


class PathTable(Generic[T]):
    """The rules for a value and for those inside it. `*` is any key, and `[]` is any list item."""

    def __init__(self, rules: Mapping[str, T] | None = None) -> None:
        self.rule: T | None = None
        self._children: dict[str, PathTable[T]] = {}
        for pattern, rule in (rules or {}).items():
            table = self
            for step in _PATTERN_STEP.findall(pattern):
                table = table._children.setdefault(step, PathTable())
            table.rule = rule

    def child(self, step: Step) -> "PathTable[T] | None":
        if isinstance(step, int):
            return self._children.get("[]")
        return self._children.get(step) or self._children.get("*")

    def at(self, path: Path) -> "PathTable[T] | None":
        table: PathTable[T] | None = self
        for step in path:
            table = table and table.child(step)
        return table

    def rule_at(self, path: Path) -> T | None:
        table = self.at(path)
        return table.rule if table else None

    def matches(self, value: Value, path: Path = ()) -> Iterator[tuple[Path, Value, T]]:
        """Yield each value that has a rule, with its path and that rule."""
        if self.rule is not None:
            yield path, value, self.rule
        for step, child in value.children() if self._children else ():
            if table := self.child(step):
                yield from table.matches(child, (*path, step))

    def rewrite(self, value: Value, change: Callable[[Value, T], Value]) -> Value:
        """Return the value with `change` applied wherever there is a rule.

        The result is cached on the value under `change`. What an edit leaves alone therefore keeps
        its identity, and with it all that later stages have cached on it.
        """
        if not value.is_collection:
            return value if self.rule is None else change(value, self.rule)
        key = self, change
        if key not in value.memo:
            changed = {}
            for step, child in value.children():
                table = self.child(step)
                if table and (new := table.rewrite(child, change)) is not child:
                    changed[step] = new
            result = value.with_children(changed)
            result = result if self.rule is None else change(result, self.rule)
            value.memo[key] = None if result is value else result
        return value.memo[key] or value


def each(paths: str, rule: T, prefix: str = "") -> dict[str, T]:
    """Give one rule to several paths, which are separated by spaces."""
    return {prefix + path: rule for path in paths.split()}
