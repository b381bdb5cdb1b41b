"""Names that point elsewhere without being placeholders, such as a service in `depends_on`.

A framework lists them once. The `bad-reference` finding uses that list, and so do the editor's
go to definition, find references, completion and rename.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from configlens.core.findings import Code, Finding, Fix
from configlens.core.messages import near_miss, quote
from configlens.core.spans import Span


@dataclass(frozen=True, slots=True)
class NamedReference:
    """One use of a name, with the declarations that it could refer to."""

    # The characters of the name, without any quotes.
    span: Span
    # What the name stands for, as a noun for messages: "service".
    kind: str
    # The names that would be valid here, each with the key that declares it.
    candidates: Mapping[str, Span]
    # False if a file that configlens cannot see may declare more. No finding is made then.
    knows_all_candidates: bool = True

    @property
    def name(self) -> str:
        return self.span.written

    @property
    def target(self) -> Span | None:
        return self.candidates.get(self.name)


def broken_references(references: Iterable[NamedReference]) -> Iterator[Finding]:
    """Report each name that is certain to have no declaration."""
    for reference in references:
        if reference.target is None and reference.knows_all_candidates:
            meant = near_miss(reference.name, reference.candidates)
            yield Finding(
                Code.BAD_REFERENCE,
                f"There is no {reference.kind} {quote(reference.name)}",
                reference.span,
                help=f"did you mean {quote(meant)}?" if meant else None,
                fix=Fix(f"Change to {quote(meant)}", reference.span, meant) if meant else None,
            )
