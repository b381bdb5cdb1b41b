"""Validates values against rules in three-valued logic: yes, no or maybe.

jsonschema's own `not`, `oneOf`, `if`, `contains` and `unevaluated*` know only yes and no, and
either answer for an unknown value causes a false error somewhere. A verdict is cached on its value,
so a subtree that is shared or unchanged is validated once.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from configlens.core.deep_recursion import DEEP, on_fresh_stack, stack_is_nearly_full
from configlens.core.paths import Path, Step
from configlens.resolution.values import Unknown, Value
from configlens.resolution.wide_collections import results_by_step
from configlens.schema.rules import Rule, Rules, child_rules
from configlens.validation.assertions import KEYWORDS, check_assertions
from configlens.validation.key_sets import possible_branches
from configlens.validation.verdicts import MAYBE, YES, Branch, Tally, Verdict, Violation

_MAX_CACHED_LENGTH = 200
_ATOMS = frozenset({str, int, float, bool, type(None), Unknown})


@dataclass(frozen=True, slots=True, eq=False)
class Validator:
    """Gives the verdict of a rule on a value. `whole_floats` says whether `42.0` is an integer."""

    whole_floats: bool = True

    def verdict(self, rule: Rule, value: Value) -> Verdict:
        data, rule = value.data, rule.target
        is_plain = type(data) in _ATOMS and type(value.origin) is not Rule
        # A scalar that passes does so wherever it is written, so that is cached on the rule. The
        # key includes the type because `True` equals 1.
        if is_plain and (self, type(data), data) in rule.memo:
            return YES
        key = self, rule
        verdict: Verdict | None = value.recall(key)
        if verdict is None:
            if value.height > DEEP and stack_is_nearly_full():
                return on_fresh_stack(self.verdict, rule, value)
            verdict = self._validate(rule, value)
            if (
                is_plain
                and verdict is YES
                and not (isinstance(data, str) and len(data) > _MAX_CACHED_LENGTH)
            ):
                rule.remember((self, type(data), data), YES)
            else:
                value.memo[key] = verdict
        return verdict

    def violations(self, rules: Rules, value: Value) -> list[Violation]:
        return [violation for rule in rules for violation in self.verdict(rule, value).violations]

    def allows(self, rules: Rules, value: Value) -> bool:
        """Return whether the value could satisfy all the rules. "Maybe" counts as yes."""
        if len(rules) == 1:
            return not self.verdict(rules[0], value).violations
        return not any(self.verdict(rule, value).violations for rule in rules)

    def in_effect(self, rules: Rules, value: Value) -> dict[Rule, bool]:
        """Map each rule that may apply to the value itself to whether it certainly does.

        When a union has failed, all its branches are included, as any may be the one that was
        meant.
        """
        found: dict[Rule, bool] = {}
        stack = [(rule, True) for rule in reversed(rules)]
        while stack:
            rule, sure = stack.pop()
            if rule not in found or (sure and not found[rule]):
                found[rule] = sure
                following = [
                    (other, sure and also_sure) for other, also_sure in self.leads_to(rule, value)
                ]
                stack.extend(reversed(following))
        return found

    def leads_to(self, rule: Rule, value: Value) -> Iterator[tuple[Rule, bool]]:
        """Yield the rules that `rule` adds for the same value, and whether each is certain."""
        yield from ((part, True) for part in rule.all_of)
        for branches in (rule.any_of, rule.one_of):
            possible = branches and possible_branches(self, branches, value)
            viable = [branch for branch in possible if not self.verdict(branch, value).violations]
            for branch in viable:
                yield branch, len(viable) == 1 or not self.verdict(branch, value).maybe
            yield from ((branch, False) for branch in (() if viable else branches))
        if rule.condition:
            test = self.verdict(rule.condition, value)
            if rule.then and not test.violations:
                yield rule.then, test.is_sure
            if rule.otherwise and not test.is_sure:
                yield rule.otherwise, bool(test.violations)
        if isinstance(value.data, dict):
            yield from (
                (dependent, True) for key, dependent in rule.dependents.items() if key in value.data
            )

    def _validate(self, rule: Rule, value: Value) -> Verdict:
        if rule.forbids:
            return Verdict((Violation("false", rule, value),))
        tally = Tally()
        tally.maybe = rule.incomplete
        # A schema's own default is trusted, so it is treated like an unknown value and never fails.
        is_unknown = type(value.data) is Unknown or isinstance(value.origin, Rule)
        if is_unknown or value.partial:
            tally.maybe |= _has_own_constraints(rule)
        if not is_unknown:
            check_assertions(rule, value, tally, whole_floats=self.whole_floats)
            if value.is_collection:
                self._validate_contents(rule, value, tally)
        for part in rule.all_of:
            tally.add(self.verdict(part, value))
        if len(rule.all_of) > 1 and (tally.violations or tally.warnings):
            tally.drop_repeats()
        if rule.any_of:
            tally.add(self.union(rule, "anyOf", rule.any_of, value))
        if rule.one_of:
            tally.add(self.union(rule, "oneOf", rule.one_of, value))
        if rule.negated:
            negated = self.verdict(rule.negated, value)
            if negated.is_sure:
                tally.violations.append(
                    Violation("not", rule, value, conditional=value.is_collection)
                )
            tally.maybe |= not negated.violations
        if rule.condition:
            tally.add(self._conditional(rule, rule.condition, value), conditional=True)
        return tally.verdict()

    def union(self, rule: Rule, keyword: str, branches: Rules, value: Value) -> Verdict:
        viable: list[Verdict] = []
        held: list[Rule] = []
        for branch in possible_branches(self, branches, value):
            verdict = self.verdict(branch, value)
            if verdict is YES and keyword != "oneOf":
                return YES
            if not verdict.violations:
                viable.append(verdict)
                # `format` never fails a value, but it does tell the branches of
                # `oneOf: [ipv4, hostname]` apart.
                if verdict.is_sure:
                    held.append(branch)
        if not viable:
            failed = tuple(Branch(one, self.verdict(one, value).violations) for one in branches)
            return Verdict((Violation(keyword, rule, value, branches=failed),))
        if len(viable) == 1:
            return viable[0]
        if len(held) > 1:
            both = tuple(Branch(branch, ()) for branch in held)
            return Verdict(
                (Violation("ambiguous", rule, value, (), None, both, value.is_collection),)
            )
        best = min(viable, key=lambda verdict: len(verdict.warnings))
        unsure = [verdict.maybe for verdict in viable]
        return Verdict((), any(unsure) if keyword == "oneOf" else all(unsure), best.warnings)

    def _conditional(self, rule: Rule, condition: Rule, value: Value) -> Verdict:
        test = self.verdict(condition, value)
        if test.is_sure or test.violations:
            taken = rule.otherwise if test.violations else rule.then
            return self.verdict(taken, value) if taken else YES
        results = [
            self.verdict(branch, value) if branch else YES for branch in (rule.then, rule.otherwise)
        ]
        if rule.then and rule.otherwise and all(result.violations for result in results):
            return self.union(rule, "if", (rule.then, rule.otherwise), value)
        return YES if all(result is YES for result in results) else MAYBE

    def _validate_contents(self, rule: Rule, value: Value, tally: Tally) -> None:
        if isinstance(value.data, dict):
            has_rules = bool(rule.properties or rule.pattern_properties or rule.other_properties)
        else:
            has_rules = bool(rule.first_items or rule.other_items)
        if has_rules and value.history is not None and not rule.first_items:
            verdicts = results_by_step(value, (self, rule), partial(self._child_verdict, rule))
            for step, verdict in verdicts.items():
                tally.add(verdict, (step,))
        elif has_rules:
            rules_for = child_rules((rule,))
            for step, child in value.children():
                for child_rule in rules_for[step]:
                    self._validate_child(rule, child_rule, (step,), child, tally)
        if isinstance(value.data, dict):
            for key, dependent in rule.dependents.items():
                if key in value.data:
                    tally.add(self.verdict(dependent, value), conditional=True)
            if rule.names:
                self._validate_names(rule.names, value, tally)
        elif rule.contains:
            self._validate_contains(rule, rule.contains, value, tally)
        has_rest = rule.unevaluated_properties or rule.unevaluated_items
        for step, unevaluated_rule, sure in self.unevaluated(rule, value) if has_rest else ():
            if (rest := value.child(step)) and sure:
                self._validate_child(rule, unevaluated_rule, (step,), rest, tally)
            elif rest:
                tally.maybe |= not self.verdict(unevaluated_rule, rest).is_sure

    def _child_verdict(self, parent: Rule, step: Step, child: Value) -> Verdict | None:
        tally = Tally()
        for rule in parent.children(step):
            self._validate_child(parent, rule, (), child, tally)
        return None if (verdict := tally.verdict()) is YES else verdict

    def _validate_child(
        self, parent: Rule, rule: Rule, path: Path, child: Value, tally: Tally
    ) -> None:
        if rule.forbids:
            tally.violations.append(Violation("forbidden", parent, child, path))
        elif (verdict := self.verdict(rule, child)) is not YES:
            tally.add(verdict, path)

    def _validate_names(self, names: Rule, value: Value, tally: Tally) -> None:
        for key, child in value.children():
            verdict = self.verdict(names, Value(key, value.node))
            tally.maybe |= verdict.maybe
            if verdict.violations:
                tally.violations.append(Violation("propertyNames", names, child, (key,)))

    def _validate_contains(self, rule: Rule, wanted: Rule, value: Value, tally: Tally) -> None:
        verdicts = [self.verdict(wanted, item) for _, item in value.children()]
        at_most = sum(not verdict.violations for verdict in verdicts)
        at_least = sum(not verdict.violations and not verdict.maybe for verdict in verdicts)
        low, high = rule.keywords.get("minContains", 1), rule.keywords.get("maxContains", at_most)
        if at_most < low or at_least > high:
            keyword = "contains" if at_most < low else "maxContains"
            tally.violations.append(Violation(keyword, rule, value, conditional=True))
        tally.maybe |= at_least < low or at_most > high

    def unevaluated(self, rule: Rule, value: Value) -> Iterator[tuple[Step, Rule, bool]]:
        """Yield each key or index that `unevaluatedProperties` or `unevaluatedItems` may apply to.

        Each comes with that keyword's rule, and with whether the rule certainly applies.
        """
        unevaluated_rule = rule.unevaluated(0 if isinstance(value.data, list) else "")
        if unevaluated_rule is None:
            return
        evaluators = self._evaluators(rule, value)
        for step, child in value.children():
            evaluations = [
                sure and surely
                for evaluator, sure in evaluators.items()
                if (surely := self._evaluates(evaluator, step, child, nested=evaluator is not rule))
                is not None
            ]
            if not any(evaluations):
                yield step, unevaluated_rule, not evaluations

    def _evaluators(self, rule: Rule, value: Value) -> dict[Rule, bool]:
        """Return the rules whose keys count as evaluated: those in effect, and passed `if`s."""
        found = self.in_effect((rule,), value)
        for evaluator, sure in list(found.items()):
            if (
                evaluator.condition
                and not (test := self.verdict(evaluator.condition, value)).violations
            ):
                for inner, also_sure in self._evaluators(evaluator.condition, value).items():
                    found[inner] = found.get(inner, False) or (sure and also_sure and test.is_sure)
        return found

    def _evaluates(self, rule: Rule, step: Step, child: Value, *, nested: bool) -> bool | None:
        """Return True if the rule evaluates the child, False if it may, and None if it does not."""
        if rule.children(step) or (nested and rule.unevaluated(step)):
            return True
        if rule.contains and isinstance(step, int) and rule.draft.year >= 2020:
            verdict = self.verdict(rule.contains, child)
            return None if verdict.violations else not verdict.maybe
        return False if rule.incomplete else None


def _has_own_constraints(rule: Rule) -> bool:
    """Return whether the rule can fail a value by itself, without the rules that it combines."""
    return bool(
        not KEYWORDS.isdisjoint(rule.keywords)
        or rule.properties
        or rule.pattern_properties
        or rule.other_properties
        or rule.unevaluated_properties
        or rule.names
        or rule.dependents
        or rule.first_items
        or rule.other_items
        or rule.unevaluated_items
        or rule.contains
    )
