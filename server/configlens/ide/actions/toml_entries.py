"""Writes new keys into a TOML table, wherever and however that table is written."""

import json
from typing import Any

from configlens.core.paths import Path
from configlens.core.text import SourceText
from configlens.ide.edits import Edit, indent_at, insertion, line_bounds, new_lines
from configlens.resolution.display import toml_key
from configlens.syntax.cursor import find
from configlens.syntax.toml.tables import TableBody
from configlens.syntax.tree import Document, Entry, Mapping
from configlens.syntax.walking import end_of, end_of_entry, is_bracketed, written_nodes


def add_toml_entries(
    text: SourceText, document: Document, path: Path, values: dict[str, Any]
) -> Edit:
    """Add keys to the nearest inline table or header at or above `path`, dotted where needed."""
    depth, table = _nearest_table(document, path)
    prefix = "".join(f"{toml_key(str(step))}." for step in path[depth:])
    pairs = [f"{prefix}{toml_key(key)} = {_value(data)}" for key, data in values.items()]
    if table and is_bracketed(table):
        if not table.pairs:
            return insertion(text, table.start + 1, f" {', '.join(pairs)} ")
        return insertion(
            text, end_of(table.pairs[-1].value), "".join(f", {pair}" for pair in pairs)
        )
    written = table.pairs if table else _top_level_pairs(document)
    if not (table or written):
        return new_lines(text, document.body_start, pairs)
    last = end_of_entry(written[-1]) if written else table.start if table else 0
    indent = indent_at(text, written[-1].key.start if written else last)
    return insertion(text, line_bounds(text, last)[1], "".join(f"\n{indent}{p}" for p in pairs))


def _nearest_table(document: Document, path: Path) -> tuple[int, Mapping | None]:
    bodies = {
        at: node for at, node in written_nodes(document.written) if isinstance(node, TableBody)
    }
    for depth in range(len(path), 0, -1):
        found = find(document.root, path[:depth])
        if found and isinstance(found[1], Mapping) and is_bracketed(found[1]):
            return depth, found[1]
        if path[:depth] in bodies:
            return depth, bodies[path[:depth]]
    return 0, None


def _top_level_pairs(document: Document) -> list[Entry]:
    """Return the assignments above the first header."""
    root = document.written
    pairs = root.pairs if isinstance(root, Mapping) else []
    return [pair for pair in pairs if not pair.key.fragment.content.startswith("[")]


def _value(data: Any) -> str:
    """Write a sample value. TOML has no null, so an empty string stands for one."""
    if isinstance(data, dict):
        pairs = ", ".join(f"{toml_key(key)} = {_value(inner)}" for key, inner in data.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(data, list):
        return f"[{', '.join(map(_value, data))}]"
    return json.dumps("" if data is None else data, ensure_ascii=False)
