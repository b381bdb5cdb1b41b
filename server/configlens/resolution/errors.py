"""Builds the findings for malformed placeholders and circular references."""

from dataclasses import dataclass, replace

from configlens.core import limits
from configlens.core.findings import Code, Finding, Fix, Related
from configlens.core.paths import Path, name_path
from configlens.core.secret_evidence import is_secret_name
from configlens.core.spans import Span
from configlens.resolution.expression import Malformed, Placeholder, subject_of
from configlens.resolution.secrets import mark
from configlens.resolution.values import Secrecy, Unknown, Value
from configlens.syntax.offsets import escaped_within, span_within
from configlens.syntax.tree import Node, Scalar


@dataclass(slots=True)
class EvaluationFrame:
    """A string that is being evaluated. A stack of these is used to detect circular references."""

    scalar: Scalar
    path: Path
    # The placeholder in the string whose target is being resolved.
    following: Placeholder | None = None

    @property
    def span(self) -> Span:
        path = subject_of(self.following) if self.following else None
        return span_within(self.scalar, path.start, path.end) if path else self.scalar


def malformed_finding(scalar: Scalar, path: Path, malformed: Malformed) -> Finding:
    span = span_within(scalar, malformed.start, malformed.end)
    finding = Finding(malformed.code, malformed.message, span, path=path, help=malformed.help)
    if rewrite := malformed.rewrite:
        replaced = span_within(scalar, rewrite.start, rewrite.end)
        written = escaped_within(scalar, rewrite.replacement)
        return replace(finding, fix=Fix(rewrite.title, replaced, written))
    return finding


def malformed_value(node: Node) -> Value:
    """Return the unknown value that stands in for a node that could not be parsed.

    Options such as `sensitive=true` cannot be read from it, so any hint of a secret in its text
    marks the value as secret.
    """
    value = Value(Unknown.FAILED, node, external=True)
    text = node.written[: limits.PLACEHOLDER_LENGTH]
    words = text.replace(",", ":").replace("}", ":").split(":")
    if "sensitive" in text or any(map(is_secret_name, words)):
        return mark(value, Secrecy.DECLARED)
    return value


def cycle_finding(cycle: list[EvaluationFrame]) -> Finding:
    """Build the finding for a circular reference.

    The chain starts at the member that is written first, so the finding is the same wherever the
    cycle was entered.
    """
    first = min(range(len(cycle)), key=lambda index: cycle[index].scalar.place)
    cycle = cycle[first:] + cycle[:first]
    chain = " → ".join(name_path(frame.path) for frame in (*cycle, cycle[0]))
    return Finding(
        Code.CIRCULAR_REFERENCE,
        f"Circular reference: {chain}",
        cycle[0].span,
        path=cycle[0].path,
        help="give one of them a value of its own",
        related=tuple(Related(frame.span, "the cycle continues here") for frame in cycle[1:]),
    )
