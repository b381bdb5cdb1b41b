"""Finds the schema rules that may still apply to a value that is being typed.

When a union fails, validation reports only its likeliest branch. An unfinished mapping fails every
branch, so completion instead keeps a branch until something that is written rules it out.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from configlens.core.paths import Path, Step
from configlens.engine.pipeline import DocumentResult
from configlens.resolution.values import Unknown, Value
from configlens.schema.patterns import SlowPatternError
from configlens.schema.rules import Rule, Rules, named_types, possible_children, possibly
from configlens.validation.validator import Validator


@dataclass(frozen=True, slots=True)
class CandidateRules:
    """The rules that may apply at one path, and whether a value there would be a secret."""

    # This maps each rule to whether it is certain to apply.
    rules: dict[Rule, bool]
    is_secret: bool = False

    @property
    def types(self) -> tuple[str, ...]:
        """Return the types that the rules name, or else the type that their keywords imply."""
        named = named_types(self.rules)
        if named or not self.rules:
            return named
        if any(rule.properties for rule in self.rules):
            return ("object",)
        return ("array",) if any(rule.other_items for rule in self.rules) else ()

    def child(self, step: Step) -> "CandidateRules":
        """Return the rules for a child that is not written yet, keeping every alternative."""
        try:
            given = _children(self.rules, step)
        except SlowPatternError:
            given = {}
        rules: dict[Rule, bool] = {}
        for rule, is_sure in given.items():
            for possible in rule.possibly:
                rules[possible] = rules.get(possible, False) or (
                    is_sure and possible in rule.always
                )
        return CandidateRules(rules, self.is_secret or any(rule.is_secret for rule in rules))


def candidate_rules_at(result: DocumentResult, path: Path, *, for_keys: bool) -> CandidateRules:
    """Return the rules that may apply at `path`.

    With `for_keys`, the mapping at `path` narrows the alternatives. Without it, the value there is
    about to be replaced, so it is ignored.
    """
    if result.schema is None or result.schema.root is None:
        return CandidateRules({})
    validator = result.checker.coercer.validator
    rules = {result.schema.root: True}
    reachable: Rules = (result.schema.root,)
    value: Value | None = result.checked.validated
    unknown = Value(Unknown.PENDING, result.value.node)
    is_secret = False
    try:
        for depth, step in enumerate(path, 1):
            is_secret |= any(rule.is_secret for rule in possibly(reachable))
            if depth == len(path) and not for_keys and any(rule.has_choices for rule in rules):
                value = value and value.with_value_at((step,), unknown)
            rules = _children(_applicable_rules(validator, rules, value), step)
            reachable, value = possible_children(reachable, step), value and value.child(step)
        is_secret |= any(rule.is_secret for rule in possibly(reachable))
        return CandidateRules(
            _applicable_rules(validator, rules, value if for_keys else None), is_secret
        )
    except (SlowPatternError, RecursionError):
        return CandidateRules({})


def _children(rules: dict[Rule, bool], step: Step) -> dict[Rule, bool]:
    found: dict[Rule, bool] = {}
    for rule, is_sure in rules.items():
        for child in rule.children(step):
            found[child] = found.get(child, False) or is_sure
    leftovers = () if found else (rule.unevaluated(step) for rule in rules)
    return found or {rule: False for rule in leftovers if rule}


def _applicable_rules(
    validator: Validator, rules: dict[Rule, bool], value: Value | None
) -> dict[Rule, bool]:
    """Expand rules through `allOf`, unions and conditions, dropping what `value` rules out."""
    if value and not isinstance(value.data, dict):
        value = None
    if value and value.partial and any(rule.has_choices for rule in rules):
        # The key that is half typed must not leave every condition undecided.
        value = replace(value, partial=False)
    found: dict[Rule, bool] = {}
    stack = list(reversed(rules.items()))
    while stack:
        rule, is_sure = stack.pop()
        if rule not in found or (is_sure and not found[rule]):
            found[rule] = is_sure
            following = [
                (subrule, is_sure and sure) for subrule, sure in _subrules(validator, rule, value)
            ]
            stack.extend(reversed(following))
    return found


def _subrules(validator: Validator, rule: Rule, value: Value | None) -> Iterator[tuple[Rule, bool]]:
    """Yield the subschemas that may apply to the same value, and whether each is certain to."""
    yield from ((subrule, True) for subrule in rule.all_of)
    for union in filter(None, (rule.any_of, rule.one_of)):
        branches = _fitting_branches(validator, union, value) if value else union
        yield from ((branch, len(branches) == 1) for branch in branches)
    if rule.condition:
        test = validator.verdict(rule.condition, value) if value else None
        if test is None or (test.maybe and not test.violations):
            yield from ((branch, False) for branch in (rule.then, rule.otherwise) if branch)
        elif branch := rule.otherwise if test.violations else rule.then:
            yield branch, True
    yield from (
        (dependent, True)
        for key, dependent in rule.dependents.items()
        if value and value.child(key)
    )


def _fitting_branches(validator: Validator, union: Rules, value: Value) -> Rules:
    """Return the branches of a union that fit a mapping. A test that all fail is ignored."""
    written = {str(key): child for key, child in value.children() if child.data is not None}

    def is_mapping(rule: Rule) -> bool:
        return not rule.types or "object" in rule.types

    def fits_discriminators(rule: Rule) -> bool:
        return not any(
            validator.verdict(subrule, written[key]).violations
            for key in written.keys() & rule.properties.keys()
            for subrule in rule.properties[key].always
            if subrule.choices is not None
        )

    def allows_keys(rule: Rule) -> bool:
        return not any(child.forbids for key in written for child in rule.children(key))

    tests: tuple[Callable[[Rule], bool], ...] = (is_mapping, fits_discriminators, allows_keys)
    for test in tests:
        union = tuple(branch for branch in union if all(map(test, branch.always))) or union
    return union
