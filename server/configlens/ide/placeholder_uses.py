"""Finds the placeholders written in a file, evaluated or not, and what each one refers to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core.findings import LimitError
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.engine.pipeline import DocumentResult
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.resolution.embedded_secrets import holds_any_secret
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
from configlens.syntax.offsets import index_within, span_within
from configlens.syntax.tree import Node, Scalar
from configlens.syntax.walking import written_nodes

_STEP = re.compile(r'"(?:[^"\\]|\\.)*"|(?:\\.|[^.\[\]])+')
# This character stands in for a part of a name that is unknown or secret.
_HIDDEN = "\0"


@dataclass(frozen=True, slots=True)
class NamedStep:
    """One key or index in the path of a reference. `path` is absolute and ends with this step."""

    path: Path
    span: Span
    # This is true if another placeholder supplies all or part of the name.
    is_computed: bool


@dataclass(frozen=True, slots=True)
class PlaceholderUse:
    """One placeholder in the string `scalar`, which is at the path `scope` in `result`."""

    result: DocumentResult
    scalar: Scalar
    scope: Path
    placeholder: Placeholder

    @property
    def argument_kind(self) -> ArgumentKind | None:
        """Return what the subject names: a path, a variable or a file. Return None if unknown."""
        if not isinstance(self.placeholder, Call):
            return ArgumentKind.PATH
        resolver = self.result.resolution.context.resolver(self.placeholder.name)
        return resolver.argument_kind if resolver else None

    @property
    def subject(self) -> Template:
        """Return a reference's path or a call's first argument. It may be empty."""
        start = self.placeholder.start
        return subject_of(self.placeholder) or Template(start, start, ())

    @property
    def subject_span(self) -> Span:
        return span_within(self.scalar, self.subject.start, self.subject.end)

    @property
    def name(self) -> str:
        """Return the subject as text, with its nested placeholders resolved.

        Use it for look-ups. Show it to the user only if the subject is a literal.
        """
        return "".join(text for _, text in self._pieces())

    def source(self) -> Source:
        """Return what the placeholder reads, or None if its name is partly unknown or secret."""
        origin = self._evaluate(self.placeholder).origin
        return origin.source if isinstance(origin, Origin) and _HIDDEN not in self.name else None

    def steps(self) -> list[NamedStep]:
        """Return the steps of a reference's path, up to the first that is unknown or secret."""
        pieces = self._pieces()
        path_text = "".join(text for _, text in pieces)
        # For each character, record the part that produced it and its index in that part.
        character_origins = [(part, index) for part, text in pieces for index in range(len(text))]
        words = list(_STEP.finditer(path_text))
        path = self._locate(path_text)
        steps: list[NamedStep] = []
        for remaining, word in zip(range(len(words) - 1, -1, -1), words, strict=True):
            if path is None or len(path) < len(words) or _HIDDEN in word.group():
                break
            (first, low), (last, high) = (
                character_origins[word.start()],
                character_origins[word.end() - 1],
            )
            is_literal = first is last and isinstance(first, Text)
            start, end = first.start + low, first.start + high + 1
            span = span_within(
                self.scalar, *((start, end) if is_literal else (first.start, last.end))
            )
            steps.append(NamedStep(path[: len(path) - remaining], span, not is_literal))
        return steps

    def _locate(self, path_text: str) -> Path | None:
        try:
            return self.result.resolution.locate(path_text, self.scope)
        except (LimitError, RecursionError):
            return None

    def _pieces(self) -> list[tuple[Text | Placeholder, str]]:
        return [(part, self._text_of(part)) for part in self.subject.parts]

    def _text_of(self, part: Text | Placeholder) -> str:
        if isinstance(part, Text):
            return part.value
        value = self._evaluate(part)
        if value.holds_unknown or holds_any_secret(value):
            return _HIDDEN
        return self.result.resolution.context.dialect.as_text(value)

    def _evaluate(self, placeholder: Placeholder) -> Value:
        try:
            evaluator = Evaluator(self.result.resolution, self.scalar, self.scope, [])
            return evaluator.placeholder(placeholder)
        except (LimitError, RecursionError):
            return Value(Unknown.FAILED, self.scalar)


def template_of(result: DocumentResult, node: Node) -> Template | None:
    """Parse a node's placeholders. Return None unless it is a string with well-formed ones."""
    context = result.resolution.context
    if not isinstance(node, Scalar) or not isinstance(node.value, str):
        return None
    parsed = None if node in context.assignments else context.dialect.parse(node.value)
    return parsed if isinstance(parsed, Template) else None


def placeholder_uses_in(
    result: DocumentResult, scope: Path, node: Node
) -> Iterator[PlaceholderUse]:
    """Yield the placeholders in a string node, outer ones first."""
    if isinstance(node, Scalar) and (template := template_of(result, node)):
        for placeholder in placeholders_in(template):
            yield PlaceholderUse(result, node, scope, placeholder)


def placeholder_use_at(
    analysis: Analysis, offset: int, preferred: PreferredEnvironments = ()
) -> PlaceholderUse | None:
    """Return the innermost placeholder under the cursor."""
    cursor, view = analysis.locate(offset, preferred)
    if not cursor or not view or cursor.span is not cursor.node:
        return None
    under_cursor = [
        use
        for use in placeholder_uses_in(view.active, cursor.path, cursor.node)
        if use.placeholder.start <= index_within(use.scalar, offset) < use.placeholder.end
        or use.subject_span.end == offset
    ]
    return under_cursor[-1] if under_cursor else None


def strings_between(
    analysis: Analysis, start: int, end: int, preferred: PreferredEnvironments = ()
) -> Iterator[tuple[DocumentResult, Path, Scalar, Template]]:
    """Yield the strings that contain placeholders between two offsets of the analysed file."""
    for document in analysis.parsed.documents:
        view = analysis.view_of(document, preferred) if document.start <= end else None
        for path, node in written_nodes(document.written, start, end) if view else ():
            if view and isinstance(node, Scalar) and (template := template_of(view.active, node)):
                yield view.active, (*view.active.mount_of(document), *path), node, template
