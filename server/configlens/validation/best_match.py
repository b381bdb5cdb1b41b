"""Finds the branch of a failed union that the user meant, so one mistake gives one violation."""

from collections.abc import Iterable, Sequence

from configlens.core import work_budget
from configlens.core.messages import near_miss
from configlens.resolution.values import Value
from configlens.schema.rules import Rule, named_types
from configlens.validation.verdicts import Branch, Violation

_UNIONS = ("anyOf", "oneOf", "if")
_CHOICE_KEYWORDS = ("enum", "const")
_NUMERIC_TYPES = frozenset({"integer", "number"})
# When one value has several violations, the one that comes first here is the most useful.
_PRIORITY = ("forbidden", "propertyNames", "enum", "const", "type", "alternatives")
_FREE_REPEATS = 50
# This is the cost of repeating one violation, in the units of `work_budget`.
_COST_TO_REPEAT = 1_200


def narrow(violations: Iterable[Violation]) -> list[Violation]:
    """Replace each failed union with the violations of its best branch.

    A union whose branches are equally likely becomes one "alternatives" violation.
    """
    narrowed: list[Violation] = []
    seen: set[object] = set()
    for violation in violations:
        if violation.keyword not in _UNIONS:
            narrowed.append(violation)
            continue
        # Unions that share subschemas would otherwise be narrowed exponentially often.
        memo, key = violation.value.memo, (narrow, id(violation.branches))
        if key not in memo:
            memo[key] = violation.branches, _narrow_union(violation._replace(path=()))
        if key in seen and len(memo[key][1]) > _FREE_REPEATS:
            # Aliases can repeat a large value, and so its violations, at every level.
            work_budget.spend(len(memo[key][1]) * _COST_TO_REPEAT, violation.value.node)
        seen.add(key)
        for inner in memo[key][1]:
            conditional = inner.conditional or violation.conditional
            narrowed.append(inner.below(violation.path)._replace(conditional=conditional))
    return _one_for_each_value(narrowed)


def distance(branch: Branch, value: Value) -> tuple[int, ...]:
    """Rank how badly the value fits a branch; lower is better.

    The branch's violations must have been through `narrow`.
    """
    own = [violation for violation in branch.violations if not violation.path]
    named = {key for rule in branch.rule.possibly for key in rule.properties}
    named.update(key for rule in branch.rule.always for key in rule.keywords.get("required", ()))
    keys = list(value.data) if isinstance(value.data, dict) else []
    missing = [violation.key for violation in own if violation.key]
    misspelt = sum(
        near_miss(key, (k for k in keys if k not in named)) is not None for key in missing
    )
    return (
        any(is_mismatch(violation) or violation.keyword == "false" for violation in own),
        sum(map(_is_discriminator, branch.violations)),
        -sum(key in named for key in keys) - misspelt,
        len({violation.path[:1] or violation.key for violation in branch.violations}),
        # Having got further into the value is a sign of being the right branch.
        -max((len(violation.path) for violation in branch.violations), default=0),
        sum(map(is_mismatch, branch.violations)),
    )


def is_mismatch(violation: Violation) -> bool:
    """Return whether the value is not even of a type that the rule accepts."""
    if violation.keyword == "alternatives":
        return all(any(map(is_mismatch, branch.violations)) for branch in violation.branches)
    if violation.keyword in _CHOICE_KEYWORDS:
        actual = violation.value.type_name
        compatible = _NUMERIC_TYPES if actual in _NUMERIC_TYPES else {actual}
        return compatible.isdisjoint(violation.rule.types)
    return violation.keyword == "type"


def wanted_types(violation: Violation) -> tuple[str, ...]:
    if violation.keyword != "alternatives":
        return violation.rule.types
    return named_types(inner.rule for branch in violation.branches for inner in branch.violations)


def missing_keys(violation: Violation) -> list[str]:
    """Return the missing key, or the keys of a union whose branches lack nothing but keys."""
    if violation.key is not None:
        return [violation.key]
    keys = [inner.key for branch in violation.branches for inner in branch.violations]
    return [] if None in keys else [key for key in keys if key is not None]


def listed_choices(violation: Violation) -> list[object]:
    """Return the `enum` and `const` values that the violation, or any of its branches, asks for."""
    if violation.keyword != "alternatives":
        return list(violation.rule.choices or ()) if violation.keyword in _CHOICE_KEYWORDS else []
    return [
        choice
        for branch in violation.branches
        for inner in branch.violations
        for choice in listed_choices(inner)
    ]


