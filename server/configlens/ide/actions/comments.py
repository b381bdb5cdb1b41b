"""Code actions that write a `# configlens:` comment: an `ignore[...]` or the modeline."""

from collections.abc import Iterator

from configlens.core.findings import Code, Finding
from configlens.core.text import SourceText
from configlens.engine.framework import Framework
from configlens.ide.actions.action import Action
from configlens.ide.edits import Edit, indent_at, insertion, line_bounds
from configlens.project.modeline import end_of_modeline
from configlens.syntax.cursor import cursor_at
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Scalar

# Ignoring these findings is not offered, because the file would still fail to load.
_NOT_TO_IGNORE = (Code.SYNTAX, Code.LIMIT)


def ignore(parsed: ParsedFile, finding: Finding) -> Iterator[Action]:
    """Offer to suppress a finding with a comment above its line, where a comment can stand."""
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


def add_modeline(text: SourceText, dialect: str | None) -> Action:
    """Offer the comment that gets a file checked, in `dialect` if that is not the default."""
    note, part = (f", as {dialect} placeholders", f" dialect={dialect}") if dialect else ("", "")
    return Action(f"Check this file with configlens{note}", (_new_modeline(text, part),))


def name_framework(parsed: ParsedFile, framework: Framework | None) -> Iterator[Action]:
    """Offer to name the framework that would be detected if the user's settings allowed it."""
    if framework:
        edit = extend_modeline(parsed, f" framework={framework.name}")
        yield Action(f"Check this file by the rules of {framework.title}", (edit,))


def extend_modeline(parsed: ParsedFile, part: str) -> Edit:
    """Add a part to the file's modeline, or to a new one."""
    end = end_of_modeline(parsed)
    return _new_modeline(parsed.text, part) if end is None else insertion(parsed.text, end, part)


def _new_modeline(text: SourceText, parts: str) -> Edit:
    return insertion(text, line_bounds(text, 0)[0], f"# configlens:{parts}\n")
