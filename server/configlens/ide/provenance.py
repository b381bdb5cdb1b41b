"""Where a value came from, as phrases."""

from configlens.core.messages import shorten
from configlens.core.paths import name_path
from configlens.core.redaction import REDACTED
from configlens.core.spans import Span
from configlens.ide.markup import Code, Line, Link, dotted
from configlens.resolution.display import show, show_expression
from configlens.resolution.evaluate_template import Tree
from configlens.resolution.expression import Call, Template, default_of
from configlens.resolution.unused_defaults import unused_defaults
from configlens.resolution.values import (
    Absent,
    FileContents,
    Origin,
    Secrecy,
    Stub,
    Target,
    Unknown,
    Value,
    Variable,
    first_source,
    traced,
)
from configlens.schema.rules import Rule
from configlens.syntax.tree import Mapping


def source_of(value: Value) -> Line:
    """As in: from `DB_PORT` in .env:3. Empty for a literal."""
    origin = value.origin
    if isinstance(origin, Rule):
        return ["the schema's default"]
    if origin is None:
        return []
    if isinstance(origin.expression, Template):
        return _each_source(origin)
    # The name was itself made from a secret.
    hidden = any(part.holds_secret for part in origin.parts if part is not origin.default)
    match origin.source:
        case Variable(name, _, span):
            place: Line = [Link.to(span)] if span else ["the process environment"]
            return ["from ", Code(REDACTED if hidden else shorten(name)), " in ", *place]
        case Target(path, target, span):
            line: Line = ["from ", Code(REDACTED if hidden else name_path(path))]
            line += [] if hidden else [" in ", Link.to(span)]
            further = source_of(target) if _is_last_hop(target) and not hidden else []
            return [*line, ", which is ", *further] if further else line
        case FileContents(file):
            return ["from the file ", Code(REDACTED) if hidden else Link(file)]
        case Stub(name, _, span):
            stubbed: Line = ["from the stub for ", Code(REDACTED if hidden else name)]
            return [*stubbed, " in ", Link.to(span)] if span else stubbed
        case Absent(name, is_variable, _, empty):
            state = "is empty" if empty else "is not set" if is_variable else "is missing"
            why: Line = [Code(shorten(name)), f" {state}"]
            if origin.default is None:
                return why
            inner = source_of(origin.default)
            return ["from the default, as ", *why, *([": ", *inner] if inner else [])]
    if isinstance(origin.expression, Call) and not isinstance(value.data, Unknown):
        inner = _each_source(origin)
        return ["through ", Code(origin.expression.name), *([", ", *inner] if inner else [])]
    return _each_source(origin)


def origin_line(value: Value, tree: Tree) -> Line:
    """The source, and the default that is not in use."""
    origin = value.origin
    if not isinstance(origin, Origin) or isinstance(origin.expression, Template):
        return source_of(value)
    default = default_of(origin.expression)
    if default is None or origin.default is not None:
        return source_of(value)
    fallback = next(unused_defaults(value, tree)).value
    written = show_expression(fallback, 40) or show(fallback) if default.parts else show(fallback)
    return dotted([source_of(value), ["default ", Code(written), " not used"]])


def parts_of(value: Value) -> list[tuple[Value, Origin]]:
    """The placeholders inside the value's own expression, outer ones first."""
    inner = list(traced(value))[1:]
    return [(part, origin) for part, origin in inner if not isinstance(origin.expression, Template)]


def is_secret_part(part: Value, whole: Value) -> bool:
    """The text that a secret is parsed from holds it too. A part beside a secret does not."""
    return (
        part.holds_secret
        or whole.secrecy is Secrecy.DECLARED
        or any(
            outer.holds_secret and any(each is part for each, _ in parts_of(outer))
            for outer, origin in traced(whole)
            if not isinstance(origin.expression, Template)
        )
    )


def place_of(value: Value) -> Line:
    """The one place to go to change the value."""
    match first_source(value):
        case Variable(span=None):
            return ["the process environment"]
        case Variable(span=Span() as span) | Stub(span=Span() as span):
            return [Link.to(span)]
    if isinstance(value.origin, Rule):
        return ["the schema's default"]
    # A mapping may be merged from several layers.
    return [] if isinstance(value.node, Mapping) else [Link.to(value.node)]


def _each_source(origin: Origin) -> Line:
    lines = [source_of(part) for part in origin.parts[:3]]
    return dotted([*lines, ["…"] if len(origin.parts) > len(lines) else []])


def _is_last_hop(target: Value) -> bool:
    return isinstance(target.origin, Origin) and isinstance(target.origin.source, Variable | Absent)
