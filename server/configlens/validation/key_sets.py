"""Rules out the branches of a union by a mapping's keys alone, once for each set of keys.

The mappings of a large config repeat a few sets of keys, and most branches of a union require a key
that a mapping lacks or forbid one that it has. A violation by a mapping whose values are all
unknown holds whatever the values are, before and after coercion.
"""

from typing import Protocol

from configlens.resolution.values import Unknown, Value
from configlens.resolution.wide_collections import WIDE
from configlens.schema.rules import Rule, Rules, closure


class _Validator(Protocol):
    """The part of the validator that this module needs, as the validator imports the module."""

    def allows(self, rules: Rules, value: Value) -> bool: ...


def possible_branches(validator: _Validator, branches: Rules, value: Value) -> Rules:
    """Return the branches, less those that a mapping's keys or a string's type surely fail."""
    data = value.data
    if type(value.origin) is Rule:
        return branches
    if type(data) is str:
        return tuple([branch for branch in branches if branch.allows_strings])
    if type(data) is not dict or len(data) >= WIDE:
        return branches
    key = possible_branches, validator, branches, value.partial, *data
    found: Rules | None = branches[0].memo.get(key)
    if found is None:
        unknown = Value(Unknown.PENDING, value.node)
        keys = Value(dict.fromkeys(data, unknown), value.node, partial=value.partial)
        found = tuple(branch for branch in branches if validator.allows((branch,), keys))
        branches[0].remember(key, found)
    return found


def rules_by_keys(validator: _Validator, rules: Rules, value: Value) -> Rules:
    """Return the rules in effect for a valid mapping, if its keys decide them. Else return none."""
    data = value.data
    if not rules or type(data) is not dict or len(data) >= WIDE or type(value.origin) is Rule:
        return ()
    key = rules_by_keys, validator, rules, value.partial, *data
    found: Rules | None = rules[0].memo.get(key)
    if found is None:
        rules[0].remember(key, found := _decided_rules(validator, rules, value))
    return found


def _decided_rules(validator: _Validator, rules: Rules, value: Value) -> Rules:
    def chosen(rule: Rule) -> list[Rules]:
        unions = filter(None, (rule.any_of, rule.one_of))
        return [possible_branches(validator, branches, value) for branches in unions]

    def is_decided(rule: Rule) -> bool:
        is_open = rule.condition or rule.dependents or rule.unevaluated_properties
        return not is_open and all(len(branches) == 1 for branches in chosen(rule))

    def following(rule: Rule) -> Rules:
        return (*rule.all_of, *(only for (only,) in chosen(rule))) if is_decided(rule) else ()

    found = closure(rules, following)
    return found if all(map(is_decided, found)) else ()
