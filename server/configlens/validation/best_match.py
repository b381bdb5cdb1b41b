"""One mistake, one fault: finds the branch of a failed union that the user meant."""

from collections.abc import Iterable, Sequence

from configlens.core import work_budget
from configlens.core.messages import near_miss
from configlens.resolution.values import Value
from configlens.schema.rules import Rule, named_types
from configlens.validation.verdicts import Branch, Violation

_UNIONS = ("anyOf", "oneOf", "if")
_LISTINGS = ("enum", "const")
_NUMERIC_TYPES = frozenset({"integer", "number"})
# Of several faults in one value, the first here says the most.
_PRIORITY = ("forbidden", "propertyNames", "enum", "const", "type", "alternatives")
_MANY = 50
# In the units of `effort`.
_TO_REPEAT = 1_200


def narrow(violations: Iterable[Violation]) -> list[Violation]:
    """No union is left. One whose branches are equally likely becomes "alternatives"."""
    narrowed: list[Violation] = []
    met: set[object] = set()
    for violation in violations:
        if violation.keyword not in _UNIONS:
            narrowed.append(violation)
            continue
        # Unions that share subschemas would otherwise be narrowed exponentially often.
        memo, key = violation.value.memo, (narrow, id(violation.branches))
        if key not in memo:
            memo[key] = violation.branches, _narrow_union(violation._replace(path=()))
        if key in met and len(memo[key][1]) > _MANY:
            # Aliases repeat a large value, and so its faults, at every level.
            work_budget.spend(len(memo[key][1]) * _TO_REPEAT, violation.value.node)
        met.add(key)
        for each in memo[key][1]:
            conditional = each.conditional or violation.conditional
            narrowed.append(each.below(violation.path)._replace(conditional=conditional))
    return _one_for_each_value(narrowed)


def distance(branch: Branch, value: Value) -> tuple[int, ...]:
    """How unlike the value a branch is. Its faults must be narrowed."""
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
    """Whether the value is not even of a type that the rule takes."""
    if violation.keyword == "alternatives":
        return all(any(map(is_mismatch, branch.violations)) for branch in violation.branches)
    if violation.keyword in _LISTINGS:
        actual = violation.value.type_name
        compatible = _NUMERIC_TYPES if actual in _NUMERIC_TYPES else {actual}
        return compatible.isdisjoint(violation.rule.types)
    return violation.keyword == "type"


def wanted_types(violation: Violation) -> tuple[str, ...]:
    if violation.keyword != "alternatives":
        return violation.rule.types
    return named_types(each.rule for branch in violation.branches for each in branch.violations)


def missing_keys(violation: Violation) -> list[str]:
    """The key that is missing, or the keys of alternatives that lack nothing else."""
    if violation.key is not None:
        return [violation.key]
    keys = [each.key for branch in violation.branches for each in branch.violations]
    return [] if None in keys else [key for key in keys if key is not None]


def listed_choices(violation: Violation) -> list[object]:
    if violation.keyword != "alternatives":
        return list(violation.rule.choices or ()) if violation.keyword in _LISTINGS else []
    return [
        c
        for branch in violation.branches
        for each in branch.violations
        for c in listed_choices(each)
    ]


def _narrow_union(violation: Violation) -> list[Violation]:
    value = violation.value
    branches = [Branch(rule, tuple(narrow(violations))) for rule, violations in violation.branches]
    branches = [each for each in branches if not each.rule.forbids] or branches
    ranks = [distance(branch, value) for branch in branches]
    fitting = [each for each, rank in zip(branches, ranks, strict=True) if not rank[0]]
    if not fitting or not value.is_collection:
        if len(fitting) == 1 and not any(map(listed_choices, fitting[0].violations)):
            return list(fitting[0].violations)
        return [_alternatives(violation, branches)]
    if shared := _shared_discriminator(fitting):
        return [_alternatives(shared[0], [Branch(each.rule, (each,)) for each in shared])]
    # Where only keys are missing, a branch is no likelier for needing fewer of them.
    best = [each for each, rank in zip(branches, ranks, strict=True) if rank[:3] == min(ranks)[:3]]
    if not all(each.key and not each.path for branch in best for each in branch.violations):
        best = [each for each, rank in zip(branches, ranks, strict=True) if rank == min(ranks)]
    common = [
        each
        for each in best[0].violations
        if all(any(_is_same(each, other) for other in branch.violations) for branch in best[1:])
    ]
    if common:
        return common
    violations = [each for branch in best for each in branch.violations]
    if all(each.key and not each.path for each in violations):
        return [_alternatives(violation, best)]
    if all(each.path == violations[0].path and not each.key for each in violations):
        return [_alternatives(violations[0], [Branch(each.rule, (each,)) for each in violations])]
    return list(best[0].violations)


def _alternatives(at: Violation, branches: Sequence[Branch]) -> Violation:
    flat: dict[Rule, Branch] = {}
    for branch in branches:
        nested = len(branch.violations) == 1 and branch.violations[0].keyword == "alternatives"
        for each in branch.violations[0].branches if nested else (branch,):
            flat.setdefault(each.rule, each)
    if len(flat) == 1 and len(branches[0].violations) == 1:
        return branches[0].violations[0]
    return Violation("alternatives", at.rule, at.value, at.path, branches=tuple(flat.values()))


def _shared_discriminator(branches: list[Branch]) -> list[Violation]:
    """The faults of a key such as `kind` whose value picks none of the branches."""
    for first in branches[0].violations if len(branches) > 1 else ():
        violations = [
            next(
                (each for each in b.violations if each.path == first.path and listed_choices(each)),
                None,
            )
            for b in branches
        ]
        if first.path and all(violations):
            return [each for each in violations if each]
    return []


def _is_discriminator(violation: Violation) -> bool:
    is_tag = violation.keyword in _LISTINGS and len(violation.rule.choices or ()) == 1
    return is_tag and len(violation.path) == 1 and isinstance(violation.path[0], str)


def _is_same(one: Violation, other: Violation) -> bool:
    if (one.path, one.keyword, one.key) != (other.path, other.keyword, other.key):
        return False
    if one.key or one.keyword == "forbidden" or one.rule is other.rule:
        return True
    asked = one.rule.keywords.get(one.keyword)
    return asked is not None and bool(asked == other.rule.keywords.get(one.keyword))


def _one_for_each_value(violations: list[Violation]) -> list[Violation]:
    """A value has one fault of its own, and nothing counts inside one that is misplaced."""
    chosen: dict[object, Violation] = {}
    for violation in sorted(violations, key=_priority):
        chosen.setdefault((violation.path, violation.key), violation)
    misplaced = {f.path for f in chosen.values() if f.keyword == "forbidden" or is_mismatch(f)}
    return [
        violation
        for violation in chosen.values()
        if not misplaced
        or misplaced.isdisjoint(
            violation.path[:n] for n in range(len(violation.path) + bool(violation.key))
        )
    ]


def _priority(violation: Violation) -> int:
    if (
        violation.keyword in _LISTINGS
        and "type" in violation.rule.keywords
        and is_mismatch(violation)
    ):
        return len(_PRIORITY)
    return _PRIORITY.index(violation.keyword) if violation.keyword in _PRIORITY else len(_PRIORITY)
