"""The actions that write placeholders, in whichever dialect the file has."""

import re
from collections.abc import Iterator
from itertools import count

from configlens.core.findings import Finding
from configlens.core.messages import inert, near_miss, words_in
from configlens.core.paths import Path
from configlens.core.redaction import url_passwords
from configlens.engine.pipeline import Outcome
from configlens.ide.actions.action import Action
from configlens.ide.edits import Edit
from configlens.ide.kinds import ActionKind
from configlens.ide.placeholder_uses import Mention, template_of
from configlens.resolution.display import respell
from configlens.resolution.secrets import sounds_secret
from configlens.resolution.values import Value
from configlens.syntax.cursor import Cursor, find
from configlens.syntax.offsets import escaped_within, span_within
from configlens.syntax.tree import Scalar, Style
from configlens.syntax.walking import is_bracketed

_ENDS_PLAIN_TEXT = re.compile(r":\s|\s#")


def add_default(mention: Mention, finding: Finding, default: str) -> Iterator[Action]:
    spelling, scalar = mention.outcome.resolution.context.dialect.spelling, mention.scalar
    default = "" if _ENDS_PLAIN_TEXT.search(default) or not default.isprintable() else default
    rewrite = spelling and spelling.with_default(str(scalar.value), mention.placeholder, default)
    if rewrite:
        edit = _within(scalar, rewrite.start, rewrite.end, rewrite.replacement)
        yield Action(rewrite.title, (edit,), (finding,))


def correct_variable(mention: Mention, finding: Finding) -> Iterator[Action]:
    known = mention.outcome.resolution.context.variables.from_files
    if (meant := near_miss(mention.name, known)) and meant.isidentifier():
        edit = Edit(mention.subject_span, meant)
        yield Action(f"Change to {inert(meant)}", (edit,), (finding,))


def wrap_in_split(outcome: Outcome, cursor: Cursor, finding: Finding) -> Iterator[Action]:
    spelling, scalar = outcome.resolution.context.dialect.spelling, cursor.node
    template = template_of(outcome, scalar)
    is_wanted = "array" in (finding.expected or "") and finding.path == cursor.path
    if is_wanted and spelling and spelling.split and template and template.lone:
        assert isinstance(scalar, Scalar)
        before, after = spelling.split
        last = span_within(scalar, template.end - 1, template.end)
        edits = (
            _within(scalar, 0, 0, before),
            Edit(last, last.written + escaped_within(scalar, after)),
        )
        yield Action("Split it into a list", edits, (finding,), is_preferred=True)


def extract_variable(outcome: Outcome, cursor: Cursor) -> Iterator[Action]:
    """A literal becomes a variable with itself as the default. A secret is never copied."""
    context, scalar = outcome.resolution.context, cursor.node
    value = outcome.checked.judged.at(cursor.path)
    if not isinstance(scalar, Scalar) or value is None or value.node is not scalar:
        return
    text = scalar.value if isinstance(scalar.value, str) else scalar.written
    name = _free_name(outcome, cursor.path)
    if (
        context.dialect.spelling is None
        or scalar.value is None
        or value.origin is not None
        or value.holds_unknown
        or scalar.style is Style.BLOCK
        or not text.isprintable()
        or value.is_secret
        or sounds_secret(name)
        or url_passwords(text)
    ):
        return
    coercer, rules = outcome.checker.coercer, outcome.given_rules(cursor.path)
    after = Value(text, scalar)
    if not cursor.path or coercer.profile.reaches(cursor.path[-1], after):
        after = coercer.coerce(after, rules)
    placeholder = context.dialect.spelling.variable(name, text)
    if placeholder and coercer.judge.allows(rules, after):
        note = "" if after.data == value.data else ", as text"
        edit = Edit(scalar, _spelt(placeholder, scalar, cursor))
        yield Action(f"Move into the variable {name}{note}", (edit,), kind=ActionKind.EXTRACT)


def _free_name(outcome: Outcome, path: Path) -> str:
    words = words_in("_".join(map(str, path)))
    stem = "_".join(filter(None, words)).upper()
    stem = stem if stem[:1].isalpha() else f"VALUE_{stem}".rstrip("_")
    variables = outcome.resolution.context.variables
    texts = [layer.parsed.text.content for layer in outcome.layers]
    names = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
    return next(
        name
        for name in names
        if not variables.get(name) and not any(re.search(rf"\b{name}\b", each) for each in texts)
    )


def _spelt(placeholder: str, replacing: Scalar, cursor: Cursor) -> str:
    around = (find(cursor.document.written, cursor.path[:n]) for n in range(len(cursor.path)))
    in_brackets = any(each is None or is_bracketed(each[1]) for each in around)
    needs_quotes = in_brackets or _ENDS_PLAIN_TEXT.search(placeholder)
    is_plain = replacing.style is Style.PLAIN and not needs_quotes
    return placeholder if is_plain else respell(placeholder, replacing)


def _within(scalar: Scalar, start: int, end: int, text: str) -> Edit:
    return Edit(span_within(scalar, start, end), escaped_within(scalar, text))
