"""The shape of a file: its symbols, and the lines that fold. No value is ever part of it."""

from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core.messages import escape_controls, shorten
from configlens.core.redaction import mask_url_passwords
from configlens.core.spans import Span, span_in
from configlens.schema.rules import type_name
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Mapping, Node, Opaque, Scalar, Sequence
from configlens.syntax.walking import end_of, end_of_entry, is_bracketed, written_nodes

# Editors grow slow long before a person could use more.
MOST_SYMBOLS = 5_000


@dataclass(frozen=True, slots=True)
class Symbol:
    name: str
    # The JSON Schema type of what is written.
    kind: str
    label: Span
    whole: Span
    children: "list[Symbol]"


def symbols(parsed: ParsedFile) -> list[Symbol]:
    """Past the limit, the deepest ones are left out."""
    top: list[Symbol] = []
    queue = [(document.written, top) for document in parsed.documents]
    for node, siblings in queue:
        for name, label, end, value in _parts(node):
            if len(queue) - len(parsed.documents) == MOST_SYMBOLS:
                return top
            start = min(label.start, value.start)
            whole = span_in(parsed.text, start, max(end, label.end))
            shown = escape_controls(shorten(mask_url_passwords(name))).strip() or '""'
            siblings.append(Symbol(shown, _kind(value), label, whole, []))
            queue.append((value, siblings[-1].children))
    return top


def folds(parsed: ParsedFile) -> list[tuple[int, int]]:
    """The first and the last line of each, from 0. A closing bracket stays in sight."""
    text = parsed.text
    last_lines: dict[int, int] = {}
    for document in parsed.documents:
        for path, node in written_nodes(document.written):
            parts = [(label.start, end, value) for _, label, end, value in _parts(node)]
            if not path and is_bracketed(node):
                parts.insert(0, (node.start, node.end, node))
            for start, end, value in parts:
                first, (last, column) = text.position(start)[0], text.position(end)
                last -= is_bracketed(value) and len(text.line(last)[:column].strip()) == 1
                if last > first:
                    last_lines.setdefault(first, last)
    return sorted(last_lines.items())


def _parts(node: Node) -> Iterator[tuple[str, Span, int, Node]]:
    """The name, the label, the end and the value of each entry or item."""
    if isinstance(node, Opaque) and node.content:
        yield from _parts(node.content)
    elif isinstance(node, Mapping):
        yield from ((each.name, each.key, end_of_entry(each), each.value) for each in node.pairs)
    elif isinstance(node, Sequence):
        for index, item in enumerate(node.items):
            label = item if is_bracketed(item) else item.label
            yield str(index), label, end_of(item), item


def _kind(node: Node) -> str:
    if isinstance(node, Scalar):
        return type_name(node.value)
    return {Mapping: "object", Sequence: "array"}.get(type(node), "unknown")
