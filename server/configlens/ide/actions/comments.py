"""The actions that write a comment for configlens: an `ignore`, and the modeline."""

from collections.abc import Iterator

from configlens.core.findings import Code, Finding
from configlens.core.text import SourceText
from configlens.frameworks.plain.detection import modeline_for
from configlens.ide.actions.action import Action
from configlens.ide.edits import indent_at, insertion, line_bounds
from configlens.syntax import formats
from configlens.syntax.cursor import cursor_at
from configlens.syntax.formats import format_of
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Scalar

# What these report stays broken, whoever is told.
_NOT_TO_IGNORE = (Code.SYNTAX, Code.LIMIT)


def ignore(parsed: ParsedFile, finding: Finding) -> Iterator[Action]:
    text, mark = parsed.text, parsed.format.comment_mark
    start, _ = line_bounds(text, finding.span.start)
    indent = indent_at(text, start)
    cursor = cursor_at(parsed, start + len(indent))
    in_string = cursor and isinstance(cursor.span, Scalar) and cursor.span.start < start
    in_comment = text.content.startswith(("#", "//"), start + len(indent))
    if mark is None or finding.code in _NOT_TO_IGNORE or in_string or in_comment:
        return
    edit = insertion(text, start, f"{indent}{mark} configlens: ignore[{finding.code}]\n")
    yield Action(f"Ignore {finding.code} on this line", (edit,), (finding,))


def add_modeline(text: SourceText) -> Iterator[Action]:
    if (format_of(text.file) or formats.YAML) is formats.YAML:
        modeline, dialect = modeline_for(text.content)
        edit = insertion(text, line_bounds(text, 0)[0], f"{modeline}\n")
        note = f", as {dialect} placeholders" if dialect else ""
        yield Action(f"Check this file with configlens{note}", (edit,))
