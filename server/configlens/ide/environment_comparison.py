"""A value beside the others that it could be: in other layers, and in other environments."""

from collections.abc import Iterator

from configlens.core.messages import join
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.engine.pipeline import DocumentResult
from configlens.ide.markup import Block, Code, Line, Link, Strong, Table, dotted
from configlens.ide.provenance import place_of
from configlens.project.analysis import View
from configlens.resolution.display import export, show_inline
from configlens.resolution.values import Unknown, Value
from configlens.syntax.cursor import find, label_of
from configlens.syntax.tree import Document, Mapping, Node, Scalar

_CELL_WIDTH = 48


def layering(result: DocumentResult, path: Path, document: Document | None) -> Line:
    """What the value that `document` writes overrides, and what overrides it."""
    documents = [layer.document for layer in result.layers]
    writers = [index for index, each in enumerate(documents) if find(each.root, path)]
    if len(documents) < 2 or not writers:
        return []
    here = documents.index(document) if document in documents else writers[-1]
    phrases: list[Line] = []
    below = [find(documents[index].root, path) for index in writers if index < here]
    mine = find(documents[here].root, path)
    if mine and below and (found := below[-1]):
        verb = "removes" if _is_null(mine[1]) else "overrides"
        verb = "extends" if isinstance(mine[1], Mapping) and isinstance(found[1], Mapping) else verb
        phrases.append([f"{verb} ", Link.to(label_of(*found))])
    above = (_replacement(each.root, path) for each in reversed(documents[here + 1 :]))
    if replacement := next(filter(None, above), None):
        verb = "removed" if _is_null(replacement[1]) else "overridden"
        phrases.append([f"{verb} by ", Link.to(replacement[0])])
    return dotted(phrases)


def environments(view: View, path: Path) -> Block:
    """Nothing where they agree."""
    values = {result: result.value.at(path) for result in view.everywhere}
    shown = values[view.active]
    others = [o.environment for o, value in values.items() if any(differences(shown, value))]
    if not others:
        return []
    if shown and isinstance(shown.data, dict):
        return [f"in {view.active.environment}; it differs in {join(others, 'and')}"]
    rows: list[list[Line]] = [[["Environment"], ["Value"], ["From"]]]
    for result, value in values.items():
        name = result.environment
        label: Line = [Strong(name), " (active)"] if result is view.active else [name]
        rows.append([label, cell(result, path, value), place_of(value) if value else []])
    return Table(rows)


def cell(result: DocumentResult, path: Path, value: Value | None) -> Line:
    if value is None or isinstance(value.data, Unknown):
        return ["unknown" if value else "absent"]
    shown: Line = [Code(show_inline(value, _CELL_WIDTH))]
    return [*shown, " ", Strong("invalid")] if result.rejection_at(path) else shown


def differences(
    one: Value | None, other: Value | None, path: Path = ()
) -> Iterator[tuple[Path, Value | None, Value | None]]:
    """The outermost places where two values are not the same. A secret is never looked into."""
    if one is other:
        return
    if not (one and other and one.is_collection and type(one.data) is type(other.data)):
        if not (one and other and _spelling(one) == _spelling(other)):
            yield path, one, other
        return
    steps = dict.fromkeys(step for each in (one, other) for step, _ in each.children())
    inner = (d for s in steps for d in differences(one.child(s), other.child(s), (*path, s)))
    if not (one.is_secret or other.is_secret):
        yield from inner
    elif any(inner):
        yield path, one, other


def _spelling(value: Value) -> tuple[bool, str]:
    """`repr` tells 1 from true, and takes nan for nan."""
    return value.holds_unknown, repr(export(value, reveal=True))


def _replacement(root: Node, path: Path) -> tuple[Span, Node] | None:
    """What a higher layer puts in place of `path`, or of something that holds it."""
    for depth in range(1, len(path) + 1):
        found = find(root, path[:depth])
        if found and not isinstance(found[1], Mapping):
            return label_of(*found), found[1]
    return None


def _is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and node.value is None
