"""Words the findings about a variable that holds JSON, and places them inside its text."""

import ast
import json
from dataclasses import replace

from configlens.core.findings import Code, Finding, Fix
from configlens.core.messages import escape_controls, shorten
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.core.text import SourceText
from configlens.frameworks.pydantic_settings.env_files import Assignment
from configlens.python.models.description import Kind, Type
from configlens.python.parsing import parse_expression
from configlens.resolution.display import is_partly_masked, show
from configlens.resolution.values import Value
from configlens.syntax import formats
from configlens.syntax.dotenv_file import write_value
from configlens.syntax.offsets import span_within
from configlens.syntax.parse import parse
from configlens.syntax.tree import Mapping, Scalar, Sequence, Style

_LISTS = (Kind.LIST, Kind.SET, Kind.TUPLE)
_LONGEST_TEXT = 5_000


def not_json_finding(assignment: Assignment, text: Value, type_: Type) -> Finding:
    """Report a variable that is not the JSON that its type needs. `text` has its secrecy."""
    list_type = next((member for member in type_.choices if member.kind in _LISTS), None)
    expected = "a JSON list" if list_type else "a JSON object"
    name, node = escape_controls(assignment.name), text.node
    message = f"{name} must be {expected}, but is {show(text) if text.data else 'empty'}"
    meant = None if is_partly_masked(text) else _meant(str(text.data), list_type)
    example = '["a","b"]' if list_type else '{"key":"value"}'
    help = f"write {escape_controls(shorten(meant))}" if meant else f"write JSON, as in {example}"
    fix = None
    if meant and isinstance(node, Scalar) and _is_verbatim(assignment):
        title = f"Change to {escape_controls(shorten(meant, 60))}"
        fix = Fix(title, node, _quoted_like(meant, node))
    return Finding(
        Code.COERCION_FAILED,
        message,
        node if node.written else assignment.key,
        help=help,
        expected=expected,
        got=f"string ({show(text)})",
        fix=fix,
        expected_types=("array" if list_type else "object",),
    )


def placed_in_json(finding: Finding, assignment: Assignment, path: Path) -> Finding:
    """Move a finding to the characters of the item or key at `path` in the variable's JSON."""
    span = _span_at(assignment, path, on_key=finding.code is Code.UNKNOWN_KEY)
    return replace(finding, span=span or finding.span, fix=None)


def _span_at(assignment: Assignment, path: Path, *, on_key: bool) -> Span | None:
    scalar = assignment.value.node
    if not (isinstance(scalar, Scalar) and _is_verbatim(assignment)):
        return None
    node = parse(SourceText("", str(scalar.value)), formats.JSON).documents[0].root
    span: Span = node
    for step in path:
        if isinstance(node, Sequence) and isinstance(step, int) and step < len(node.items):
            span = node = node.items[step]
        elif isinstance(node, Mapping):
            same = (e for key, e in node.entries.items() if key.lower() == str(step).lower())
            if entry := node.entries.get(str(step)) or next(same, None):
                node, span = entry.value, entry.key if on_key else entry.value
    return span_within(scalar, span.start, span.end)


def _is_verbatim(assignment: Assignment) -> bool:
    """Say whether an env file writes the whole text, so that no part of it is expanded."""
    node = assignment.value.node
    is_written = isinstance(node, Scalar) and node.value == assignment.value.data
    return is_written and not assignment.is_from_process


def _meant(text: str, list_type: Type | None) -> str | None:
    """Return the JSON for a Python literal, or for items that are separated by commas."""
    text = text.strip()
    if len(text) > _LONGEST_TEXT:
        return None
    data = _python_literal(text) if text.startswith(("[", "{", "(")) else None
    if not text:
        data = [] if list_type else {}
    elif data is None and list_type:
        items = [item.strip().strip("'\"") for item in text.strip("[]").split(",") if item.strip()]
        if any(character in item for item in items for character in "[]{}\"'"):
            return None
        item_type = next(iter(list_type.arguments), Type(Kind.ANY))
        data = [_as_item(item, item_type) for item in items]
    if not isinstance(data, list | tuple if list_type else dict):
        return None
    try:
        return json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    except (TypeError, ValueError):
        return None


def _python_literal(text: str) -> object:
    expression = parse_expression(text)
    try:
        data = ast.literal_eval(expression) if expression else None
    except (ValueError, TypeError, RecursionError):
        return None
    return sorted(data, key=str) if isinstance(data, set) else data


def _as_item(text: str, type_: Type) -> object:
    """Write a number or a boolean without quotes, where the list is of those."""
    if type_.keywords.get("type") not in ("integer", "number", "boolean"):
        return text
    try:
        return json.loads(text)
    except ValueError:
        return text


def _quoted_like(text: str, node: Scalar) -> str:
    """Write JSON as a value. It stays unquoted if it was, as some tools keep quotes as text."""
    if node.style is Style.PLAIN and " #" not in text and text.isprintable():
        return text
    return write_value(text) if "'" in text or "\\" in text else f"'{text}'"
