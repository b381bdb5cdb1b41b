"""The quick fix that adds the required keys that a mapping lacks, in the mapping's own style."""

import json
import re
from collections.abc import Iterator
from typing import Any

from configlens.core.findings import Code, Finding
from configlens.core.messages import join, quote
from configlens.core.spans import Span
from configlens.core.text import SourceText
from configlens.engine.pipeline import DocumentResult
from configlens.ide.actions.action import Action
from configlens.ide.actions.add_variable import assignment
from configlens.ide.actions.sample_values import sample_at
from configlens.ide.actions.toml_entries import add_toml_entries
from configlens.ide.edits import Edit, indent_at, indent_unit_of, insertion, line_bounds, new_lines
from configlens.project.analysis import Analysis
from configlens.resolution.display import yaml_scalar
from configlens.syntax.cursor import find
from configlens.syntax.parsed_file import Notation
from configlens.syntax.tree import Document, Mapping
from configlens.syntax.walking import end_of, end_of_entry, is_bracketed

_COMMENT_AFTER = re.compile(r"[ \t]*(,?)[ \t]+(?:#|//)[^\r\n]*")
_BEFORE_KEY = re.compile(r"(?: *- +)* *")


def add_missing_keys(
    analysis: Analysis, result: DocumentResult, document: Document, finding: Finding
) -> Iterator[Action]:
    """Offer to add, with sample values, all the keys that are missing where `finding` is."""
    parent = (finding.path or ())[:-1]
    found = find(document.written, parent[len(result.mount_of(document)) :])
    mapping = found[1] if found and isinstance(found[1], Mapping) else None
    # A finding that offers a choice of keys has the path of the mapping itself. That path has a
    # value, so the finding is skipped here.
    lacking = {
        str(other.path[-1]): other
        for other in analysis.findings
        if other.code is Code.MISSING_KEY
        and other.span.place == finding.span.place
        and other.path
        and other.path[:-1] == parent
        and result.checked.validated.at(other.path) is None
        and not result.is_removed(other.path)
        and not (mapping and other.path[-1] in mapping.entries)
    }
    if not lacking or not (mapping or document.is_empty):
        return
    # A pair without braces, as in `[a: 1]`, cannot be extended: a comma would start another item.
    if mapping and is_bracketed(mapping) and not _has_braces(mapping):
        return
    values = {key: sample_at(result, (*parent, key)) for key in lacking}
    text, format = analysis.parsed.text, analysis.parsed.format
    is_json = format.notation is Notation.JSON
    if format.notation is Notation.TOML:
        edits = [add_toml_entries(text, document, parent, values)]
    elif format.variable_syntax:
        if result.framework.defines_keys:
            values = {name: _collection_as_json(data) for name, data in values.items()}
        lines = [assignment(name, data, format.variable_syntax) for name, data in values.items()]
        edits = [new_lines(text, len(text.content), lines)]
    elif mapping is None:
        lines = [json.dumps(values, indent=2)] if is_json else list(_block_lines(values, 2))
        edits = [new_lines(text, document.body_start, lines)]
    else:
        edits = add_entries(text, mapping, values, is_json=is_json)
    title = f"Add {join([quote(key) for key in lacking], 'and')}"
    yield Action(title, tuple(edits), tuple(lacking.values()), is_preferred=finding.fix is None)


def _collection_as_json(data: Any) -> Any:
    return json.dumps(data, separators=(",", ":")) if isinstance(data, dict | list) else data


def add_entries(
    text: SourceText, mapping: Mapping, values: dict[str, Any], *, is_json: bool = False
) -> list[Edit]:
    """Return the edits that add keys at the end of a mapping."""
    if is_bracketed(mapping):
        return _in_brackets(text, mapping, values, is_json)
    return [_in_block(text, mapping, values)]


def fill_blank(text: SourceText, key: Span, values: dict[str, Any]) -> Edit:
    """Return the edit that gives a mapping to a key in block YAML that has no value."""
    width = indent_unit_of(text.content)
    indent = indent_at(text, key.start) + " " * width
    lines = "".join(f"\n{indent}{line}" for line in _block_lines(values, width))
    return insertion(text, line_bounds(text, key.end)[1], lines)


def _in_block(text: SourceText, mapping: Mapping, values: dict[str, Any]) -> Edit:
    start, _ = line_bounds(text, mapping.pairs[0].key.start)
    before = _BEFORE_KEY.match(text.content, start)
    indent = " " * len(before.group() if before else "")
    lines = _block_lines(values, indent_unit_of(text.content))
    _, end = line_bounds(text, end_of(mapping))
    return insertion(text, end, "".join(f"\n{indent}{line}" for line in lines))


def _has_braces(mapping: Mapping) -> bool:
    first = mapping.pairs[0].key.start if mapping.pairs else mapping.end
    return "{" in mapping.written[: first - mapping.start]


def _in_brackets(
    text: SourceText, mapping: Mapping, values: dict[str, Any], is_json: bool
) -> list[Edit]:
    last = mapping.pairs[-1] if mapping.pairs else None
    on_own_line = last is not None and last.key.line > mapping.line
    gap = "\n" + indent_at(text, last.key.start) if last and on_own_line else " "
    written = f",{gap}".join(
        f"{_flow_text(key, is_json)}: {_flow_text(data, is_json)}" for key, data in values.items()
    )
    if last is None:
        return [insertion(text, mapping.start + mapping.written.index("{") + 1, written)]
    end = max(end_of_entry(last), last.value.end)
    if on_own_line and (comment := _COMMENT_AFTER.match(text.content, end)):
        comma = [] if comment[1] else [insertion(text, end, ",")]
        return [*comma, insertion(text, comment.end(), gap + written)]
    return [insertion(text, end, f",{gap}{written}")]


def _block_lines(values: dict[str, Any], indent_width: int) -> Iterator[str]:
    for key, data in values.items():
        if isinstance(data, dict) and data:
            yield f"{yaml_scalar(key)}:"
            yield from (" " * indent_width + line for line in _block_lines(data, indent_width))
        else:
            yield f"{yaml_scalar(key)}: {yaml_scalar(data)}"


def _flow_text(data: Any, is_json: bool) -> str:
    needs_quotes = is_json or (isinstance(data, str) and ":" in data)
    return json.dumps(data, ensure_ascii=False) if needs_quotes else yaml_scalar(data)
