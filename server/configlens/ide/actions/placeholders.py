"""Code actions that write or change a placeholder, in the file's own dialect."""

import re
from collections.abc import Iterator
from itertools import count

from configlens.core.findings import Finding
from configlens.core.messages import escape_controls, near_miss, words_in
from configlens.core.paths import Path
from configlens.core.redaction import secret_ranges
from configlens.core.secret_evidence import is_secret_name
from configlens.engine.pipeline import DocumentResult
from configlens.ide.actions.action import Action
from configlens.ide.edits import Edit
from configlens.ide.kinds import ActionKind
from configlens.ide.placeholder_uses import PlaceholderUse, template_of
from configlens.resolution.display import quote_like
from configlens.resolution.expression import Template
from configlens.resolution.values import Value
from configlens.syntax.cursor import Cursor, find
from configlens.syntax.offsets import escaped_within, span_within
from configlens.syntax.tree import Scalar, Style
from configlens.syntax.walking import is_bracketed

_ENDS_PLAIN_TEXT = re.compile(r":\s|\s#")


def add_default(use: PlaceholderUse, finding: Finding, default: str) -> Iterator[Action]:
    """Offer to give a placeholder a default, which is left empty if it would need quotes."""
    syntax_writer, scalar = use.result.resolution.context.dialect.syntax_writer, use.scalar
    default = "" if _ENDS_PLAIN_TEXT.search(default) or not default.isprintable() else default
    rewrite = syntax_writer and syntax_writer.with_default(
        str(scalar.value), use.placeholder, default
    )
    if rewrite:
        edit = _edit_within(scalar, rewrite.start, rewrite.end, rewrite.replacement)
        yield Action(rewrite.title, (edit,), (finding,))


def correct_variable(use: PlaceholderUse, finding: Finding) -> Iterator[Action]:
    """Offer to replace a misspelt variable name with a similar one from the env files."""
    known = use.result.resolution.context.variables.from_files
    if (meant := near_miss(use.name, known)) and meant.isidentifier():
        edit = Edit(use.subject_span, meant)
        yield Action(f"Change to {escape_controls(meant)}", (edit,), (finding,))


def wrap_in_split(result: DocumentResult, cursor: Cursor, finding: Finding) -> Iterator[Action]:
    """Offer to split a placeholder's text into a list, where the schema expects a list."""
    syntax_writer, scalar = result.resolution.context.dialect.syntax_writer, cursor.node
    template = template_of(result, scalar)
    is_wanted = "array" in finding.expected_types and finding.path == cursor.path
    if (
        is_wanted
        and syntax_writer
        and syntax_writer.split
        and template
        and template.sole_placeholder
    ):
        assert isinstance(scalar, Scalar)
        before, after = syntax_writer.split
        last = span_within(scalar, template.end - 1, template.end)
        edits = (
            _edit_within(scalar, 0, 0, before),
            Edit(last, last.written + escaped_within(scalar, after)),
        )
        yield Action("Split it into a list", edits, (finding,), is_preferred=True)


def extract_variable(result: DocumentResult, cursor: Cursor) -> Iterator[Action]:
    """Offer to replace a literal with a variable that has the literal as its default.

    This is never offered for a secret, which must not be copied.
    """
    context, scalar = result.resolution.context, cursor.node
    value = result.checked.validated.at(cursor.path)
    if not isinstance(scalar, Scalar) or value is None or value.node is not scalar:
        return
    text = scalar.value if isinstance(scalar.value, str) else scalar.written
    name = _unused_name(result, cursor.path)
    if (
        context.dialect.syntax_writer is None
        or scalar.value is None
        or value.origin is not None
        or value.holds_unknown
        or scalar.style is Style.BLOCK
        or not text.isprintable()
        or value.is_secret
        or is_secret_name(name)
        or secret_ranges(text)
    ):
        return
    coercer, rules = result.checker.coercer, result.given_rules(cursor.path)
    dialect, after = context.dialect, Value(text, scalar)
    placeholder = context.dialect.syntax_writer.variable(name, text)
    if dialect.type_result and isinstance(template := dialect.parse(placeholder or ""), Template):
        after = dialect.type_result(after, scalar, template)
    if not cursor.path or coercer.profile.reaches(cursor.path[-1], after):
        after = coercer.coerce(after, rules)
    if placeholder and coercer.validator.allows(rules, after):
        note = "" if after.data == value.data else ", as text"
        edit = Edit(scalar, _quoted_if_needed(placeholder, scalar, cursor))
        yield Action(f"Move into the variable {name}{note}", (edit,), kind=ActionKind.EXTRACT)


def _unused_name(result: DocumentResult, path: Path) -> str:
    """Derive a variable name from a path, with a number added if the name is already in use."""
    words = words_in("_".join(map(str, path)))
    stem = "_".join(filter(None, words)).upper()
    stem = stem if stem[:1].isalpha() else f"VALUE_{stem}".rstrip("_")
    variables = result.resolution.context.variables
    texts = [layer.parsed.text.content for layer in result.layers]
    names = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
    return next(
        name
        for name in names
        if not variables.get(name) and not any(re.search(rf"\b{name}\b", text) for text in texts)
    )


def _quoted_if_needed(placeholder: str, replacing: Scalar, cursor: Cursor) -> str:
    """Return a placeholder as it must be written in place of a scalar, quoted if necessary."""
    parents = (
        find(cursor.document.written, cursor.path[:depth]) for depth in range(len(cursor.path))
    )
    in_brackets = any(parent is None or is_bracketed(parent[1]) for parent in parents)
    needs_quotes = in_brackets or _ENDS_PLAIN_TEXT.search(placeholder)
    is_plain = replacing.style is Style.PLAIN and not needs_quotes
    return placeholder if is_plain else quote_like(placeholder, replacing)


def _edit_within(scalar: Scalar, start: int, end: int, text: str) -> Edit:
    """Return an edit that replaces a range of a string's value, escaping the new text."""
    return Edit(span_within(scalar, start, end), escaped_within(scalar, text))
