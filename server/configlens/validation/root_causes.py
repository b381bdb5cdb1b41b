"""One mistake, one fault: drops the faults that only follow from another."""

from itertools import count

from configlens.core import limits
from configlens.core.messages import near_miss
from configlens.core.paths import Path
from configlens.resolution.values import Origin, Target, Unknown, Value
from configlens.schema.rules import Rules
from configlens.validation.best_match import missing_keys, narrow
from configlens.validation.coercion import Coercer
from configlens.validation.verdicts import Fault

# How many bad values are tried for having misled a condition. Each try judges the config again.
_MOST_SUSPECTS = 12


def root_causes(resolved: Value, judged: Value, rules: Rules, coercer: Coercer) -> list[Fault]:
    """The narrowed faults and warnings of `judged`, which is `resolved` after coercion."""
    faults = narrow(coercer.judge.faults(rules, judged))
    faults = _without_misled_conditions(faults, resolved, rules, coercer)
    warnings = (each for rule in rules for each in coercer.judge.verdict(rule, judged).warnings)
    return _without_echoes(narrow([*faults, *warnings]))


def _without_misled_conditions(
    faults: list[Fault], resolved: Value, rules: Rules, coercer: Coercer
) -> list[Fault]:
    """An `if` that saw a bad value may have gone the wrong way. Ask again without that value."""
    causes: list[Fault] = []
    suspects = [each for each in faults if not each.value.is_collection]
    for suspect in sorted(suspects, key=lambda each: each.conditional)[:_MOST_SUSPECTS]:
        others = [each for each in faults if each.path != suspect.path]
        if len(others) == len(faults) or not any(each.conditional for each in others):
            continue
        without = resolved.with_value_at(suspect.path, suspect.value.with_data(Unknown.FAILED))
        remaining = narrow(coercer.judge.faults(rules, coercer.coerce(without, rules)))
        if len(remaining) < len(others):
            causes.append(suspect)
            resolved, faults = without, remaining
    return causes + faults


def _without_echoes(faults: list[Fault]) -> list[Fault]:
    """Drop a key that is missing because it is misspelt, and a reference to a reported value."""
    unknown: dict[Path, list[str]] = {}
    for fault in faults:
        if fault.keyword == "forbidden":
            unknown.setdefault(fault.path[:-1], []).append(str(fault.path[-1]))
    reported = {(fault.path, fault.keyword) for fault in faults}

    tries = count()

    def is_echo(fault: Fault) -> bool:
        if keys := missing_keys(fault):
            if fault.path not in unknown or next(tries) > limits.FINDINGS_IN_FILE:
                return False
            return any(near_miss(key, unknown[fault.path]) for key in keys)
        origin = fault.value.origin
        while isinstance(origin, Origin) and isinstance(origin.source, Target):
            if fault.keyword != "forbidden" and (origin.source.path, fault.keyword) in reported:
                return True
            origin = origin.source.value.origin
        return False

    return [fault for fault in faults if not is_echo(fault)]
