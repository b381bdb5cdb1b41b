"""Completes keys and values, from the schema and from the lower layers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from configlens.core.messages import escape_controls, join, shorten
from configlens.core.paths import Path
from configlens.core.redaction import mask_secrets
from configlens.core.secret_evidence import is_secret_name
from configlens.engine.pipeline import DocumentResult
from configlens.ide.completion.candidate_rules import CandidateRules, candidate_rules_at
from configlens.ide.completion.context import CompletionContext
from configlens.ide.completion.insert_text import InsertTextWriter
from configlens.ide.completion.insertion_point import InsertionPoint, Syntax
from configlens.ide.completion.items import Item, Kind, matching
from configlens.ide.markup import Block, Code, Line, Link, dotted, prose
from configlens.resolution.display import show_inline, yaml_scalar
from configlens.resolution.secrets import conceal
from configlens.resolution.values import Value, from_plain
from configlens.schema.rules import Rule, annotated
from configlens.schema.summary import constraints, description_of
from configlens.syntax.cursor import find
from configlens.syntax.tree import Entry, Mapping, Sequence

_DESCRIPTION_WIDTH = 400
_VALUE_WIDTH = 40


@dataclass(frozen=True, slots=True)
class Choice:
    """A value that the schema suggests."""

    data: Any
    description: str | None = None
    is_default: bool = False


def key_and_value_items(
    context: CompletionContext, result: DocumentResult, point: InsertionPoint
) -> Iterator[Item]:
    """Offer the values, keys and new list items that can be written at the insertion point."""
    writer = InsertTextWriter(context.analysis.parsed, point)
    if point.takes_value:
        yield from _values(result, point, writer)
    if point.takes_key:
        yield from _keys(context, result, point, writer)
    if point.takes_item and "array" in candidate_rules_at(result, point.path, for_keys=False).types:
        point = replace(point, path=(*point.path, _items_above(context, point.path)), present=())
        writer = InsertTextWriter(context.analysis.parsed, point, as_item=True)
        for item in (*_values(result, point, writer), *_keys(context, result, point, writer, True)):
            yield replace(item, label=f"- {item.label}", filter_text=item.label)


def choices_of(candidates: CandidateRules, path: Path) -> dict[str, Choice]:
    """Return the values that the schema suggests, by label.

    Return none for a secret, because the list would contain the secret itself.
    """
    if candidates.is_secret:
        return {}
    found: dict[str, Choice] = {}
    for rule in candidates.rules:
        for index, data in enumerate(rule.choices or ()):
            found.setdefault(yaml_scalar(data), Choice(data, _description_of_choice(rule, index)))
        if rule.choices is None and "boolean" in rule.types:
            found.update({yaml_scalar(flag): Choice(flag) for flag in (True, False)})
    default = annotated(candidates.rules, "default")
    if default and not isinstance(data := default.written["default"], dict | list):
        label = yaml_scalar(data)
        if label in found or not (path and is_secret_name(str(path[-1]))):
            found[label] = replace(found.get(label, Choice(data)), is_default=True)
    if found and "null" in candidates.types:
        found.setdefault("null", Choice(None))
    for rule, is_sure in candidates.rules.items():
        if is_sure and rule.choices is not None:
            allowed = set(map(yaml_scalar, rule.choices))
            found = {label: choice for label, choice in found.items() if label in allowed}
    return {label: choice for label, choice in found.items() if mask_secrets(label) == label}


def _values(
    result: DocumentResult, point: InsertionPoint, writer: InsertTextWriter
) -> Iterator[Item]:
    candidates = candidate_rules_at(result, point.path, for_keys=False)
    choices = choices_of(candidates, point.path)
    if point.syntax is Syntax.TOML or (
        point.syntax is Syntax.DOTENV and result.framework.defines_keys
    ):
        # TOML has no null, and a variable is always text, so the word would not give a field None.
        choices = {label: choice for label, choice in choices.items() if choice.data is not None}
    for label in matching(point.typed, choices):
        choice = choices[label]
        bare = choice.data if isinstance(choice.data, str) else label
        item = _item(point, label, bare, Kind.VALUE, writer.value(choice.data))
        documentation = (
            [prose(shorten(choice.description, _DESCRIPTION_WIDTH))] if choice.description else []
        )
        yield replace(
            item, detail="default" if choice.is_default else "", documentation=documentation
        )
    if point.syntax in (Syntax.JSON, Syntax.FLOW) and point.start == point.end:
        for kind, label in (("object", "{}"), ("array", "[]")):
            if kind in candidates.types:
                yield _item(point, label, label, Kind.VALUE, writer.collection(kind))


def _keys(
    context: CompletionContext,
    result: DocumentResult,
    point: InsertionPoint,
    writer: InsertTextWriter,
    is_new: bool = False,
) -> Iterator[Item]:
    candidates = candidate_rules_at(result, point.path, for_keys=not is_new)
    inherited = _inherited_entries(context, result, point.path)
    required = {name: None for name in _required_keys(candidates, point) if name not in inherited}
    names = dict(required)
    for rule in candidates.rules:
        names.update(dict.fromkeys((*rule.keywords.get("required", ()), *rule.properties)))
        for name_rule in rule.names.possibly if rule.names else ():
            names.update({name: None for name in name_rule.choices or () if isinstance(name, str)})
    names.update(dict.fromkeys(inherited))
    for name in matching(point.typed, (key for key in names if key not in point.present)):
        child = candidates.child(name)
        if _is_forbidden(child):
            continue
        entry = inherited.get(name)
        types = child.types or _types_written(entry)
        holds_tables = "object" in types or "object" in child.child(0).types
        if point.syntax is Syntax.TOML_HEADER and not holds_tables:
            continue
        default = _default_detail(result, child, name)
        details = ["required" if name in required else "", join(types), default]
        yield replace(
            _item(point, escape_controls(name), name, Kind.KEY, writer.key(name, child, types)),
            detail=" · ".join(filter(None, details)),
            documentation=_documentation(result, (*point.path, name), child, entry),
            is_deprecated=any(rule.written.get("deprecated") is True for rule in child.rules),
        )


def _item(point: InsertionPoint, label: str, bare: str, kind: Kind, texts: tuple[str, str]) -> Item:
    filter_text = f"{point.quote}{bare}{point.quote}"
    return Item(
        label,
        kind,
        point.start,
        point.end,
        *texts,
        filter_text=None if filter_text == label else filter_text,
        comma_at=point.comma_at,
    )


def _required_keys(candidates: CandidateRules, point: InsertionPoint) -> Iterator[str]:
    for rule in (rule for rule, is_sure in candidates.rules.items() if is_sure):
        yield from rule.keywords.get("required", ())
        for keyword in ("dependentRequired", "dependencies"):
            for key, names in rule.keywords.get(keyword, {}).items():
                if key in point.present and isinstance(names, list):
                    yield from names


def _is_forbidden(child: CandidateRules) -> bool:
    forbidding = [is_sure for rule, is_sure in child.rules.items() if rule.forbids]
    return any(forbidding) or 0 < len(forbidding) == len(child.rules)


def _inherited_entries(
    context: CompletionContext, result: DocumentResult, path: Path
) -> dict[str, Entry]:
    """Return the entries that lower layers write in the mapping at `path`.

    A list replaces the list below it, so nothing is inherited inside a list item.
    """
    entries: dict[str, Entry] = {}
    for layer in result.layers if all(isinstance(step, str) for step in path) else ():
        if layer.document is context.document:
            break
        found = layer.find(path)
        if found and isinstance(found[1], Mapping):
            assistance = context.assistance if path == layer.mount else None
            skipped = assistance.own_keys if assistance else ()
            entries |= {
                name: entry for name, entry in found[1].entries.items() if name not in skipped
            }
        elif layer.mount[: len(path)] == path and len(path) < len(layer.mount):
            # The layer is placed below this mapping, under a key that no file need write.
            entry, _ = find(result.resolution.root, layer.mount[: len(path) + 1]) or (None, None)
            entries |= {entry.name: entry} if entry else {}
    return entries


def _types_written(entry: Entry | None) -> tuple[str, ...]:
    node = entry.value if entry else None
    return ("object",) if isinstance(node, Mapping) else ("array",) * isinstance(node, Sequence)


def _items_above(context: CompletionContext, path: Path) -> int:
    depth = len(context.result.mount_of(context.document)) if context.result else 0
    found = find(context.document.written, path[depth:])
    items = found[1].items if found and isinstance(found[1], Sequence) else ()
    return sum(item.start < context.offset for item in items)


def _default_detail(result: DocumentResult, child: CandidateRules, name: str) -> str:
    """Describe a key's default for the item's detail, unless the key is a secret."""
    rule = annotated(child.rules, "default")
    if rule is None or child.is_secret or is_secret_name(name):
        return ""
    like = Value(None, result.value.node)
    value = conceal(from_plain(rule.written["default"], like), tuple(child.rules))
    return f"default {show_inline(value, _VALUE_WIDTH)}"


def _documentation(
    result: DocumentResult, path: Path, child: CandidateRules, inherited: Entry | None
) -> list[Block]:
    description = description_of(tuple(child.rules))
    lines: list[Line] = [prose(shorten(description or "", _DESCRIPTION_WIDTH))]
    if not child.is_secret:
        sure = tuple(rule for rule, is_sure in child.rules.items() if is_sure)
        lines.append(dotted([constraint] for constraint in dict.fromkeys(constraints(sure))))
    if inherited:
        value = result.value.at(path)
        shown: Line = [Code(show_inline(value, _VALUE_WIDTH)), " "] if value else []
        names = (layer.name for layer in result.layers if layer.file == inherited.key.file)
        lines.append([*shown, "in ", Link.to(inherited.key, next(names, None))])
    return [line for line in lines if line]


def _description_of_choice(rule: Rule, index: int) -> str | None:
    if "const" in rule.keywords:
        return description_of((rule,))
    listed = rule.written.get("enumDescriptions") or rule.written.get("markdownEnumDescriptions")
    return str(listed[index]) if isinstance(listed, list) and index < len(listed) else None
