"""Names that point elsewhere without being placeholders, such as a service in `depends_on`.

A framework lists them once. The `bad-reference` finding uses that list, and so do the editor's
go to definition, find references, completion and rename.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from configlens.core.findings import Code, Finding, Fix
from configlens.core.messages import near_miss, quote
from configlens.core.spans import Span
from configlens.resolution.values import Value
from configlens.syntax.tree import Scalar


@dataclass(frozen=True, slots=True)
class NamedReference:
    """One use of a name, with the declarations that it could refer to."""

    # A whole key, or the characters of the name within a value.
    span: Span
    # What the name stands for, as a noun for messages: "service".
    kind: str
    # The names that would be valid here, each with the key that declares it.
    candidates: Mapping[str, Span]
    # False if a file that configlens cannot see may declare more. No finding is made then.
    knows_all_candidates: bool = True
    # The name, if a placeholder supplies it. `span` is then that placeholder.
    computed_name: str | None = None
    # Several files may declare one name. Each declaration then refers to the first.
    is_declaration: bool = False
    # If the name is a path, this is the file that it leads to, whether or not that exists.
    file: str | None = None
    # The top-level key under which the name is declared, and a value to declare it with.
    sample_declaration: tuple[str, Any] | None = None

    @property
    def name(self) -> str:
        if self.computed_name is not None:
            return self.computed_name
        return str(self.span.value) if isinstance(self.span, Scalar) else self.span.written

    @property
    def target(self) -> Span | None:
        return self.candidates.get(self.name)


@dataclass(frozen=True, slots=True)
class VariableReference:
    """A variable that is read by its bare name, as in Compose's `environment: [REGION]`."""

    name: str
    span: Span
    # To rename the variable, replace this span with this text followed by the new name.
    rewrite: tuple[Span, str]
    # The value to show beside the name, if there is one.
    value: Value | None = None


class LazyReferences:
    """References that are listed when the editor first asks, as most edits need none of them."""

    def __init__(self, list_them: Callable[[], Iterable[NamedReference]]) -> None:
        self._list_them = list_them
        self._listed: list[NamedReference] | None = None

    def __iter__(self) -> Iterator[NamedReference]:
        if self._listed is None:
            self._listed = list(self._list_them())
        return iter(self._listed)


def broken_references(references: Iterable[NamedReference]) -> Iterator[Finding]:
    """Report each name that is certain to have no declaration."""
    for reference in references:
        if reference.target is None and reference.knows_all_candidates:
            yield broken_reference(reference)


def broken_reference(reference: NamedReference) -> Finding:
    meant = near_miss(reference.name, reference.candidates)
    is_written = reference.computed_name is None
    return Finding(
        Code.BAD_REFERENCE,
        f"There is no {reference.kind} {quote(reference.name)}",
        reference.span,
        help=f"did you mean {quote(meant)}?" if meant else None,
        fix=Fix(f"Change to {quote(meant)}", reference.span, meant)
        if meant and is_written
        else None,
    )
