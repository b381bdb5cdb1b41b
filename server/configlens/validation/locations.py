"""Chooses the span of a finding about a value, and the finding's related locations."""

from dataclasses import replace

from configlens.core.findings import Finding, Related
from configlens.core.messages import escape_controls
from configlens.core.paths import Path, name_path
from configlens.core.spans import Span
from configlens.resolution.values import Origin, Stub, Target, Value, Variable, walk_origins
from configlens.schema.rules import Rule
from configlens.syntax.cursor import label_of
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Entry, Scalar, Style, is_blank


def entry_at(root: Value, path: Path) -> Entry | None:
    parent = root.at(path[:-1]) if path else None
    return parent.entries.get(str(path[-1])) if parent and parent.entries else None


def key_span(root: Value, path: Path, value: Value) -> Span:
    """Return the span of the value's key. A list item or the root uses its own first key."""
    entry = entry_at(root, path)
    if entry is None and isinstance(value.origin, Origin):
        return cause_span(value)
    return label_of(entry, value.node)


def value_span(root: Value, path: Path, value: Value) -> Span:
    """Return the span to underline for a value. A written collection or a blank uses its key."""
    if isinstance(value.origin, Origin):
        return cause_span(value)
    if (value.is_collection and not value.coercion) or is_blank(value.node):
        return key_span(root, path, value)
    return cause_span(value)


def cause_span(value: Value) -> Span:
    """Return the span of the literal, or of the default if one was used, or of the placeholder."""
    origin, node = value.origin, value.node
    if not isinstance(origin, Origin):
        if isinstance(node, Scalar) and node.style is Style.BLOCK and node.value:
            return span_within(node, 0, len(str(node.value).rstrip()))
        return node
    # An empty default has no characters to underline.
    if origin.default and (default := cause_span(origin.default)).written:
        return default
    start, end = origin.expression.start, origin.expression.end
    return span_within(origin.scalar, start, min(end, len(str(origin.scalar.value).rstrip())))


def origin_locations(root: Value, path: Path, value: Value) -> list[Related]:
    """Locate the variables, stubs and keys behind a value, and references to its parents."""
    related: list[Related] = []
    for _, origin in walk_origins(value):
        source = origin.source
        if isinstance(source, Variable | Stub) and source.span:
            verb = "set" if isinstance(source, Variable) else "stubbed"
            related.append(Related(source.span, f"{escape_controls(source.name)} is {verb} here"))
        elif isinstance(source, Target):
            related.append(Related(source.span, f"{name_path(source.path)} is written here"))
    for depth in range(len(path)):
        outer = root.at(path[:depth])
        if outer and isinstance(outer.origin, Origin) and isinstance(outer.origin.source, Target):
            related.append(Related(cause_span(outer), f"{name_path(path[:depth])} refers to it"))
    return related


def with_rule_location(
    finding: Finding, rule: Rule, keyword: str | None, *, labelled: bool = True
) -> Finding:
    """Add the location of the schema's rule to a finding.

    With `labelled`, the finding's schema pointer ends in the keyword.
    """
    keyword = keyword if keyword in rule.keywords else None
    span = rule.span(keyword)
    note = "the schema's rule"
    if span and span.file.endswith(".py"):
        note = f"{escape_controls(span.written)} is declared here"
    related = (*finding.related, Related(span, note)) if span else finding.related
    return replace(
        finding, schema=escape_controls(rule.label(keyword if labelled else None)), related=related
    )
