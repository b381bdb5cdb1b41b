"""The compiled form of a schema: a graph of rules, with every `$ref` already followed."""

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

_MAX_MEMO_ENTRIES = 256
_INDEX_ABOVE_RULE_COUNT = 50


@dataclass(eq=False, repr=False)
class Rule:
    """One compiled subschema. The compiler fills it in, and it never changes after that."""

    document: SchemaDocument
    pointer: Path
    draft: Draft
    # `written` is the whole subschema, and is where annotations are read. `keywords` has only the
    # keywords that are well formed and in effect.
    written: dict[str, Any]
    keywords: dict[str, Any] = field(default_factory=dict)
    # This is the schema `false`, which no value satisfies.
    forbids: bool = False
    # Part of the rule is malformed or could not be loaded, so a value can fail the rule but is
    # never certain to satisfy it.
    incomplete: bool = False

    # These rules apply to the same value. `all_of` includes the targets of references.
    all_of: tuple[Rule, ...] = ()
    any_of: tuple[Rule, ...] = ()
    one_of: tuple[Rule, ...] = ()
    negated: Rule | None = None
    condition: Rule | None = None
    then: Rule | None = None
    otherwise: Rule | None = None
    dependents: dict[str, Rule] = field(default_factory=dict)

    # These rules apply to the keys and items inside the value.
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
    # Later stages cache their results for this rule here, each under its own keys.
    memo: dict[object, Any] = field(default_factory=dict)

    def children(self, step: Step) -> tuple[Rule, ...]:
        """Return the rules that this rule gives to a key or an index, ignoring `allOf` and such."""
        if isinstance(step, int):
            if step < len(self.first_items):
                return (self.first_items[step],)
            return (self.other_items,) if self.other_items else ()
        named = self.properties.get(step)
        found: tuple[Rule, ...] = (named,) if named else ()
        if self.pattern_properties:
            found += tuple(
                rule for pattern, rule in self.pattern_properties if pattern.matches(step)
            )
        return found or ((self.other_properties,) if self.other_properties else ())

    def unevaluated(self, step: Step) -> Rule | None:
        return self.unevaluated_items if isinstance(step, int) else self.unevaluated_properties

    def alternatives(self) -> Iterator[Rule]:
        """Yield the rules for the same value that apply only in some cases."""
        yield from self.any_of
        yield from self.one_of
        yield from (rule for rule in (self.then, self.otherwise) if rule)
        yield from self.dependents.values()

    @cached_property
    def always(self) -> tuple[Rule, ...]:
        """Return this rule and the rules that apply with it whatever the value is."""
        return closure((self,), lambda rule: rule.all_of)

    @cached_property
    def possibly(self) -> tuple[Rule, ...]:
        """Return this rule and the rules that apply with it for at least some values."""
        return closure((self,), lambda rule: (*rule.all_of, *rule.alternatives()))

    @cached_property
    def target(self) -> Rule:
        """Return the rule that this one is merely a `$ref` to, or else this rule itself."""
        rule = self
        while rule.keywords.keys() == {"$ref"} and rule.all_of and not rule.incomplete:
            rule = rule.all_of[0]
        return rule

    @cached_property
    def has_choices(self) -> bool:
        """Return whether the rules that apply with this one depend on the value."""
        return any(rule.condition or any(rule.alternatives()) for rule in self.always)

    @cached_property
    def types(self) -> tuple[str, ...]:
        """Return the types that this rule itself names, by `type`, `enum` or `const`."""
        declared = self.keywords.get("type")
        if declared is not None:
            return tuple(declared) if isinstance(declared, list) else (declared,)
        return tuple(dict.fromkeys(map(type_name, self.choices or ())))

    @cached_property
    def possible_types(self) -> frozenset[str]:
        return frozenset(named_types(self.possibly))

    @cached_property
    def allows_strings(self) -> bool:
        """Return false if a `type` that always applies rules out every string."""
        return all("string" in rule.types for rule in self.always if "type" in rule.keywords)

    @cached_property
    def tested_types(self) -> frozenset[str]:
        """Return the types that an `if` tests the value for."""
        conditions = [rule.condition for rule in self.possibly if rule.condition]
        return frozenset().union(*(test.possible_types | test.tested_types for test in conditions))

    @cached_property
    def defaults(self) -> dict[str, Rule]:
        """Map each key that has a default to the rule that gives the default."""
        sources = {key: annotated(rule.always, "default") for key, rule in self.properties.items()}
        return {key: source for key, source in sources.items() if source}

    @property
    def choices(self) -> list[Any] | None:
        """Return the values that `const` or `enum` allows, or None if the rule has neither."""
        if "const" in self.keywords:
            return [self.keywords["const"]]
        choices: list[Any] | None = self.keywords.get("enum")
        return choices

    @cached_property
    def listed_scalars(self) -> frozenset[object]:
        """Return the strings and numbers of `enum`. Booleans are left out, as `True` equals 1."""
        listed = self.keywords.get("enum", ())
        return frozenset(
            item
            for item in listed
            if isinstance(item, str | int | float) and type(item) is not bool
        )

    @cached_property
    def tags(self) -> dict[str, Any]:
        """Map each discriminator (a key such as `kind` that allows one value) to its value."""
        listed = ((key, rule.choices or []) for key, rule in self.properties.items())
        return {key: choices[0] for key, choices in listed if len(choices) == 1}

    @cached_property
    def is_secret(self) -> bool:
        return self.written.get("writeOnly") is True or self.written.get("format") == "password"

    def remember(self, key: object, result: object) -> None:
        """Cache a result about a scalar.

        Scalars repeat, but there is no limit to how many there are, so a full cache is emptied.
        """
        if len(self.memo) > _MAX_MEMO_ENTRIES:
            self.memo.clear()
        self.memo[key] = result

    def label(self, keyword: str | None = None) -> str:
        """Return the rule's address, such as `schema.yaml#/properties/port/maximum`."""
        steps = (*self.pointer, keyword) if keyword else self.pointer
        escaped = (str(step).replace("~", "~0").replace("/", "~1") for step in steps)
        return f"{self.document.name}#{''.join(f'/{step}' for step in escaped)}"

    def span(self, keyword: str | None = None) -> Span | None:
        exact = keyword and self.document.span_of((*self.pointer, keyword))
        return exact or self.document.span_of(self.pointer)


