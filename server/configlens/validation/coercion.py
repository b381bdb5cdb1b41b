"""Coerces a tree of values, finding out on the way which branches of the schema apply.

Which rules apply depends on the coerced values, and how values are coerced depends on the rules.
So a collection is coerced by the rules that surely apply, its conditions and unions are decided
on the result, and that repeats with the rules that they add. A coerced value is never turned
back, so this ends.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from configlens.core import work_budget
from configlens.core.deep_recursion import DEEP, on_fresh_stack, stack_is_nearly_full
from configlens.core.paths import Path, Step
from configlens.resolution.values import Value
from configlens.schema.rules import Rule, Rules, always, children, possibly
from configlens.validation.best_match import distance, narrow
from configlens.validation.profiles import CoercionProfile
from configlens.validation.scalar_coercion import coerce_scalar
from configlens.validation.union_choice import closer_branches
from configlens.validation.validator import Validator
from configlens.validation.verdicts import Branch

# How many eager conversions are tried for being unnecessary. Each try judges a whole collection.
_MOST_UNDONE = 64

# An item of a list that was text, in the units of `effort`.
_TO_COERCE = 2_500


@dataclass(frozen=True, slots=True, eq=False)
class Coercer:
    profile: CoercionProfile
    validator: Validator

    def coerce(self, value: Value, rules: Rules, hints: Rules = (), eager: bool = False) -> Value:
        """The very same value if nothing in it is coerced."""
        if not (rules or hints or eager) or not self._may_change(value, rules):
            return value
        memo, key = value.memo, (self, rules, hints, eager)
        if key not in memo:
            if value.height > DEEP and stack_is_nearly_full():
                return on_fresh_stack(self.coerce, value, rules, hints, eager)
            if value.is_collection:
                coerced = self._collection(value, rules, hints, eager)
            else:
                coerced = coerce_scalar(
                    value, rules, hints, self.profile, self.validator, eager=eager
                )
                if coerced.is_collection:
                    cost = coerced.size * _TO_COERCE
                    with work_budget.reading("coercion", str(value.data), cost, value.node):
                        coerced = self._collection(coerced, rules, hints, eager)
            # A value that held itself would have to wait for the cycle collector.
            memo[key] = None if coerced is value else coerced
        return memo[key] or value

    def _may_change(self, value: Value, rules: Rules) -> bool:
        """Most scalars cannot, and are not worth a place in the memo."""
        if isinstance(value.data, str):
            return self.profile.has_keywords or self.profile.may_read(value.data)
        return value.is_collection or not self.validator.allows(rules, value)

    def _collection(self, value: Value, rules: Rules, hints: Rules, eager: bool) -> Value:
        if isinstance(value.origin, Rule):
            return value
        active, decided, current = always(rules), 0, value
        if all(map(_is_simple, active)):
            return self._children(value, active, hints, eager)
        while decided < len(active):
            conditions = tuple(rule.condition for rule in active if rule.condition)
            current = self._children(current, active, (*hints, *conditions), eager)
            added: list[Rule] = []
            for rule in active[decided:]:
                current = self._decide(rule, current, rules, added)
            decided, active = len(active), always((*active, *added))
        if not active:
            current = self._children(current, (), hints, eager)
        for rule in active:
            current = self._leftovers(rule, current)
        if eager or not any(map(_looks_at_whole, active)) or self.validator.allows(rules, current):
            return current
        return self._retry_eagerly(value, current, rules, hints)

    def _children(self, value: Value, rules: Rules, hints: Rules, eager: bool) -> Value:
        if hints:
            hints = possibly(hints)
            hints += possibly(rule.condition for rule in hints if rule.condition)
        changed: dict[Step, Value] = {}
        for step, child in value.children():
            if not (self.profile.enters_lists or self.profile.reaches(step, child)):
                continue
            coerced = self.coerce(
                child, children(rules, step), hints and children(hints, step), eager
            )
            if coerced is not child:
                changed[step] = coerced
        return value.with_children(changed)

    def _decide(self, rule: Rule, value: Value, rules: Rules, added: list[Rule]) -> Value:
        """Add the rules that `rule` leads to for this value, which a union may coerce further."""
        if isinstance(value.data, dict):
            added += [each for key, each in rule.dependents.items() if key in value.data]
        unions = [("anyOf", rule.any_of), ("oneOf", rule.one_of)]
        if rule.condition:
            test = self.validator.verdict(rule.condition, value)
            if test.violations or test.is_sure:
                added += filter(None, [rule.otherwise if test.violations else rule.then])
            elif rule.then and rule.otherwise:
                unions.append(("if", (rule.then, rule.otherwise)))
        for keyword, branches in unions:
            if branches:
                branch, value = self._choose(rule, keyword, branches, value, rules)
                added += filter(None, [branch])
        return value

    def _choose(
        self, rule: Rule, keyword: str, branches: Rules, value: Value, rules: Rules
    ) -> tuple[Rule | None, Value]:
        validator = self.validator
        if not validator.union(rule, keyword, branches, value).violations:
            holding = (each for each in branches if validator.allows((each,), value))
            first = next(holding)
            for closer in closer_branches(first, branches, value) if keyword == "anyOf" else ():
                trial = self.coerce(value, (closer,))
                is_no_worse = len(validator.violations(rules, trial)) <= len(
                    validator.violations(rules, value)
                )
                if is_no_worse and validator.allows((closer,), trial):
                    return (None if value.holds_unknown else closer), trial
            return (None if value.holds_unknown and any(holding) else first), value
        trials = [(branch, self.coerce(value, (branch,))) for branch in branches]
        passing = [
            (branch, trial)
            for branch, trial in trials
            if validator.allows((branch,), trial)
            and not validator.union(rule, keyword, branches, trial).violations
        ]
        if len(passing) == 1:
            return passing[0]
        if passing:
            return min(passing, key=lambda each: self._cost(value, each[1], rules))

        def unlikeness(trial: tuple[Rule, Value]) -> tuple[int, ...]:
            violations = narrow(validator.verdict(*trial).violations)
            return distance(Branch(trial[0], tuple(violations)), trial[1])

        return min(trials, key=unlikeness)

    def _cost(self, before: Value, after: Value, rules: Rules) -> tuple[int, int]:
        return len(self.validator.violations(rules, after)), sum(
            1 for _ in _differences(before, after)
        )

    def _leftovers(self, rule: Rule, value: Value) -> Value:
        changed: dict[Step, Value] = {}
        for step, leftover, sure in self.validator.unevaluated(rule, value):
            child = value.child(step)
            is_coerced = child and sure and self.profile.reaches(step, child)
            if child and is_coerced and (coerced := self.coerce(child, (leftover,))) is not child:
                changed[step] = coerced
        return value.with_children(changed)

    def _retry_eagerly(self, original: Value, guided: Value, rules: Rules, hints: Rules) -> Value:
        """Under `not`, `contains` or a `const` list, no rule points at the string to convert.

        So convert every resolved string that can be, and undo what turns out not to matter.
        """
        best = self.coerce(original, rules, hints, True)
        violations = len(self.validator.violations(rules, best))
        if violations >= len(self.validator.violations(rules, guided)):
            return guided
        for path, before in list(islice(_differences(guided, best), _MOST_UNDONE)):
            undone = best.with_value_at(path, before)
            if len(self.validator.violations(rules, undone)) <= violations:
                best = undone
        return best


def _is_simple(rule: Rule) -> bool:
    """Whether all that it does is to give rules to keys and items."""
    leftovers = rule.unevaluated_properties or rule.unevaluated_items
    return not (_looks_at_whole(rule) or rule.dependents or leftovers)


def _looks_at_whole(rule: Rule) -> bool:
    """Whether a rule can fail a collection for how a value deep inside it is read."""
    return bool(
        rule.negated
        or rule.condition
        or rule.any_of
        or rule.one_of
        or rule.contains
        or rule.choices
        or rule.keywords.get("uniqueItems")
    )


def _differences(before: Value, after: Value, path: Path = ()) -> Iterator[tuple[Path, Value]]:
    """The scalars of `before` that `after` reads in another way."""
    if before is after:
        return
    if not (before.is_collection and after.is_collection):
        if (before.type_name, before.data) != (after.type_name, after.data):
            yield path, before
        return
    for step, child in before.children():
        yield from _differences(child, after.child(step) or child, (*path, step))
