"""A file's outline: its symbols and folding ranges. It shows keys only, never values."""

from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core.messages import escape_controls, shorten
from configlens.core.redaction import mask_secrets
from configlens.core.spans import Span, span_in
from configlens.schema.rules import type_name
from configlens.syntax.parsed_file import Notation, ParsedFile
from configlens.syntax.toml.tables import with_neighbours_joined
from configlens.syntax.tree import Mapping, Node, Opaque, Scalar, Sequence
from configlens.syntax.walking import end_of, end_of_entry, is_bracketed, written_nodes

# The outline is capped, because editors become slow with more symbols than this.
MOST_SYMBOLS = 5_000


@dataclass(frozen=True, slots=True)
class Symbol:
    """A mapping entry or a list item in the outline."""

    name: str
    # This is the JSON Schema type of the value as it is written.
    kind: str
    label: Span
    whole: Span
    children: "list[Symbol]"


def symbols(parsed: ParsedFile) -> list[Symbol]:
    """Return the tree of symbols. If there are too many, the deepest ones are left out."""
    top: list[Symbol] = []
    roots = [document.written for document in parsed.documents]
    if parsed.format.notation is Notation.TOML:
        roots = list(map(with_neighbours_joined, roots))
    queue = [(root, top) for root in roots]
    for node, siblings in queue:
        for name, label, end, value in _children(node):
            if len(queue) - len(parsed.documents) == MOST_SYMBOLS:
                return top
            start = min(label.start, value.start)
            whole = span_in(parsed.text, start, max(end, label.end))
            shown = escape_controls(shorten(mask_secrets(name))).strip() or '""'
            siblings.append(Symbol(shown, _type_of(value), label, whole, []))
            queue.append((value, siblings[-1].children))
    return top


def folds(parsed: ParsedFile) -> list[tuple[int, int]]:
    """Return the first and last line of each folding range, counted from 0.

    A closing bracket on a line of its own is left out of the range, so that it stays visible.
    """
    text = parsed.text
    last_lines: dict[int, int] = {}
    for document in parsed.documents:
        for path, node in written_nodes(document.written):
            parts = [(label.start, end, value) for _, label, end, value in _children(node)]
            if not path and is_bracketed(node):
                parts.insert(0, (node.start, node.end, node))
            for start, end, value in parts:
                first, (last, column) = text.position(start)[0], text.position(end)
                last -= is_bracketed(value) and len(text.line(last)[:column].strip()) == 1
                if last > first:
                    last_lines.setdefault(first, last)
    return sorted(last_lines.items())


def _children(node: Node) -> Iterator[tuple[str, Span, int, Node]]:
    """Yield the name, label span, end offset and value of each entry or item in a node."""
    if isinstance(node, Opaque) and node.content:
        yield from _children(node.content)
    elif isinstance(node, Mapping):
        yield from ((pair.name, pair.key, end_of_entry(pair), pair.value) for pair in node.pairs)
    elif isinstance(node, Sequence):
        for index, item in enumerate(node.items, node.first_index):
            label = item if is_bracketed(item) else item.label
            yield str(index), label, end_of(item), item


def _type_of(node: Node) -> str:
    if isinstance(node, Scalar):
        return type_name(node.value)
    return (
        "object"
        if isinstance(node, Mapping)
        else "array"
        if isinstance(node, Sequence)
        else "unknown"
    )