Rules = tuple[Rule, ...]


def type_name(data: object) -> str:
    """Return the JSON Schema type of plain data, or the class name of any other object."""
    return _TYPE_NAMES.get(type(data)) or type(data).__name__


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
    """Return `rules` and the rules that apply with them whatever the value is."""
    if isinstance(rules, tuple) and len(rules) == 1:
        return rules[0].always
    return tuple(dict.fromkeys(other for rule in rules for other in rule.always))


def possibly(rules: Iterable[Rule]) -> Rules:
    """Return `rules` and the rules that apply with them for at least some values."""
    if isinstance(rules, tuple) and len(rules) < 2:
        return rules[0].possibly if rules else ()
    return tuple(dict.fromkeys(other for rule in rules for other in rule.possibly))


def children(rules: Rules, step: Step) -> Rules:
    """Return the rules that `rules` themselves give to a key or an index."""
    if len(rules) == 1:
        return rules[0].children(step)
    if len(rules) > _INDEX_ABOVE_RULE_COUNT and isinstance(step, str):
        rules = _rules_for_key(rules, step)
    return tuple({child: None for rule in rules for child in rule.children(step)})


class ChildRules(dict[Step, Rules]):
    """Maps a key or an index to its `children`, which are worked out when first asked for."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self.depend_on_index = any(rule.first_items for rule in rules)
        self._depend_on_key = any(rule.properties or rule.pattern_properties for rule in rules)

    def __missing__(self, step: Step) -> Rules:
        # A collection with thousands of children nearly always gives them all the same rules.
        if step and not (self._depend_on_key if isinstance(step, str) else self.depend_on_index):
            return self["" if isinstance(step, str) else 0]
        found = children(self._rules, step)
        if len(self) < _MAX_MEMO_ENTRIES:
            self[step] = found
        return found


_NO_CHILD_RULES = ChildRules(())


def child_rules(rules: Rules) -> ChildRules:
    """Return the table of `children` for these rules, which all their collections share."""
    if not rules:
        return _NO_CHILD_RULES
    table: ChildRules | None = rules[0].memo.get(rules)
    if table is None:
        rules[0].remember(rules, table := ChildRules(rules))
    return table


def possible_children(rules: Rules, step: Step) -> Rules:
    """Return every rule that could apply to a key or an index, whatever the values are."""
    reachable = possibly(rules)
    return children(reachable, step) or tuple(
        filter(None, (rule.unevaluated(step) for rule in reachable))
    )


def named_types(rules: Iterable[Rule]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for rule in rules for name in rule.types))


def annotated(rules: Iterable[Rule], keyword: str) -> Rule | None:
    """Return the first rule that has the given annotation, such as `default`."""
    return next((rule for rule in rules if keyword in rule.written), None)


def first_substantive_rule(rules: Rules) -> Rule | None:
    """Return the first rule that is more than a bare `$ref`, or failing that the first rule."""
    return next((rule for rule in rules if set(rule.written) != {"$ref"}), next(iter(rules), None))


def _rules_for_key(rules: Rules, key: str) -> Rules:
    """Return the rules that may apply to `key`, in their original order.

    The index from keys to rules is cached for as long as the same rules are passed in.
    """
    positions_by_key: dict[str, list[int]]
    any_key_positions: list[int]
    indexed, positions_by_key, any_key_positions = rules[0].memo.get(_rules_for_key) or ((), {}, [])
    if indexed is not rules and indexed != rules:
        positions_by_key, any_key_positions = {}, []
        for position, rule in enumerate(rules):
            if rule.pattern_properties or rule.other_properties:
                any_key_positions.append(position)
            for name in rule.properties:
                positions_by_key.setdefault(name, []).append(position)
        rules[0].memo[_rules_for_key] = rules, positions_by_key, any_key_positions
    return tuple(
        rules[position] for position in sorted({*positions_by_key.get(key, ()), *any_key_positions})
    )


def closure(rules: Rules, neighbours: Callable[[Rule], Iterable[Rule]]) -> Rules:
    """Return every rule that is reachable from `rules`, in depth-first order."""
    found: dict[Rule, None] = {}
    stack = list(reversed(rules))
    while stack:
        rule = stack.pop()
        if rule not in found:
            found[rule] = None
            stack.extend(reversed(list(neighbours(rule))))
    return tuple(found)
