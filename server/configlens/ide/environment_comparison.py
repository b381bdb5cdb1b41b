"""Compares the values that a config has in its different environments."""

from collections.abc import Iterator

from configlens.core.messages import count, join, shorten
from configlens.core.paths import Path
from configlens.engine.pipeline import DocumentResult
from configlens.ide.markup import Block, Code, Line, Strong, Table
from configlens.ide.provenance import place_of
from configlens.project.analysis import View
from configlens.resolution.display import export, show_inline
from configlens.resolution.secrets import mark
from configlens.resolution.values import Secrecy, Unknown, Value
from configlens.syntax.tree import Document

CELL_WIDTH = 48
_MOST_ROWS = 5


def compare_environments(view: View, path: Path) -> Block:
    """Return a table of the value at `path` in each environment, or nothing if they all agree.

    For a mapping, return one line that names the environments in which it differs.
    """
    values = {result: result.value.at(path) for result in view.everywhere}
    active_value = values[view.active]
    differing = [
        result.environment
        for result, value in values.items()
        if any(differences(active_value, value))
    ]
    if not differing:
        return []
    if active_value and isinstance(active_value.data, dict):
        return [f"in {view.active.environment}; it differs in {join(differing, 'and')}"]
    rows: list[list[Line]] = [[["Environment"], ["Value"], ["From"]]]
    for result, value in values.items():
        name = result.environment
        label: Line = [Strong(name), " (active)"] if result is view.active else [name]
        rows.append([label, value_cell(result, path, value), place_of(value) if value else []])
    return Table(rows)


def summarise_environments(view: View, path: Path, document: Document | None) -> list[Block]:
    """Return a short table for a config with many environments: a row for each different value."""
    own = _uncoerced(view.active, path)
    if own is None or isinstance(own.data, dict) or view.assistance is None:
        return []
    others = dict(view.assistance.values_elsewhere(path))
    others.pop(view.active.environment, None)
    # The environments that are evaluated anyway are the user's own choices, so they come first.
    evaluated = {
        result.environment: _uncoerced(result, _moved(path, document, view.active, result))
        for result in view.everywhere
        if result is not view.active
    }
    groups: dict[object, tuple[Value | None, list[str]]] = {}
    for name, value in (evaluated | others | evaluated).items():
        if any(differences(own, value)):
            groups.setdefault(value and _comparison_key(value), (value, []))[1].append(name)
    rows: list[list[Line]] = [[["Elsewhere"], ["Value"], ["From"]]]
    for value, (name, *more) in list(groups.values())[:_MOST_ROWS]:
        label = shorten(name, CELL_WIDTH) + (f" and {len(more):,} more" if more else "")
        # A secret here may be a plain value there, under the same key.
        value = mark(value, Secrecy.DECLARED) if value and own.holds_secret else value
        is_known = value is not None and not isinstance(value.data, Unknown)
        cell: Line = [Code(show_inline(value, CELL_WIDTH))] if value and is_known else []
        cell = cell or ["unknown" if value else "absent"]
        rows.append([[label], cell, place_of(value) if value else []])
    rest: Line = [f"and {count(len(groups) - _MOST_ROWS, 'other value')}"]
    return [Table(rows), rest if len(groups) > _MOST_ROWS else []] if groups else []


def _uncoerced(result: DocumentResult, path: Path) -> Value | None:
    return result.resolved.at(path) or result.value.at(path)


def _moved(path: Path, document: Document | None, old: DocumentResult, new: DocumentResult) -> Path:
    """Return the path that a document's key has in another environment."""
    return (*new.mount_of(document), *path[len(old.mount_of(document)) :]) if document else path


def value_cell(result: DocumentResult, path: Path, value: Value | None) -> Line:
    """Return a value as a table cell, marked as invalid if the schema rejects it."""
    if value is None or isinstance(value.data, Unknown):
        return ["unknown" if value else "absent"]
    shown: Line = [Code(show_inline(value, CELL_WIDTH))]
    return [*shown, " ", Strong("invalid")] if result.rejection_at(path) else shown


def differences(
    left: Value | None, right: Value | None, path: Path = ()
) -> Iterator[tuple[Path, Value | None, Value | None]]:
    """Yield the outermost paths at which two values differ, each with both values.

    A secret is reported as a whole, so that the paths inside it are not revealed.
    """
    if left is right:
        return
    if not (left and right and left.is_collection and type(left.data) is type(right.data)):
        if not (left and right and _comparison_key(left) == _comparison_key(right)):
            yield path, left, right
        return
    steps = dict.fromkeys(step for side in (left, right) for step, _ in side.children())
    inner = (
        difference
        for step in steps
        for difference in differences(left.child(step), right.child(step), (*path, step))
    )
    if not (left.is_secret or right.is_secret):
        yield from inner
    elif any(inner):
        yield path, left, right


def _comparison_key(value: Value) -> tuple[bool, str]:
    """Return a key that is equal for equal values. It holds secrets and must never be shown.

    It uses `repr`, which distinguishes 1 from true and makes NaN equal to NaN.
    """
    return value.holds_unknown, repr(export(value, reveal=True))