def _narrow_union(violation: Violation) -> list[Violation]:
    value = violation.value
    branches = [Branch(rule, tuple(narrow(violations))) for rule, violations in violation.branches]
    branches = [branch for branch in branches if not branch.rule.forbids] or branches
    ranks = [distance(branch, value) for branch in branches]
    fitting = [branch for branch, rank in zip(branches, ranks, strict=True) if not rank[0]]
    if not fitting or not value.is_collection:
        if len(fitting) == 1 and not any(map(listed_choices, fitting[0].violations)):
            return list(fitting[0].violations)
        return [_alternatives(violation, branches)]
    if shared := _shared_discriminator(fitting):
        return [_alternatives(shared[0], [Branch(inner.rule, (inner,)) for inner in shared])]
    # When only keys are missing, a branch is not more likely just because it needs fewer of them.
    best = [
        branch for branch, rank in zip(branches, ranks, strict=True) if rank[:3] == min(ranks)[:3]
    ]
    if not all(inner.key and not inner.path for branch in best for inner in branch.violations):
        best = [branch for branch, rank in zip(branches, ranks, strict=True) if rank == min(ranks)]
    common = [
        inner
        for inner in best[0].violations
        if all(any(_is_same(inner, other) for other in branch.violations) for branch in best[1:])
    ]
    if common:
        return common
    violations = [inner for branch in best for inner in branch.violations]
    if all(inner.key and not inner.path for inner in violations):
        return [_alternatives(violation, best)]
    if all(inner.path == violations[0].path and not inner.key for inner in violations):
        return [
            _alternatives(violations[0], [Branch(inner.rule, (inner,)) for inner in violations])
        ]
    return list(best[0].violations)


def _alternatives(at: Violation, branches: Sequence[Branch]) -> Violation:
    """Combine branches into one "alternatives" violation, flattening any that are nested."""
    flat: dict[Rule, Branch] = {}
    for branch in branches:
        nested = len(branch.violations) == 1 and branch.violations[0].keyword == "alternatives"
        for inner in branch.violations[0].branches if nested else (branch,):
            flat.setdefault(inner.rule, inner)
    if len(flat) == 1 and len(branches[0].violations) == 1:
        return branches[0].violations[0]
    return Violation("alternatives", at.rule, at.value, at.path, branches=tuple(flat.values()))


def _shared_discriminator(branches: list[Branch]) -> list[Violation]:
    """Return the violations of a key such as `kind` whose value matches none of the branches."""
    for first in branches[0].violations if len(branches) > 1 else ():
        violations = [
            next(
                (
                    violation
                    for violation in branch.violations
                    if violation.path == first.path and listed_choices(violation)
                ),
                None,
            )
            for branch in branches
        ]
        if first.path and all(violations):
            return [violation for violation in violations if violation]
    return []


def _is_discriminator(violation: Violation) -> bool:
    is_tag = violation.keyword in _CHOICE_KEYWORDS and len(violation.rule.choices or ()) == 1
    return is_tag and len(violation.path) == 1 and isinstance(violation.path[0], str)


def _is_same(one: Violation, other: Violation) -> bool:
    if (one.path, one.keyword, one.key) != (other.path, other.keyword, other.key):
        return False
    if one.key or one.keyword == "forbidden" or one.rule is other.rule:
        return True
    asked = one.rule.keywords.get(one.keyword)
    return asked is not None and bool(asked == other.rule.keywords.get(one.keyword))


def _one_for_each_value(violations: list[Violation]) -> list[Violation]:
    """Keep one violation for each value, and none inside a forbidden or wrongly typed value."""
    chosen: dict[object, Violation] = {}
    for violation in sorted(violations, key=_priority):
        chosen.setdefault((violation.path, violation.key), violation)
    misplaced = {
        violation.path
        for violation in chosen.values()
        if violation.keyword == "forbidden" or is_mismatch(violation)
    }
    return [
        violation
        for violation in chosen.values()
        if not misplaced
        or misplaced.isdisjoint(
            violation.path[:depth] for depth in range(len(violation.path) + bool(violation.key))
        )
    ]


def _priority(violation: Violation) -> int:
    if (
        violation.keyword in _CHOICE_KEYWORDS
        and "type" in violation.rule.keywords
        and is_mismatch(violation)
    ):
        return len(_PRIORITY)
    return _PRIORITY.index(violation.keyword) if violation.keyword in _PRIORITY else len(_PRIORITY)
