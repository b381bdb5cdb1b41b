"""Picks the branch of a union that a mapping is meant for, when several branches hold.

A branch whose keys are all optional holds for nearly any mapping. Its types and defaults should not
be applied to a mapping that is written with the keys of another branch.
"""

from configlens.resolution.values import Value
from configlens.schema.rules import Rule, Rules


def _keys_named(branch: Rule, value: Value) -> int:
    if not isinstance(value.data, dict):
        return 0
    named = [rule.properties for rule in branch.possibly if rule.properties]
    return sum(any(key in properties for properties in named) for key in value.data)


def closer_branches(holding: Rule, branches: Rules, value: Value) -> list[Rule]:
    """Return the branches that name more of the mapping's keys than `holding` does, best first."""
    if not isinstance(value.data, dict) or not _names_keys(holding):
        return []
    least = _keys_named(holding, value)
    if least == len(value.data):
        return []
    counts = {branch: _keys_named(branch, value) for branch in branches}
    return sorted(
        (branch for branch in branches if counts[branch] > least), key=lambda b: -counts[b]
    )


def keep_closest_branches(rules: Rules, effective: Rules, value: Value) -> Rules:
    """Filter `effective`, the rules that `rules` lead to, to the closest branch of each `anyOf`."""
    kept: set[Rule] = set()
    stack = list(rules)
    while stack:
        rule = stack.pop()
        if rule in effective and rule not in kept:
            kept.add(rule)
            other_branches = [
                branch for branch in rule.any_of if branch in effective and _names_keys(branch)
            ]
            if other_branches:
                other_branches.remove(
                    max(other_branches, key=lambda branch: _keys_named(branch, value))
                )
            stack += [
                *rule.all_of,
                *(branch for branch in rule.alternatives() if branch not in other_branches),
            ]
    return tuple(other for other in effective if other in kept)


def _names_keys(branch: Rule) -> bool:
    return any(rule.properties for rule in branch.possibly)
