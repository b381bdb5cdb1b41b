"""The rules that a value may yet come under.

Validation blames the one likeliest branch of a union that fails. An unfinished mapping fails them
all, so here a branch stays until something that is written speaks against it.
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
    # Each rule, and whether it surely holds.
    rules: dict[Rule, bool]
    is_secret: bool = False

    @property
    def types(self) -> tuple[str, ...]:
        named = named_types(self.rules)
        if named or not self.rules:
            return named
        if any(rule.properties for rule in self.rules):
            return ("object",)
        return ("array",) if any(rule.other_items for rule in self.rules) else ()

    def child(self, step: Step) -> "CandidateRules":
        """With every alternative, as for a value that is not written yet."""
        try:
            given = _children(self.rules, step)
        except SlowPatternError:
            given = {}
        rules: dict[Rule, bool] = {}
        for rule, is_sure in given.items():
            for each in rule.possibly:
                rules[each] = rules.get(each, False) or (is_sure and each in rule.always)
        return CandidateRules(rules, self.is_secret or any(rule.is_secret for rule in rules))


def candidate_rules_at(result: DocumentResult, path: Path, *, for_keys: bool) -> CandidateRules:
    """Without `for_keys`, what is written at `path` is about to be replaced and has no say."""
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
            if depth == len(path) and not for_keys and any(r.has_choices for r in rules):
                value = value and value.with_value_at((step,), unknown)
            rules = _children(_open_rules(validator, rules, value), step)
            reachable, value = possible_children(reachable, step), value and value.child(step)
        is_secret |= any(rule.is_secret for rule in possibly(reachable))
        return CandidateRules(_open_rules(validator, rules, value if for_keys else None), is_secret)
    except (SlowPatternError, RecursionError):
        return CandidateRules({})


def _children(rules: dict[Rule, bool], step: Step) -> dict[Rule, bool]:
    found: dict[Rule, bool] = {}
    for rule, is_sure in rules.items():
        for child in rule.children(step):
            found[child] = found.get(child, False) or is_sure
    leftovers = () if found else (rule.unevaluated(step) for rule in rules)
    return found or {rule: False for rule in leftovers if rule}


def _open_rules(
    validator: Validator, rules: dict[Rule, bool], value: Value | None
) -> dict[Rule, bool]:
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
                (each, is_sure and sure) for each, sure in _leads_to(validator, rule, value)
            ]
            stack.extend(reversed(following))
    return found


def _leads_to(validator: Validator, rule: Rule, value: Value | None) -> Iterator[tuple[Rule, bool]]:
    yield from ((each, True) for each in rule.all_of)
    for union in filter(None, (rule.any_of, rule.one_of)):
        branches = _open_branches(validator, union, value) if value else union
        yield from ((each, len(branches) == 1) for each in branches)
    if rule.condition:
        test = validator.verdict(rule.condition, value) if value else None
        if test is None or (test.maybe and not test.violations):
            yield from ((each, False) for each in (rule.then, rule.otherwise) if each)
        elif branch := rule.otherwise if test.violations else rule.then:
            yield branch, True
    yield from ((each, True) for key, each in rule.dependents.items() if value and value.child(key))


def _open_branches(validator: Validator, union: Rules, value: Value) -> Rules:
    written = {str(key): child for key, child in value.children() if child.data is not None}

    def is_mapping(rule: Rule) -> bool:
        return not rule.types or "object" in rule.types

    def fits_discriminators(rule: Rule) -> bool:
        return not any(
            validator.verdict(each, written[key]).violations
            for key in written.keys() & rule.properties.keys()
            for each in rule.properties[key].always
            if each.choices is not None
        )

    def allows_keys(rule: Rule) -> bool:
        return not any(each.forbids for key in written for each in rule.children(key))

    tests: tuple[Callable[[Rule], bool], ...] = (is_mapping, fits_discriminators, allows_keys)
    for test in tests:
        union = tuple(branch for branch in union if all(map(test, branch.always))) or union
    return union
