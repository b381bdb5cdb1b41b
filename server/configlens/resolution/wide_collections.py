"""Lets a stage skip the children of a wide collection that an edit has left as they were.

An edit replaces the collections around it. Each child still has its own cached results, but merely
asking thousands of children for them takes longer than a frame. So a wide collection has a
`history`, which its successor after an edit inherits, and in which each stage keeps its last
children with their results. A result is reused only for the very same child under the same key, so
inheriting the wrong history costs time and nothing else.
"""

from collections.abc import Callable, Hashable
from itertools import compress, count
from operator import is_not, ne
from typing import Any, NamedTuple, TypeVar

from configlens.core.paths import Step
from configlens.resolution.values import Value

T = TypeVar("T")

# A collection with fewer children than this gets no history.
WIDE = 32


class _Visit(NamedTuple):
    """The children that a stage last saw, and its results for them. A list has no keys."""

    keys: list[Any]
    children: list[Any]
    results: list[Any]


def results_by_step(
    collection: Value, stage: Hashable | None, compute: Callable[[Step, Value], T | None]
) -> dict[Step, T]:
    """Map each key or index to the result for its child, leaving out the empty results.

    `stage` stands for everything but the child and its key on which a result depends. Pass None if
    a result depends on an item's index, as items keep their results when they move.
    """
    history, data = collection.history, collection.data
    if history is None or stage is None or not isinstance(data, dict | list):
        found: dict[Step, T] = {}
        for step, child in collection.children():
            if result := compute(step, child):
                found[step] = result
        return found
    keys, children = (list(data), list(data.values())) if isinstance(data, dict) else ([], data)
    earlier = _aligned(history.get(stage) or _Visit([], [], []), keys, children)
    changed = set(compress(count(), map(is_not, earlier.children, children)))
    if earlier.keys != keys:
        changed.update(compress(count(), map(ne, earlier.keys, keys)))
    steps, results = keys or range(len(children)), earlier.results
    for index in sorted(changed):
        results[index] = compute(steps[index], children[index])
    history[stage] = _Visit(keys, children, results)
    return dict(compress(zip(steps, results, strict=True), results))


def _aligned(earlier: _Visit, keys: list[str], children: list[Value]) -> _Visit:
    """Copy a visit, adding or removing entries where it first differs so that the lengths agree."""
    growth = len(children) - len(earlier.children)
    differences = map(ne, earlier.keys, keys) if keys else map(is_not, earlier.children, children)
    shorter = min(len(children), len(earlier.children))
    start = next(compress(count(), differences), shorter) if growth else 0

    def resized(entries: list[Any]) -> list[Any]:
        copy = entries.copy()
        copy[start : start + max(-growth, 0)] = [None] * growth
        return copy

    return _Visit(
        resized(earlier.keys) if keys else [], resized(earlier.children), resized(earlier.results)
    )
