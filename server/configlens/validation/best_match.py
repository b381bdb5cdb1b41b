"""One mistake, one fault: finds the branch of a failed union that the user meant."""

from collections.abc import Iterable, Sequence

from configlens.core import work_budget
from configlens.core.messages import near_miss
from configlens.resolution.values import Value
from configlens.schema.rules import Rule, named_types
from configlens.validation.verdicts import Branch, Fault

_UNIONS = ("anyOf", "oneOf", "if")
_LISTINGS = ("enum", "const")
# Of several faults in one value, the first here says the most.
_PRIORITY = ("forbidden", "propertyNames", "enum", "const", "type", "alternatives")
_MANY = 50
# In the units of `effort`.
_TO_REPEAT = 1_200


def narrow(faults: Iterable[Fault]) -> list[Fault]:
    """No union is left. One whose branches are equally likely becomes "alternatives"."""
    narrowed: list[Fault] = []
    met: set[object] = set()
    for fault in faults:
        if fault.keyword not in _UNIONS:
            narrowed.append(fault)
            continue
        # Unions that share subschemas would otherwise be narrowed exponentially often.
        memo, key = fault.value.memo, (narrow, id(fault.branches))
        if key not in memo:
            memo[key] = fault.branches, _narrow_union(fault._replace(path=()))
        if key in met and len(memo[key][1]) > _MANY:
            # Aliases repeat a large value, and so its faults, at every level.
            work_budget.spend(len(memo[key][1]) * _TO_REPEAT, fault.value.node)
        met.add(key)
        for each in memo[key][1]:
            conditional = each.conditional or fault.conditional
            narrowed.append(each.below(fault.path)._replace(conditional=conditional))
    return _one_for_each_value(narrowed)


def distance(branch: Branch, value: Value) -> tuple[int, ...]:
    """How unlike the value a branch is. Its faults must be narrowed."""
    own = [fault for fault in branch.faults if not fault.path]
    named = {key for rule in branch.rule.possibly for key in rule.properties}
    named.update(key for rule in branch.rule.always for key in rule.keywords.get("required", ()))
    keys = list(value.data) if isinstance(value.data, dict) else []
    missing = [fault.key for fault in own if fault.key]
    misspelt = sum(
        near_miss(key, (k for k in keys if k not in named)) is not None for key in missing
    )
    return (
        any(is_mismatch(fault) or fault.keyword == "false" for fault in own),
        sum(map(_is_discriminator, branch.faults)),
        -sum(key in named for key in keys) - misspelt,
        len({fault.path[:1] or fault.key for fault in branch.faults}),
        # Having got further into the value is a sign of being the right branch.
        -max((len(fault.path) for fault in branch.faults), default=0),
        sum(map(is_mismatch, branch.faults)),
    )


def is_mismatch(fault: Fault) -> bool:
    """Whether the value is not even of a type that the rule takes."""
    if fault.keyword == "alternatives":
        return all(any(map(is_mismatch, branch.faults)) for branch in fault.branches)
    if fault.keyword in _LISTINGS:
        kinds = {"number" if name == "integer" else name for name in fault.rule.types}
        return fault.value.type_name.replace("integer", "number") not in kinds
    return fault.keyword == "type"


def wanted_types(fault: Fault) -> tuple[str, ...]:
    if fault.keyword != "alternatives":
        return fault.rule.types
    return named_types(each.rule for branch in fault.branches for each in branch.faults)


def missing_keys(fault: Fault) -> list[str]:
    """The key that is missing, or the keys of alternatives that lack nothing else."""
    if fault.key is not None:
        return [fault.key]
    keys = [each.key for branch in fault.branches for each in branch.faults]
    return [] if None in keys else [key for key in keys if key is not None]


def listed_choices(fault: Fault) -> list[object]:
    if fault.keyword != "alternatives":
        return list(fault.rule.choices or ()) if fault.keyword in _LISTINGS else []
    return [c for branch in fault.branches for each in branch.faults for c in listed_choices(each)]


