"""A schema as a graph of rules, with every `$ref` already followed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from configlens.core.paths import Path, Step
from configlens.core.spans import Span
from configlens.schema.documents import SchemaDocument
from configlens.schema.drafts import Draft
from configlens.schema.patterns import Pattern

_MOST_REMEMBERED = 256
_MANY = 50


@dataclass(eq=False, repr=False)
class Rule:
    """One subschema. It is filled in by the compiler, and never changes after that."""

    document: SchemaDocument
    pointer: Path
    draft: Draft
    # Everything written, for annotations; and the well-formed keywords that are in effect.
    written: dict[str, Any]
    keywords: dict[str, Any] = field(default_factory=dict)
    # The schema `false`.
    forbids: bool = False
    # Part of the rule is malformed or out of reach, so it can fail but never surely hold.
    incomplete: bool = False

    # Rules for the same value. `all_of` includes the targets of references.
    all_of: tuple[Rule, ...] = ()
    any_of: tuple[Rule, ...] = ()
    one_of: tuple[Rule, ...] = ()
    negated: Rule | None = None
    condition: Rule | None = None
    then: Rule | None = None
    otherwise: Rule | None = None
    dependents: dict[str, Rule] = field(default_factory=dict)

    # Rules for the values inside it.
    properties: dict[str, Rule] = field(default_factory=dict)
    pattern_properties: tuple[tuple[Pattern, Rule], ...] = ()
    other_properties: Rule | None = None
    unevaluated_properties: Rule | None = None
    names: Rule | None = None
    first_items: tuple[Rule, ...] = ()
    other_items: Rule | None = None
    unevaluated_items: Rule | None = None
    contains: Rule | None = None

    pattern: Pattern | None = None
    # Results that later stages worked out for this rule, under keys of their own.
    memo: dict[object, Any] = field(default_factory=dict)

    def children(self, step: Step) -> tuple[Rule, ...]:
        """The rules that this one alone gives to a key or an index."""
        if isinstance(step, int):
            if step < len(self.first_items):
                return (self.first_items[step],)
            return (self.other_items,) if self.other_items else ()
        named = self.properties.get(step)
        found: tuple[Rule, ...] = (named,) if named else ()
        if self.pattern_properties:
            found += tuple(rule for each, rule in self.pattern_properties if each.matches(step))
        return found or ((self.other_properties,) if self.other_properties else ())

    def unevaluated(self, step: Step) -> Rule | None:
        return self.unevaluated_items if isinstance(step, int) else self.unevaluated_properties

    def alternatives(self) -> Iterator[Rule]:
        """The rules for the same value that hold only in some cases."""
        yield from self.any_of
        yield from self.one_of
        yield from (rule for rule in (self.then, self.otherwise) if rule)
        yield from self.dependents.values()

    @cached_property
    def always(self) -> tuple[Rule, ...]:
        """This rule and those that hold with it whatever the value is."""
        return _closure(self, lambda rule: rule.all_of)

    @cached_property
    def possibly(self) -> tuple[Rule, ...]:
        """This rule and those that hold with it for some value."""
        return _closure(self, lambda rule: (*rule.all_of, *rule.alternatives()))

    @cached_property
    def has_choices(self) -> bool:
        """Whether what holds with this rule depends on the value."""
        return any(rule.condition or any(rule.alternatives()) for rule in self.always)

    @cached_property
    def types(self) -> tuple[str, ...]:
        """The types that this rule alone names, by `type`, `enum` or `const`."""
        declared = self.keywords.get("type")
        if declared is not None:
            return tuple(declared) if isinstance(declared, list) else (declared,)
        return tuple(dict.fromkeys(map(type_name, self.choices or ())))

    @cached_property
    def possible_types(self) -> frozenset[str]:
        return frozenset(named_types(self.possibly))

    @cached_property
    def tested_types(self) -> frozenset[str]:
        """The types that an `if` asks the value about."""
        conditions = [rule.condition for rule in self.possibly if rule.condition]
        return frozenset().union(*(each.possible_types | each.tested_types for each in conditions))

    @cached_property
    def defaults(self) -> dict[str, Rule]:
        """For each key that has a default, the rule that gives it."""
        sources = {key: annotated(rule.always, "default") for key, rule in self.properties.items()}
        return {key: source for key, source in sources.items() if source}

    @property
    def choices(self) -> list[Any] | None:
        if "const" in self.keywords:
            return [self.keywords["const"]]
        choices: list[Any] | None = self.keywords.get("enum")
        return choices

    @cached_property
    def listed_scalars(self) -> frozenset[object]:
        """The strings and numbers of `enum`. No boolean is among them, as `True` equals 1."""
        listed = self.keywords.get("enum", ())
        return frozenset(
            e for e in listed if isinstance(e, str | int | float) and type(e) is not bool
        )

    @cached_property
    def tags(self) -> dict[str, Any]:
        """The keys that may have just one value, such as `kind`, with that value."""
        listed = ((key, rule.choices or []) for key, rule in self.properties.items())
        return {key: choices[0] for key, choices in listed if len(choices) == 1}

    @property
    def is_secret(self) -> bool:
        return self.written.get("writeOnly") is True or self.written.get("format") == "password"

    def remember(self, key: object, result: object) -> None:
        """For what is asked about scalars, which repeat, but of which there is no end."""
        if len(self.memo) > _MOST_REMEMBERED:
            self.memo.clear()
        self.memo[key] = result

    def label(self, keyword: str | None = None) -> str:
        """As in `schema.yaml#/properties/port/maximum`."""
        steps = (*self.pointer, keyword) if keyword else self.pointer
        escaped = (str(step).replace("~", "~0").replace("/", "~1") for step in steps)
        return f"{self.document.name}#{''.join(f'/{step}' for step in escaped)}"

    def span(self, keyword: str | None = None) -> Span | None:
        exact = keyword and self.document.span_of((*self.pointer, keyword))
        return exact or self.document.span_of(self.pointer)


Rules = tuple[Rule, ...]


def type_name(data: object) -> str:
    """The JSON Schema type of plain data."""
    return _TYPE_NAMES.get(type(data)) or type(data).__name__.replace("Unknown", "unknown")


_TYPE_NAMES: dict[type, str] = {
    str: "string",
    bool: "boolean",
    int: "integer",
    float: "number",
    dict: "object",
    list: "array",
    type(None): "null",
}


def always(rules: Iterable[Rule]) -> Rules:
    if isinstance(rules, tuple) and len(rules) == 1:
        return rules[0].always
    return tuple(dict.fromkeys(each for rule in rules for each in rule.always))


def possibly(rules: Iterable[Rule]) -> Rules:
    if isinstance(rules, tuple) and len(rules) < 2:
        return rules[0].possibly if rules else ()
    return tuple(dict.fromkeys(each for rule in rules for each in rule.possibly))


def children(rules: Rules, step: Step) -> Rules:
    """What each of `rules`, alone, gives to a key or an index."""
    if len(rules) == 1:
        return rules[0].children(step)
    if len(rules) > _MANY and isinstance(step, str):
        rules = _with_a_say(rules, step)
    return tuple({each: None for rule in rules for each in rule.children(step)})


def possible_children(rules: Rules, step: Step) -> Rules:
    """Every rule that a key or an index could come under, whatever the values are."""
    reachable = possibly(rules)
    leftovers = (rule.unevaluated(step) for rule in reachable)
    return children(reachable, step) or tuple(rule for rule in leftovers if rule)


def named_types(rules: Iterable[Rule]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for rule in rules for name in rule.types))


def annotated(rules: Iterable[Rule], keyword: str) -> Rule | None:
    """The first rule that has an annotation such as `default`."""
    return next((rule for rule in rules if keyword in rule.written), None)


def telling_rule(rules: Rules) -> Rule | None:
    """The first that is more than a pointer to another."""
    return next((rule for rule in rules if set(rule.written) != {"$ref"}), next(iter(rules), None))


def _with_a_say(rules: Rules, key: str) -> Rules:
    """In their order, by an index that is kept for as long as the same rules are asked about."""
    naming: dict[str, list[int]]
    open_ones: list[int]
    indexed, naming, open_ones = rules[0].memo.get(_with_a_say) or ((), {}, [])
    if indexed is not rules and indexed != rules:
        naming, open_ones = {}, []
        for place, rule in enumerate(rules):
            if rule.pattern_properties or rule.other_properties:
                open_ones.append(place)
            for name in rule.properties:
                naming.setdefault(name, []).append(place)
        rules[0].memo[_with_a_say] = rules, naming, open_ones
    return tuple(rules[place] for place in sorted({*naming.get(key, ()), *open_ones}))


def _closure(first: Rule, neighbours: Callable[[Rule], Iterable[Rule]]) -> Rules:
    found: dict[Rule, None] = {}
    stack = [first]
    while stack:
        rule = stack.pop()
        if rule not in found:
            found[rule] = None
            stack.extend(reversed(list(neighbours(rule))))
    return tuple(found)
