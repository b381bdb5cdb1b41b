"""Which branch of a union a mapping means, where several hold.

A branch whose keys are all optional holds for nearly any mapping, but its types and defaults
are not for a mapping that is written with the keys of another.
"""

from configlens.resolution.values import Value
from configlens.schema.rules import Rule, Rules


def _keys_named(branch: Rule, value: Value) -> int:
    if not isinstance(value.data, dict):
        return 0
    named = [each.properties for each in branch.possibly if each.properties]
    return sum(any(key in each for each in named) for key in value.data)


def closer_branches(holding: Rule, branches: Rules, value: Value) -> list[Rule]:
    """Those that name more of the mapping's keys than `holding` does, the closest first."""
    if not isinstance(value.data, dict) or not _names_keys(holding):
        return []
    least = _keys_named(holding, value)
    if least == len(value.data):
        return []
    counts = {each: _keys_named(each, value) for each in branches}
    return sorted((each for each in branches if counts[each] > least), key=lambda b: -counts[b])


def without_rivals(rules: Rules, effective: Rules, value: Value) -> Rules:
    """`effective`, which `rules` lead to, with only the closest branch of each `anyOf`."""
    kept: set[Rule] = set()
    stack = list(rules)
    while stack:
        rule = stack.pop()
        if rule in effective and rule not in kept:
            kept.add(rule)
            rivals = [each for each in rule.any_of if each in effective and _names_keys(each)]
            if rivals:
                rivals.remove(max(rivals, key=lambda each: _keys_named(each, value)))
            stack += [*rule.all_of, *(each for each in rule.alternatives() if each not in rivals)]
    return tuple(each for each in effective if each in kept)


def _names_keys(branch: Rule) -> bool:
    return any(each.properties for each in branch.possibly)