def _narrow_union(fault: Fault) -> list[Fault]:
    value = fault.value
    branches = [Branch(rule, tuple(narrow(faults))) for rule, faults in fault.branches]
    branches = [each for each in branches if not each.rule.forbids] or branches
    ranks = [distance(branch, value) for branch in branches]
    fitting = [each for each, rank in zip(branches, ranks, strict=True) if not rank[0]]
    if not fitting or not value.is_collection:
        if len(fitting) == 1 and not any(map(listed_choices, fitting[0].faults)):
            return list(fitting[0].faults)
        return [_alternatives(fault, branches)]
    if shared := _shared_discriminator(fitting):
        return [_alternatives(shared[0], [Branch(each.rule, (each,)) for each in shared])]
    # Where only keys are missing, a branch is no likelier for needing fewer of them.
    best = [each for each, rank in zip(branches, ranks, strict=True) if rank[:3] == min(ranks)[:3]]
    if not all(each.key and not each.path for branch in best for each in branch.faults):
        best = [each for each, rank in zip(branches, ranks, strict=True) if rank == min(ranks)]
    common = [
        each
        for each in best[0].faults
        if all(any(_is_same(each, other) for other in branch.faults) for branch in best[1:])
    ]
    if common:
        return common
    faults = [each for branch in best for each in branch.faults]
    if all(each.key and not each.path for each in faults):
        return [_alternatives(fault, best)]
    if all(each.path == faults[0].path and not each.key for each in faults):
        return [_alternatives(faults[0], [Branch(each.rule, (each,)) for each in faults])]
    return list(best[0].faults)


def _alternatives(at: Fault, branches: Sequence[Branch]) -> Fault:
    flat: dict[Rule, Branch] = {}
    for branch in branches:
        nested = len(branch.faults) == 1 and branch.faults[0].keyword == "alternatives"
        for each in branch.faults[0].branches if nested else (branch,):
            flat.setdefault(each.rule, each)
    if len(flat) == 1 and len(branches[0].faults) == 1:
        return branches[0].faults[0]
    return Fault("alternatives", at.rule, at.value, at.path, branches=tuple(flat.values()))


def _shared_discriminator(branches: list[Branch]) -> list[Fault]:
    """The faults of a key such as `kind` whose value picks none of the branches."""
    for first in branches[0].faults if len(branches) > 1 else ():
        faults = [
            next(
                (each for each in b.faults if each.path == first.path and listed_choices(each)),
                None,
            )
            for b in branches
        ]
        if first.path and all(faults):
            return [each for each in faults if each]
    return []


def _is_discriminator(fault: Fault) -> bool:
    is_tag = fault.keyword in _LISTINGS and len(fault.rule.choices or ()) == 1
    return is_tag and len(fault.path) == 1 and isinstance(fault.path[0], str)


def _is_same(one: Fault, other: Fault) -> bool:
    if (one.path, one.keyword, one.key) != (other.path, other.keyword, other.key):
        return False
    if one.key or one.keyword == "forbidden" or one.rule is other.rule:
        return True
    asked = one.rule.keywords.get(one.keyword)
    return asked is not None and bool(asked == other.rule.keywords.get(one.keyword))


def _one_for_each_value(faults: list[Fault]) -> list[Fault]:
    """A value has one fault of its own, and nothing counts inside one that is misplaced."""
    chosen: dict[object, Fault] = {}
    for fault in sorted(faults, key=_priority):
        chosen.setdefault((fault.path, fault.key), fault)
    misplaced = {f.path for f in chosen.values() if f.keyword == "forbidden" or is_mismatch(f)}
    return [
        fault
        for fault in chosen.values()
        if not misplaced
        or misplaced.isdisjoint(fault.path[:n] for n in range(len(fault.path) + bool(fault.key)))
    ]


def _priority(fault: Fault) -> int:
    if fault.keyword in _LISTINGS and "type" in fault.rule.keywords and is_mismatch(fault):
        return len(_PRIORITY)
    return _PRIORITY.index(fault.keyword) if fault.keyword in _PRIORITY else len(_PRIORITY)
