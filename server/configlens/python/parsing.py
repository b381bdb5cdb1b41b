"""Parses a Python file without running it.

tree-sitter finds the statements, because it knows syntax that is newer than this interpreter and
recovers from mistakes. Python's own `ast` parses one expression at a time, when its value is
needed. An expression that it cannot parse is simply unknown.
"""

import ast
import re
import threading
import warnings
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cache as memoize
from functools import cached_property

import tree_sitter_python
from tree_sitter import Language, Node, Parser

from configlens.core.spans import Span, span_in
from configlens.core.text import SourceText, with_line_feeds
from configlens.engine.cache import Cache

# A larger file is generated data, and a longer expression is a table that no type depends on.
_LONGEST_FILE = 2_000_000
_LONGEST_EXPRESSION = 50_000
_MOST_BAD_LINES = 4
_TYPE_PARAMETERS = re.compile(rb"\b(?:class|def|type) +\w+\[(?:[^\[\]]|\[[^\[\]]*\]){1,500}\]")
# Python 3.11 can fail when two threads build syntax trees at once, and warning filters are global.
_AST_LOCK = threading.Lock()


@dataclass(frozen=True, eq=False)
class SourceFile:
    """One version of a Python file, with its syntax tree."""

    text: SourceText
    source: bytes
    root: Node
    # Lines that do not parse were left out, so any scope may have more names.
    lacks_lines: bool = False
    # Other modules keep what they derive from the tree here.
    memo: dict[object, object] = field(default_factory=dict)

    @property
    def file(self) -> str:
        return self.text.file

    def written(self, node: Node) -> str:
        return self.source[node.start_byte : node.end_byte].decode("utf-8", "replace")

    def span_of(self, node: Node) -> Span:
        if self._is_ascii:
            return span_in(self.text, node.start_byte, node.end_byte)
        row, column = node.start_point
        before = self.source[node.start_byte - column : node.start_byte].decode("utf-8", "replace")
        start = self.text.line_starts[row] + len(before)
        return span_in(self.text, start, start + len(self.written(node)))

    def expression(self, node: Node) -> ast.expr | None:
        return parse_expression(self.written(node))

    @cached_property
    def _is_ascii(self) -> bool:
        return self.source.isascii()


@dataclass(frozen=True, slots=True)
class ParsedPython:
    """The version of a file that is to be read, and the mistake in its current text, if any."""

    source_file: SourceFile
    # The number of the first line with a mistake, counting from 1.
    bad_line: int | None = None
    # The current text has a mistake, so `source_file` is the last version that had none.
    is_outdated: bool = False


def parsed_python(cache: Cache, file: str) -> ParsedPython | None:
    """Parse a file, or return None if it is missing, unreadable or huge."""

    def compute(earlier: ParsedPython | None) -> ParsedPython | None:
        text = cache.read(file)
        if text is None or text.unreadable or len(text.content) > _LONGEST_FILE:
            return None
        current = _source_file(text, with_line_feeds(text.content))
        line = _first_bad_line(current)
        if line is None:
            return ParsedPython(current)
        if earlier and (earlier.is_outdated or not earlier.bad_line):
            return ParsedPython(earlier.source_file, line, is_outdated=True)
        return ParsedPython(_without_bad_lines(current), line)

    return cache.get(("python", file), compute)


def parse_expression(written: str) -> ast.expr | None:
    """Parse one expression, which may span lines. Return None if that is not possible."""
    if len(written) > _LONGEST_EXPRESSION:
        return None
    tree = _parse(f"({written}\n)", "eval")
    return tree.body if isinstance(tree, ast.Expression) else None


def _parse(source: str, mode: str) -> ast.AST | SyntaxError | None:
    # An unknown escape in a string makes the parser print a warning.
    may_warn = "\\" in source
    with _AST_LOCK, warnings.catch_warnings(action="ignore") if may_warn else nullcontext():
        try:
            return ast.parse(source, mode=mode)
        except SyntaxError as error:
            return error
        except (ValueError, RecursionError, MemoryError):
            return None


@memoize
def _language() -> Language:
    return Language(tree_sitter_python.language())


def _source_file(text: SourceText, content: str, *, lacks_lines: bool = False) -> SourceFile:
    source = content.encode("utf-8", "replace")
    root = Parser(_language()).parse(source).root_node
    if root.has_error and _TYPE_PARAMETERS.search(source):
        # tree-sitter does not know a type parameter's default, but it reads `T | str` there.
        patched = _TYPE_PARAMETERS.sub(lambda found: found[0].replace(b"=", b"|"), source)
        root = Parser(_language()).parse(patched).root_node
    return SourceFile(text, source, root, lacks_lines)


def _first_bad_line(source_file: SourceFile) -> int | None:
    """Locate a syntax error. The file has one only if both parsers refuse it."""
    node = source_file.root
    error = _parse(source_file.source.decode(), "exec") if node.has_error else None
    if not isinstance(error, SyntaxError):
        return None
    while inner := next((child for child in node.children if child.has_error), None):
        node = inner
    # Each parser may complain too early: one about new syntax, the other about a whole statement.
    return max(node.start_point.row + 1, error.lineno or 1)


def _without_bad_lines(source_file: SourceFile) -> SourceFile:
    """Blank out the first few mistakes, as tree-sitter may lose the whole class around one."""
    lines, repaired = source_file.source.decode().split("\n"), source_file
    for _ in range(_MOST_BAD_LINES):
        number = _first_bad_line(repaired)
        if number is None:
            return repaired
        index = min(number, len(lines)) - 1
        lines[index] = " " * len(lines[index])
        repaired = _source_file(source_file.text, "\n".join(lines), lacks_lines=True)
    return source_file
