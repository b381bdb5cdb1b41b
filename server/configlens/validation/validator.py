"""Combines the verdicts of subschemas in three-valued logic.

jsonschema's own `not`, `oneOf`, `if`, `contains` and `unevaluated*` know only yes and no, and
either answer for an unknown value is a false alarm somewhere. A verdict is kept on its value,
so a subtree that is shared or unchanged is judged once.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core.deep_recursion import DEEP, on_fresh_stack, stack_is_nearly_full
from configlens.core.paths import Step
from configlens.resolution.values import Unknown, Value
from configlens.schema.rules import Rule, Rules
from configlens.validation.assertions import KEYWORDS, check_assertions
from configlens.validation.verdicts import MAYBE, YES, Branch, Tally, Verdict, Violation

_SHORT = 200
_ATOMS = frozenset({str, int, float, bool, type(None), Unknown})


@dataclass(frozen=True, slots=True, eq=False)
class Validator:
    whole_floats: bool = True

    def verdict(self, rule: Rule, value: Value) -> Verdict:
        data = value.data
        is_plain = type(data) in _ATOMS and type(value.origin) is not Rule
        # A scalar that passes does so wherever it is written. `True` equals 1, hence the type.
        if is_plain and (self, type(data), data) in rule.memo:
            return YES
        key = self, rule
        verdict: Verdict | None = value.recall(key)
        if verdict is None:
            if value.height > DEEP and stack_is_nearly_full():
                return on_fresh_stack(self.verdict, rule, value)
            verdict = self._validator(rule, value)
            if is_plain and verdict is YES and not (isinstance(data, str) and len(data) > _SHORT):
                rule.remember((self, type(data), data), YES)
            else:
                value.memo[key] = verdict
        return verdict

    def violations(self, rules: Rules, value: Value) -> list[Violation]:
        return [violation for rule in rules for violation in self.verdict(rule, value).violations]

    def allows(self, rules: Rules, value: Value) -> bool:
        if len(rules) == 1:
            return not self.verdict(rules[0], value).violations
        return not any(self.verdict(rule, value).violations for rule in rules)

    def in_effect(self, rules: Rules, value: Value) -> dict[Rule, bool]:
        """The rules that apply to the value itself, each with whether it surely does.

        Where a union has failed, each of its branches may be the one that was meant.
        """
        found: dict[Rule, bool] = {}
        stack = [(rule, True) for rule in reversed(rules)]
        while stack:
            rule, sure = stack.pop()
            if rule not in found or (sure and not found[rule]):
                found[rule] = sure
                following = [(each, sure and too) for each, too in self.leads_to(rule, value)]
                stack.extend(reversed(following))
        return found

    def leads_to(self, rule: Rule, value: Value) -> Iterator[tuple[Rule, bool]]:
        yield from ((each, True) for each in rule.all_of)
        for branches in (rule.any_of, rule.one_of):
            open_ones = [each for each in branches if not self.verdict(each, value).violations]
            for each in open_ones:
                yield each, len(open_ones) == 1 or not self.verdict(each, value).maybe
            yield from ((each, False) for each in (() if open_ones else branches))
        if rule.condition:
            test = self.verdict(rule.condition, value)
            if rule.then and not test.violations:
                yield rule.then, test.is_sure
            if rule.otherwise and not test.is_sure:
                yield rule.otherwise, bool(test.violations)
        if isinstance(value.data, dict):
            yield from ((each, True) for key, each in rule.dependents.items() if key in value.data)

    def _validator(self, rule: Rule, value: Value) -> Verdict:
        if rule.forbids:
            return Verdict((Violation("false", rule, value),))
        tally = Tally()
        tally.maybe = rule.incomplete
        # A schema's own default is trusted, so to its rules it is as good as unknown.
        is_unknown = type(value.data) is Unknown or isinstance(value.origin, Rule)
        if is_unknown or value.partial:
            tally.maybe |= _asks_anything(rule)
        if not is_unknown:
            check_assertions(rule, value, tally, whole_floats=self.whole_floats)
            if value.is_collection:
                self._judge_inside(rule, value, tally)
        for each in rule.all_of:
            tally.add(self.verdict(each, value))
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
        verdicts: list[Verdict] = []
        for branch in branches:
            verdicts.append(self.verdict(branch, value))
            if verdicts[-1] is YES and keyword != "oneOf":
                return YES
        open_ones = [each for each in verdicts if not each.violations]
        if not open_ones:
            failed = tuple(Branch(b, v.violations) for b, v in zip(branches, verdicts, strict=True))
            return Verdict((Violation(keyword, rule, value, branches=failed),))
        # `format` asserts nothing, but it does tell `oneOf: [ipv4, hostname]` apart.
        held = [Branch(b, ()) for b, v in zip(branches, verdicts, strict=True) if v.is_sure]
        if len(held) > 1:
            return Verdict(
                (Violation("ambiguous", rule, value, (), None, tuple(held), value.is_collection),)
            )
        best = min(open_ones, key=lambda each: len(each.warnings))
        unsure = [each.maybe for each in open_ones]
        return Verdict((), any(unsure) if keyword == "oneOf" else all(unsure), best.warnings)

    def _conditional(self, rule: Rule, condition: Rule, value: Value) -> Verdict:
        test = self.verdict(condition, value)
        if test.is_sure or test.violations:
            taken = rule.otherwise if test.violations else rule.then
            return self.verdict(taken, value) if taken else YES
        results = [
            self.verdict(each, value) if each else YES for each in (rule.then, rule.otherwise)
        ]
        if rule.then and rule.otherwise and all(each.violations for each in results):
            return self.union(rule, "if", (rule.then, rule.otherwise), value)
        return YES if all(each is YES for each in results) else MAYBE

    def _judge_inside(self, rule: Rule, value: Value, tally: Tally) -> None:
        if isinstance(value.data, dict):
            has_rules = bool(rule.properties or rule.pattern_properties or rule.other_properties)
        else:
            has_rules = bool(rule.first_items or rule.other_items)
        for step, child in value.children() if has_rules else ():
            for each in rule.children(step):
                self._judge_child(rule, each, step, child, tally)
        if isinstance(value.data, dict):
            for key, dependent in rule.dependents.items():
                if key in value.data:
                    tally.add(self.verdict(dependent, value), conditional=True)
            if rule.names:
                self._judge_names(rule.names, value, tally)
        elif rule.contains:
            self._judge_contains(rule, rule.contains, value, tally)
        for step, leftover, sure in self.unevaluated(rule, value):
            if (rest := value.child(step)) and sure:
                self._judge_child(rule, leftover, step, rest, tally)
            elif rest:
                tally.maybe |= not self.verdict(leftover, rest).is_sure

    def _judge_child(
        self, parent: Rule, rule: Rule, step: Step, child: Value, tally: Tally
    ) -> None:
        if rule.forbids:
            tally.violations.append(Violation("forbidden", parent, child, (step,)))
        elif (verdict := self.verdict(rule, child)) is not YES:
            tally.add(verdict, (step,))

    def _judge_names(self, names: Rule, value: Value, tally: Tally) -> None:
        for key, child in value.children():
            verdict = self.verdict(names, Value(key, value.node))
            tally.maybe |= verdict.maybe
            if verdict.violations:
                tally.violations.append(Violation("propertyNames", names, child, (key,)))

    def _judge_contains(self, rule: Rule, wanted: Rule, value: Value, tally: Tally) -> None:
        verdicts = [self.verdict(wanted, item) for _, item in value.children()]
        at_most = sum(not each.violations for each in verdicts)
        at_least = sum(not each.violations and not each.maybe for each in verdicts)
        low, high = rule.keywords.get("minContains", 1), rule.keywords.get("maxContains", at_most)
        if at_most < low or at_least > high:
            keyword = "contains" if at_most < low else "maxContains"
            tally.violations.append(Violation(keyword, rule, value, conditional=True))
        tally.maybe |= at_least < low or at_most > high

    def unevaluated(self, rule: Rule, value: Value) -> Iterator[tuple[Step, Rule, bool]]:
        """The steps that `unevaluated*` may apply to, its rule, and whether it surely does."""
        leftover = rule.unevaluated(0 if isinstance(value.data, list) else "")
        if leftover is None:
            return
        evaluators = self._evaluators(rule, value)
        for step, child in value.children():
            claims = [
                sure and surely
                for each, sure in evaluators.items()
                if (surely := self._evaluates(each, step, child, nested=each is not rule))
                is not None
            ]
            if not any(claims):
                yield step, leftover, not claims

    def _evaluators(self, rule: Rule, value: Value) -> dict[Rule, bool]:
        """Those in effect, and the conditions that hold, whose keys count as evaluated too."""
        found = self.in_effect((rule,), value)
        for each, sure in list(found.items()):
            if each.condition and not (test := self.verdict(each.condition, value)).violations:
                for inner, too in self._evaluators(each.condition, value).items():
                    found[inner] = found.get(inner, False) or (sure and too and test.is_sure)
        return found

    def _evaluates(self, rule: Rule, step: Step, child: Value, *, nested: bool) -> bool | None:
        """True, False for maybe, or None for no."""
        if rule.children(step) or (nested and rule.unevaluated(step)):
            return True
        if rule.contains and isinstance(step, int) and rule.draft.year >= 2020:
            verdict = self.verdict(rule.contains, child)
            return None if verdict.violations else not verdict.maybe
        return False if rule.incomplete else None


def _asks_anything(rule: Rule) -> bool:
    """Whether the rule itself, apart from those that it combines, can fail some value."""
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
