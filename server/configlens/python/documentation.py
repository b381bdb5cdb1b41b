"""Reads the docstrings and the comments that describe a class, a function or a field."""

import ast
import inspect
import re

from tree_sitter import Node

from configlens.python.parsing import SourceFile
from configlens.python.scopes import Declaration, Scope, without_comments

# These comments are meant for tools, or only divide a class into sections.
_NOT_PROSE = re.compile(r"(?:type|noqa|pyright|pylint|mypy|ruff|fmt|ty|pragma|nosec)\b\S*(?::|$)")
_RULER = re.compile(r"([-=#*_~])\1{2}")


def docstring_of(definition: Scope) -> str | None:
    first = next(iter(without_comments(definition.body)), None)
    return _string_in(definition.source_file, first)


def description_of(source_file: SourceFile, declaration: Declaration) -> str | None:
    """Return the docstring below a field, the comment beside it, or the comment above it."""
    statement = declaration.statement
    following, beside = statement.next_named_sibling, None
    if following and following.type == "comment":
        if following.start_point.row == statement.end_point.row:
            beside = _prose(source_file.written(following))
        following = following.next_named_sibling
    return _string_in(source_file, following) or beside or _comment_above(source_file, statement)


def _comment_above(source_file: SourceFile, statement: Node) -> str | None:
    lines: list[str] = []
    for row in reversed(range(statement.start_point.row)):
        line = source_file.text.line(row).strip()
        if not line.startswith("#"):
            break
        lines.insert(0, line)
    if any(map(_RULER.search, lines)):
        return None
    return " ".join(filter(None, map(_prose, lines))) or None


def _prose(comment: str) -> str | None:
    """Return a comment's text, unless it is a directive or a line of code."""
    text = comment.lstrip("#:").strip()
    is_code = re.match(r"\w+\s*(?::[^=]+)?=", text)
    return None if is_code or _NOT_PROSE.match(text) else text or None


def _string_in(source_file: SourceFile, statement: Node | None) -> str | None:
    if statement is None or statement.type != "expression_statement":
        return None
    is_string = "string" in statement.named_children[0].type
    node = source_file.expression(statement) if is_string else None
    text = node.value if isinstance(node, ast.Constant) else None
    return inspect.cleandoc(text) or None if isinstance(text, str) else None
