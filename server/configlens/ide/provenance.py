"""Describes where a value came from, in phrases for hover and `explain`."""

from configlens.core.paths import name_path
from configlens.core.spans import Span
from configlens.ide.markup import Code, Line, Link, dotted
from configlens.resolution.display import show, show_expression, show_text
from configlens.resolution.embedded_secrets import holds_any_secret
from configlens.resolution.evaluate_template import ResolutionView
from configlens.resolution.expression import Call, Template, default_of, subject_of
from configlens.resolution.secrets import mark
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
    walk_origins,
)
from configlens.schema.python_keywords import python_fields
from configlens.schema.rules import Rule
from configlens.syntax.tree import Mapping

NOT_SET = "is not set"
_NAME_WIDTH = 80


def source_of(value: Value) -> Line:
    """Describe a value's source, such as "from `DB_PORT` in .env:3". A literal has none."""
    origin = value.origin
    if isinstance(origin, Rule):
        return [_default_of(origin)]
    if origin is None:
        return []
    if isinstance(origin.expression, Template):
        return _sources_of_parts(origin)
    hidden = _has_secret_name(origin)
    match origin.source:
        case Variable(name, provider=str(provider)):
            return ["from ", _name(name, origin), f", which is {provider}"]
        case Variable(name, _, span):
            place: Line = [Link.to(span)] if span else ["the process environment"]
            return ["from ", _name(name, origin), " in ", *place]
        case Target(path, target, span):
            line: Line = ["from ", _name(name_path(path), origin)]
            line += [] if hidden else [" in ", Link.to(span)]
            further = source_of(target) if _is_last_hop(target) and not hidden else []
            joint = ", which is " if further and str(further[0]).startswith("from") else ", but "
            return [*line, joint, *further] if further else line
        case FileContents(file):
            return ["from the file ", _name(file, origin) if hidden else Link(file)]
        case Stub(name, _, span):
            stubbed: Line = ["from the stub for ", _name(name, origin)]
            return [*stubbed, " in ", Link.to(span)] if span else stubbed
        case Absent(name, is_variable, _, empty, may_be_hidden):
            state = "is empty" if empty else NOT_SET if is_variable else "is missing"
            if may_be_hidden and not empty:
                state = "is not in an env file that an untrusted workspace may read"
            reason: Line = [_name(name, origin), f" {state}"]
            if origin.default is None:
                return reason
            inner = source_of(origin.default)
            return ["from the default, as ", *reason, *([": ", *inner] if inner else [])]
    if isinstance(origin.expression, Call) and not isinstance(value.data, Unknown):
        inner = _sources_of_parts(origin)
        return ["through ", Code(origin.expression.name), *([", ", *inner] if inner else [])]
    return _sources_of_parts(origin)


def origin_line(value: Value, tree: ResolutionView) -> Line:
    """Describe a value's source, and its placeholder's default if that was not used."""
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
    """Return the values of the placeholders nested in a value's expression, outer ones first."""
    inner = list(walk_origins(value))[1:]
    return [(part, origin) for part, origin in inner if not isinstance(origin.expression, Template)]


def is_secret_part(part: Value, whole: Value) -> bool:
    """Return whether the value of a placeholder inside `whole` must be masked.

    Text from which a secret is parsed contains that secret, so it is masked. A part that merely
    stands next to a secret is not.
    """
    return (
        part.holds_secret
        or whole.secrecy is Secrecy.DECLARED
        or any(
            outer.holds_secret and any(inner is part for inner, _ in parts_of(outer))
            for outer, origin in walk_origins(whole)
            if not isinstance(origin.expression, Template)
        )
    )


def masked_part(part: Value, whole: Value) -> Value:
    """Return the value of a placeholder inside `whole`, marked as secret if it must be masked."""
    return mark(part, Secrecy.DECLARED) if is_secret_part(part, whole) else part


def place_of(value: Value) -> Line:
    """Name the one place where the user would change the value."""
    match first_source(value):
        case Variable(span=None, provider=provider):
            return [provider or "the process environment"]
        case Variable(span=Span() as span) | Stub(span=Span() as span):
            return [Link.to(span)]
    if isinstance(value.origin, Rule):
        return [_default_of(value.origin)]
    # A mapping has no single place, because it may be merged from several layers.
    return [] if isinstance(value.node, Mapping) else [Link.to(value.node)]


def _default_of(rule: Rule) -> str:
    return "the field's default" if python_fields((rule,)) else "the schema's default"


def _name(name: str, origin: Origin) -> Code:
    """Show the name of what a placeholder reads. It is masked like a value, as it may be one."""
    secrecy = Secrecy.DERIVED if _has_secret_name(origin) else Secrecy.PUBLIC
    return Code(show_text(Value(name, origin.scalar, secrecy=secrecy), _NAME_WIDTH))


def _has_secret_name(origin: Origin) -> bool:
    """Return whether the name that a placeholder reads may be computed from a secret."""
    subject = None if isinstance(origin.expression, Template) else subject_of(origin.expression)
    is_computed = subject is not None and subject.literal is None
    return any(
        part.holds_secret or (is_computed and holds_any_secret(part))
        for part in origin.parts
        if part is not origin.default
    )


def _sources_of_parts(origin: Origin) -> Line:
    lines = [source_of(part) for part in origin.parts[:3]]
    return dotted([*lines, ["…"] if len(origin.parts) > len(lines) else []])


def _is_last_hop(target: Value) -> bool:
    """Return whether a reference's target reads a variable, or something that is absent."""
    return isinstance(target.origin, Origin) and isinstance(target.origin.source, Variable | Absent)
