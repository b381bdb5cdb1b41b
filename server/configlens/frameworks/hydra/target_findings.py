"""Checks each `_target_` of a composition, and the keys beside it, against the source."""

from collections.abc import Iterator

from configlens.core.findings import Code, Finding, Fix, Related, Severity
from configlens.core.messages import escape_controls, near_miss, quote
from configlens.core.paths import Path
from configlens.engine.cache import Cache
from configlens.frameworks.hydra.application import Location
from configlens.frameworks.hydra.targets import RESERVED_KEYS, TARGET, Lookup, look_up
from configlens.python.models.description import Kind, Type
from configlens.python.signatures import Parameter, Signature
from configlens.resolution.display import quote_like, show
from configlens.resolution.values import Unknown, Value
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Entry, Scalar, Style
from configlens.validation.locations import cause_span
from configlens.validation.reporting import with_place

_LISTS = (Kind.LIST, Kind.SET, Kind.TUPLE)


def target_findings(cache: Cache, location: Location, root: Value) -> Iterator[Finding]:
    for path, node in _mappings(root):
        target = node.child(TARGET)
        if target is None or not isinstance(target.data, str) or target.holds_secret:
            continue
        lookup = look_up(cache, location, target.data)
        if lookup.missing_step is not None:
            yield missing_target(target, (*path, TARGET), lookup)
        elif lookup.signature:
            yield from _argument_findings(node, path, lookup.signature)


def missing_target(target: Value, path: Path, lookup: Lookup) -> Finding:
    steps, index = str(target.data).split("."), lookup.missing_step or 0
    owner, node = ".".join(steps[:index]), target.node
    is_written = (
        isinstance(node, Scalar) and target.origin is None and node.style is not Style.TYPED
    )
    span = cause_span(target)
    if is_written and isinstance(node, Scalar):
        span = span_within(node, len(owner) + 1, len(owner) + 1 + len(steps[index]))
    meant = lookup.meant
    return Finding(
        Code.BAD_REFERENCE,
        f"{escape_controls(owner)} has no {quote(steps[index])}",
        span,
        path=path,
        help=f"did you mean {quote(meant)}?" if meant else None,
        fix=Fix(f"Change to {escape_controls(meant)}", span, meant)
        if meant and is_written
        else None,
    )


def _mappings(root: Value) -> Iterator[tuple[Path, Value]]:
    """Yield each mapping where it is written, and not again where a reference copies it."""
    stack: list[tuple[Path, Value]] = [((), root)]
    seen: set[Value] = set()
    while stack:
        path, value = stack.pop()
        if value not in seen and not value.is_secret:
            seen.add(value)
            if isinstance(value.data, dict):
                yield path, value
            inner = ((step, child) for step, child in value.children() if child.is_collection)
            stack += [((*path, step), child) for step, child in inner if child.origin is None]


def _argument_findings(node: Value, path: Path, signature: Signature) -> Iterator[Finding]:
    parameters = {parameter.name: parameter for parameter in signature.parameters}
    entries = {key: e for key, e in (node.entries or {}).items() if key not in RESERVED_KEYS}
    unknown = [] if signature.may_take_more else [key for key in entries if key not in parameters]
    absent = [name for name in parameters if name not in entries]
    meant = {key: near_miss(key, absent) for key in unknown}
    # The program may give the node to `get_class`, and then its other keys are no arguments.
    unrelated = sum(name is None for name in meant.values())
    if unrelated > (len(entries) - unrelated) // 2 and (
        unrelated > 1 or len(entries) == 1 or not path
    ):
        return
    for key, entry in entries.items():
        value = node.child(key)
        if key in meant:
            if meant[key] or not _may_be_removed(key, signature):
                yield _unknown_keyword(entry, (*path, key), signature, meant[key])
        elif value and key in parameters and _is_wrong(value, parameters[key].type):
            yield _wrong_type(value, entry, (*path, key), signature, parameters[key])


def _may_be_removed(key: str, signature: Signature) -> bool:
    """Say whether the target's module quotes a key, as code does that takes it out first."""
    source = signature.location.span.text.content
    return f'"{key}"' in source or f"'{key}'" in source


def _unknown_keyword(entry: Entry, path: Path, signature: Signature, meant: str | None) -> Finding:
    name, key = escape_controls(signature.name), entry.key
    is_written = meant and key.style is not Style.TYPED
    return Finding(
        Code.UNKNOWN_KEY,
        f"{name} has no parameter {quote(entry.name)}",
        key,
        Severity.WARNING,
        path,
        f"did you mean {quote(meant)}?" if meant else "remove it, or add the parameter",
        related=(Related(signature.location.span, f"{name} is defined here"),),
        fix=Fix(f"Change to {meant}", key, quote_like(meant, key))
        if meant and is_written
        else None,
    )


def _wrong_type(
    value: Value, entry: Entry, path: Path, signature: Signature, parameter: Parameter
) -> Finding:
    expected, name = escape_controls(parameter.annotation or ""), escape_controls(parameter.name)
    headline = f"{escape_controls(signature.name)} expects {expected}, but gets {show(value)}"
    return Finding(
        Code.COERCION_FAILED,
        with_place(headline, path, value),
        entry.key if value.is_collection and not value.origin else cause_span(value),
        Severity.WARNING,
        path,
        "Hydra passes the value as it is, so write one of that type",
        expected,
        related=(Related(parameter.location.span, f"{name} is declared here"),),
    )


def _is_wrong(value: Value, type_: Type) -> bool:
    """Say whether no member of the annotation could be meant to take the value."""
    # A mapping may become any object, and annotations often leave out None.
    if value.data is None or isinstance(value.data, Unknown | dict):
        return False
    members = [member for member in type_.choices if not member.is_null]
    return bool(members) and not any(_may_take(member, value.data) for member in members)


def _may_take(type_: Type, data: object) -> bool:
    if type_.kind in _LISTS:
        return isinstance(data, list)
    if type_.kind is Kind.DICT:
        return False
    if type_.kind is not Kind.SCALAR or type_.reader or type_.members:
        return True
    if "enum" in type_.keywords:
        return data in type_.keywords["enum"]
    match type_.keywords.get("type"):
        case "integer":
            return isinstance(data, int) or (isinstance(data, float) and data.is_integer())
        case "number" | "boolean":
            return isinstance(data, int | float)
        case "string":
            return isinstance(data, str)
    return True
