"""Drops the violations that only follow from another, so that one mistake gives one finding."""

from itertools import count

from configlens.core import limits
from configlens.core.messages import near_miss
from configlens.core.paths import Path
from configlens.resolution.values import Origin, Target, Unknown, Value
from configlens.schema.rules import Rules
from configlens.validation.best_match import missing_keys, narrow
from configlens.validation.coercion import Coercer
from configlens.validation.verdicts import Violation

# At most this many bad values are tested for having sent an `if` the wrong way, because each test
# validates the whole config again.
_MAX_SUSPECTS = 12


def root_causes(
    resolved: Value, validated: Value, rules: Rules, coercer: Coercer
) -> list[Violation]:
    """Return the violations and warnings to report for `validated`, the coerced `resolved`."""
    violations = narrow(coercer.validator.violations(rules, validated))
    if coercer.profile.is_type_directed:
        violations = [violation for violation in violations if violation.keyword != "uniqueItems"]
    violations = _without_misled_conditions(violations, resolved, rules, coercer)
    warnings = (
        warning for rule in rules for warning in coercer.validator.verdict(rule, validated).warnings
    )
    return _without_consequences(narrow([*violations, *warnings]))


def _without_misled_conditions(
    violations: list[Violation], resolved: Value, rules: Rules, coercer: Coercer
) -> list[Violation]:
    """Drop the violations that go away when a bad value that an `if` tested is made unknown."""
    causes: list[Violation] = []
    suspects = [violation for violation in violations if not violation.value.is_collection]
    for suspect in sorted(suspects, key=lambda violation: violation.conditional)[:_MAX_SUSPECTS]:
        others = [violation for violation in violations if violation.path != suspect.path]
        if len(others) == len(violations) or not any(violation.conditional for violation in others):
            continue
        without = resolved.with_value_at(suspect.path, suspect.value.with_data(Unknown.FAILED))
        remaining = narrow(coercer.validator.violations(rules, coercer.coerce(without, rules)))
        if len(remaining) < len(others):
            causes.append(suspect)
            resolved, violations = without, remaining
    return causes + violations


def _without_consequences(violations: list[Violation]) -> list[Violation]:
    """Drop a key that is missing because it is misspelt, and a reference to a reported value."""
    unknown: dict[Path, list[str]] = {}
    for violation in violations:
        if violation.keyword == "forbidden":
            unknown.setdefault(violation.path[:-1], []).append(str(violation.path[-1]))
    reported = {(violation.path, violation.keyword) for violation in violations}

    tries = count()

    def is_consequence(violation: Violation) -> bool:
        if keys := missing_keys(violation):
            if violation.path not in unknown or next(tries) > limits.FINDINGS_IN_FILE:
                return False
            return any(near_miss(key, unknown[violation.path]) for key in keys)
        origin = violation.value.origin
        while isinstance(origin, Origin) and isinstance(origin.source, Target):
            if (
                violation.keyword != "forbidden"
                and (origin.source.path, violation.keyword) in reported
            ):
                return True
            origin = origin.source.value.origin
        return False

    return [violation for violation in violations if not is_consequence(violation)]
