"""Keys and values, from the schema and from the layers below."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from configlens.core.messages import escape_controls, join, shorten
from configlens.core.paths import Path
from configlens.core.redaction import mask_url_passwords
from configlens.engine.pipeline import DocumentResult
from configlens.ide.completion.candidate_rules import CandidateRules, candidate_rules_at
from configlens.ide.completion.context import CompletionContext
from configlens.ide.completion.insert_text import Writer
from configlens.ide.completion.insertion_point import Site, Syntax
from configlens.ide.completion.items import Item, Kind, matching
from configlens.ide.markup import Block, Code, Line, Link, dotted, prose
from configlens.resolution.display import show_inline, yaml_scalar
from configlens.resolution.secrets import conceal, is_secret_name
from configlens.resolution.values import Value, from_plain
from configlens.schema.rules import Rule, annotated
from configlens.schema.summary import constraints, description_of
from configlens.syntax.cursor import find
from configlens.syntax.tree import Entry, Mapping, Sequence

_DESCRIPTION_WIDTH = 400
_VALUE_WIDTH = 40


@dataclass(frozen=True, slots=True)
class Choice:
    data: Any
    description: str | None = None
    is_default: bool = False


def structure_items(place: CompletionContext, result: DocumentResult, site: Site) -> Iterator[Item]:
    writer = Writer(place.analysis.parsed, site)
    if site.takes_value:
        yield from _values(result, site, writer)
    if site.takes_key:
        yield from _keys(place, result, site, writer)
    if site.takes_item and "array" in candidate_rules_at(result, site.path, for_keys=False).types:
        site = replace(site, path=(*site.path, _items_above(place, site.path)), present=())
        writer = Writer(place.analysis.parsed, site, as_item=True)
        for item in (*_values(result, site, writer), *_keys(place, result, site, writer, True)):
            yield replace(item, label=f"- {item.label}", filter_text=item.label)


def choices_of(candidates: CandidateRules, path: Path) -> dict[str, Choice]:
    """The values that the schema names, by their label. Those of a secret are secrets."""
    if candidates.is_secret:
        return {}
    found: dict[str, Choice] = {}
    for rule in candidates.rules:
        for index, data in enumerate(rule.choices or ()):
            found.setdefault(yaml_scalar(data), Choice(data, _description_of_choice(rule, index)))
        if rule.choices is None and "boolean" in rule.types:
            found.update({yaml_scalar(each): Choice(each) for each in (True, False)})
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
            found = {label: each for label, each in found.items() if label in allowed}
    return {label: each for label, each in found.items() if mask_url_passwords(label) == label}


def _values(result: DocumentResult, site: Site, writer: Writer) -> Iterator[Item]:
    candidates = candidate_rules_at(result, site.path, for_keys=False)
    choices = choices_of(candidates, site.path)
    for label in matching(site.typed, choices):
        choice = choices[label]
        bare = choice.data if isinstance(choice.data, str) else label
        item = _item(site, label, bare, Kind.VALUE, writer.value(choice.data))
        about = (
            [prose(shorten(choice.description, _DESCRIPTION_WIDTH))] if choice.description else []
        )
        yield replace(item, detail="default" if choice.is_default else "", documentation=about)
    if site.syntax in (Syntax.JSON, Syntax.FLOW) and site.start == site.end:
        for kind, label in (("object", "{}"), ("array", "[]")):
            if kind in candidates.types:
                yield _item(site, label, label, Kind.VALUE, writer.collection(kind))


def _keys(
    place: CompletionContext,
    result: DocumentResult,
    site: Site,
    writer: Writer,
    is_new: bool = False,
) -> Iterator[Item]:
    candidates = candidate_rules_at(result, site.path, for_keys=not is_new)
    inherited = _inherited(place, result, site.path)
    required = {name: None for name in _required(candidates, site) if name not in inherited}
    names = dict(required)
    for rule in candidates.rules:
        names.update(dict.fromkeys((*rule.keywords.get("required", ()), *rule.properties)))
        for each in rule.names.possibly if rule.names else ():
            names.update({name: None for name in each.choices or () if isinstance(name, str)})
    names.update(dict.fromkeys(inherited))
    for name in matching(site.typed, (each for each in names if each not in site.present)):
        child = candidates.child(name)
        if _is_forbidden(child):
            continue
        entry = inherited.get(name)
        types = child.types or _types_written(entry)
        default = _default(result, child, name)
        details = ["required" if name in required else "", join(types), default]
        yield replace(
            _item(site, escape_controls(name), name, Kind.KEY, writer.key(name, child, types)),
            detail=" · ".join(filter(None, details)),
            documentation=_documentation(result, (*site.path, name), child, entry),
            is_deprecated=any(rule.written.get("deprecated") is True for rule in child.rules),
        )


def _item(site: Site, label: str, bare: str, kind: Kind, texts: tuple[str, str]) -> Item:
    compared = f"{site.quote}{bare}{site.quote}"
    return Item(
        label,
        kind,
        site.start,
        site.end,
        *texts,
        filter_text=None if compared == label else compared,
        comma_at=site.comma_at,
    )


def _required(candidates: CandidateRules, site: Site) -> Iterator[str]:
    for rule in (rule for rule, is_sure in candidates.rules.items() if is_sure):
        yield from rule.keywords.get("required", ())
        for keyword in ("dependentRequired", "dependencies"):
            for key, names in rule.keywords.get(keyword, {}).items():
                if key in site.present and isinstance(names, list):
                    yield from names


def _is_forbidden(child: CandidateRules) -> bool:
    forbidding = [is_sure for rule, is_sure in child.rules.items() if rule.forbids]
    return any(forbidding) or 0 < len(forbidding) == len(child.rules)


def _inherited(place: CompletionContext, result: DocumentResult, path: Path) -> dict[str, Entry]:
    """The keys of the layers below. A list replaces another, so its items inherit nothing."""
    entries: dict[str, Entry] = {}
    for layer in result.layers if all(isinstance(step, str) for step in path) else ():
        if layer.document is place.document:
            break
        found = find(layer.document.root, path)
        if found and isinstance(found[1], Mapping):
            entries |= found[1].entries
    return entries


def _types_written(entry: Entry | None) -> tuple[str, ...]:
    node = entry.value if entry else None
    return ("object",) if isinstance(node, Mapping) else ("array",) * isinstance(node, Sequence)


def _items_above(place: CompletionContext, path: Path) -> int:
    found = find(place.document.written, path)
    items = found[1].items if found and isinstance(found[1], Sequence) else ()
    return sum(item.start < place.offset for item in items)


def _default(result: DocumentResult, child: CandidateRules, name: str) -> str:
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
        lines.append(dotted([each] for each in dict.fromkeys(constraints(sure))))
    if inherited:
        value = result.value.at(path)
        shown: Line = [Code(show_inline(value, _VALUE_WIDTH)), " "] if value else []
        lines.append([*shown, "in ", Link.to(inherited.key)])
    return [line for line in lines if line]


def _description_of_choice(rule: Rule, index: int) -> str | None:
    if "const" in rule.keywords:
        return description_of((rule,))
    listed = rule.written.get("enumDescriptions") or rule.written.get("markdownEnumDescriptions")
    return str(listed[index]) if isinstance(listed, list) and index < len(listed) else None
