"""Placeholders as they are written, in use or not, and what each one names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core.findings import LimitError
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.engine.pipeline import DocumentResult
from configlens.project.analysis import Analysis, Preferred
from configlens.resolution.evaluator import Evaluator
from configlens.resolution.expression import (
    Call,
    Placeholder,
    Template,
    Text,
    placeholders_in,
    subject_of,
)
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.values import Origin, Source, Unknown, Value
from configlens.syntax.cursor import cursor_at
from configlens.syntax.offsets import index_within, span_within
from configlens.syntax.tree import Node, Scalar
from configlens.syntax.walking import written_nodes

_STEP = re.compile(r'"(?:[^"\\]|\\.)*"|(?:\\.|[^.\[\]])+')
# Stands for a part of a name that cannot be told, or must not be.
_UNTOLD = "\0"


@dataclass(frozen=True, slots=True)
class NamedStep:
    """One step of a reference. `path` is absolute and ends with it."""

    path: Path
    span: Span
    # Another placeholder supplies the name, or a part of it.
    is_computed: bool


@dataclass(frozen=True, slots=True)
class PlaceholderUse:
    result: DocumentResult
    scalar: Scalar
    scope: Path
    placeholder: Placeholder

    @property
    def argument_kind(self) -> ArgumentKind | None:
        if not isinstance(self.placeholder, Call):
            return ArgumentKind.PATH
        resolver = self.result.resolution.context.resolver(self.placeholder.name)
        return resolver.argument_kind if resolver else None

    @property
    def subject(self) -> Template:
        start = self.placeholder.start
        return subject_of(self.placeholder) or Template(start, start, ())

    @property
    def subject_span(self) -> Span:
        return span_within(self.scalar, self.subject.start, self.subject.end)

    @property
    def name(self) -> str:
        """The subject as text."""
        return "".join(text for _, text in self._pieces())

    def source(self) -> Source:
        """None too where that would tell of a secret."""
        origin = self._evaluate(self.placeholder).origin
        return origin.source if isinstance(origin, Origin) and _UNTOLD not in self.name else None

    def steps(self) -> list[NamedStep]:
        """Of a reference, as far as they can be told."""
        pieces = self._pieces()
        typed = "".join(text for _, text in pieces)
        # For each character, the part that gave it and its place in that part.
        places = [(part, index) for part, text in pieces for index in range(len(text))]
        words = list(_STEP.finditer(typed))
        path = self._locate(typed)
        steps: list[NamedStep] = []
        for remaining, word in zip(range(len(words) - 1, -1, -1), words, strict=True):
            if path is None or len(path) < len(words) or _UNTOLD in word.group():
                break
            (first, low), (last, high) = places[word.start()], places[word.end() - 1]
            is_literal = first is last and isinstance(first, Text)
            start, end = first.start + low, first.start + high + 1
            span = span_within(
                self.scalar, *((start, end) if is_literal else (first.start, last.end))
            )
            steps.append(NamedStep(path[: len(path) - remaining], span, not is_literal))
        return steps

    def _locate(self, typed: str) -> Path | None:
        try:
            return self.result.resolution.locate(typed, self.scope)
        except (LimitError, RecursionError):
            return None

    def _pieces(self) -> list[tuple[Text | Placeholder, str]]:
        return [(part, self._text_of(part)) for part in self.subject.parts]

    def _text_of(self, part: Text | Placeholder) -> str:
        if isinstance(part, Text):
            return part.value
        value = self._evaluate(part)
        if value.holds_unknown or value.holds_secret:
            return _UNTOLD
        return self.result.resolution.context.dialect.as_text(value)

    def _evaluate(self, placeholder: Placeholder) -> Value:
        try:
            evaluator = Evaluator(self.result.resolution, self.scalar, self.scope, [])
            return evaluator.placeholder(placeholder)
        except (LimitError, RecursionError):
            return Value(Unknown.FAILED, self.scalar)


def template_of(result: DocumentResult, node: Node) -> Template | None:
    """None unless the node is a string with well-formed placeholders."""
    context = result.resolution.context
    if not isinstance(node, Scalar) or not isinstance(node.value, str):
        return None
    parsed = None if node in context.assignments else context.dialect.parse(node.value)
    return parsed if isinstance(parsed, Template) else None


def placeholder_uses_in(
    result: DocumentResult, scope: Path, node: Node
) -> Iterator[PlaceholderUse]:
    """Outer ones first."""
    if isinstance(node, Scalar) and (template := template_of(result, node)):
        for placeholder in placeholders_in(template):
            yield PlaceholderUse(result, node, scope, placeholder)


def placeholder_use_at(
    analysis: Analysis, offset: int, preferred: Preferred = ()
) -> PlaceholderUse | None:
    """The innermost one under the cursor."""
    cursor = cursor_at(analysis.parsed, offset)
    view = analysis.view_of(cursor.document, preferred) if cursor else None
    if not cursor or not view or cursor.span is not cursor.node:
        return None
    under = [
        each
        for each in placeholder_uses_in(view.active, cursor.path, cursor.node)
        if each.placeholder.start <= index_within(each.scalar, offset) < each.placeholder.end
        or each.subject_span.end == offset
    ]
    return under[-1] if under else None


def strings_between(
    analysis: Analysis, start: int, end: int, preferred: Preferred = ()
) -> Iterator[tuple[DocumentResult, Path, Scalar, Template]]:
    """The strings with placeholders in a range of the analysed file."""
    for document in analysis.parsed.documents:
        view = analysis.view_of(document, preferred) if document.start <= end else None
        for path, node in written_nodes(document.written, start, end) if view else ():
            if view and isinstance(node, Scalar) and (template := template_of(view.active, node)):
                yield view.active, path, node, template
