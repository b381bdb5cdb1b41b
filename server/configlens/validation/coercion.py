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
from configlens.resolution.wide_collections import results_by_step
from configlens.schema.rules import Rule, Rules, always, child_rules, possibly
from configlens.validation.best_match import distance, narrow
from configlens.validation.key_sets import rules_by_keys
from configlens.validation.profiles import CoercionProfile
from configlens.validation.scalar_coercion import coerce_scalar
from configlens.validation.type_directed_coercion import without_repeats
from configlens.validation.union_choice import closer_branches
from configlens.validation.validator import Validator
from configlens.validation.verdicts import Branch

# At most this many eager conversions are tested for being unnecessary, because each test validates
# a whole collection.
_MAX_UNDO_ATTEMPTS = 64

# This is the cost of coercing one item of a list made from text, in the units of `work_budget`.
_COST_PER_ITEM = 2_500


@dataclass(frozen=True, slots=True, eq=False)
class Coercer:
    """Converts the values in a tree to the types that the schema requires, under one profile."""

    profile: CoercionProfile
    validator: Validator

    def coerce(self, value: Value, rules: Rules, hints: Rules = (), eager: bool = False) -> Value:
        """Return the coerced value, which is the same object if nothing in it changed.

        See `coerce_scalar` for `hints` and `eager`.
        """
        if not (rules or hints or eager) or not self._may_change(value, rules):
            return value
        memo, key = value.memo, (self, rules, hints, eager)
        if key not in memo:
            if value.height > DEEP and stack_is_nearly_full():
                return on_fresh_stack(self.coerce, value, rules, hints, eager)
            if value.is_collection:
                coerced = self._coerce_collection(value, rules, hints, eager)
                if self.profile.is_type_directed:
                    coerced = without_repeats(coerced, rules, self.validator)
            else:
                coerced = coerce_scalar(
                    value, rules, hints, self.profile, self.validator, eager=eager
                )
                if coerced.is_collection:
                    cost = coerced.size * _COST_PER_ITEM
                    with work_budget.reading("coercion", str(value.data), cost, value.node):
                        coerced = self._coerce_collection(coerced, rules, hints, eager)
            # None stands for "unchanged". A value in its own memo would be a reference cycle, which
            # only the garbage collector can free.
            memo[key] = None if coerced is value else coerced
        return memo[key] or value

    def _may_change(self, value: Value, rules: Rules) -> bool:
        """Return whether coercion could change the value. Most scalars are not worth caching."""
        if self.profile.is_type_directed:
            return True
        if isinstance(value.data, str):
            return self.profile.has_keywords or self.profile.may_read(value.data)
        return value.is_collection or not self.validator.allows(rules, value)

    def _coerce_collection(self, value: Value, rules: Rules, hints: Rules, eager: bool) -> Value:
        if isinstance(value.origin, Rule):
            return value
        if all(map(_is_simple, always(rules))):
            return self._coerce_children(value, always(rules), hints, eager)
        if not self.profile.is_type_directed and (
            by_keys := rules_by_keys(self.validator, rules, value)
        ):
            current = self._coerce_children(value, by_keys, hints, eager)
            if self.validator.allows(rules, current):
                return current
        active, decided, current = always(rules), 0, value
        while decided < len(active):
            conditions = tuple(rule.condition for rule in active if rule.condition)
            current = self._coerce_children(current, active, (*hints, *conditions), eager)
            added: list[Rule] = []
            for rule in active[decided:]:
                current = self._decide(rule, current, rules, added)
            decided, active = len(active), always((*active, *added))
        if not active:
            current = self._coerce_children(current, (), hints, eager)
        for rule in active:
            current = self._coerce_unevaluated(rule, current)
        if self.profile.is_type_directed:
            return current
        if eager or not any(map(_looks_at_whole, active)) or self.validator.allows(rules, current):
            return current
        return self._retry_eagerly(value, current, rules, hints)

    def _coerce_children(self, value: Value, rules: Rules, hints: Rules, eager: bool) -> Value:
        if hints:
            hints = possibly(hints)
            hints += possibly(rule.condition for rule in hints if rule.condition)
        profile, rules_for, hints_for = self.profile, child_rules(rules), child_rules(hints)

        def coerce_child(step: Step, child: Value) -> Value | None:
            if not (profile.enters_lists or profile.reaches(step, child)):
                return None
            coerced = self.coerce(child, rules_for[step], hints and hints_for[step], eager)
            return None if coerced is child else coerced

        is_tuple = rules_for.depend_on_index or hints_for.depend_on_index
        stage = None if is_tuple else (self, rules, hints, eager)
        return value.with_children(results_by_step(value, stage, coerce_child))

    def _decide(self, rule: Rule, value: Value, rules: Rules, added: list[Rule]) -> Value:
        """Add to `added` the rules that `rule` leads to for this value, and return the value.

        Choosing a branch of a union may coerce the value further.
        """
        if isinstance(value.data, dict):
            added += [dependent for key, dependent in rule.dependents.items() if key in value.data]
        unions = [("anyOf", rule.any_of), ("oneOf", rule.one_of)]
        if rule.condition:
            test = self.validator.verdict(rule.condition, value)
            if test.violations or test.is_sure:
                added += filter(None, [rule.otherwise if test.violations else rule.then])
            elif rule.then and rule.otherwise:
                unions.append(("if", (rule.then, rule.otherwise)))
        for keyword, branches in unions:
            if branches:
                branch, value = self._choose_branch(rule, keyword, branches, value, rules)
                added += filter(None, [branch])
        return value

    def _choose_branch(
        self, rule: Rule, keyword: str, branches: Rules, value: Value, rules: Rules
    ) -> tuple[Rule | None, Value]:
        """Return the union's best branch (None if unknowns leave it open) and the new value."""
        validator = self.validator
        if not validator.union(rule, keyword, branches, value).violations:
            holding = (branch for branch in branches if validator.allows((branch,), value))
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
            return min(passing, key=lambda candidate: self._cost(value, candidate[1], rules))

        def trial_distance(trial: tuple[Rule, Value]) -> tuple[int, ...]:
            violations = narrow(validator.verdict(*trial).violations)
            return distance(Branch(trial[0], tuple(violations)), trial[1])

        return min(trials, key=trial_distance)

    def _cost(self, before: Value, after: Value, rules: Rules) -> tuple[int, int]:
        """Rank a trial coercion by its violations, then by the values that it changes."""
        return len(self.validator.violations(rules, after)), sum(
            1 for _ in _differences(before, after)
        )

    def _coerce_unevaluated(self, rule: Rule, value: Value) -> Value:
        changed: dict[Step, Value] = {}
        for step, unevaluated_rule, sure in self.validator.unevaluated(rule, value):
            child = value.child(step)
            is_coerced = child and sure and self.profile.reaches(step, child)
            if (
                child
                and is_coerced
                and (coerced := self.coerce(child, (unevaluated_rule,))) is not child
            ):
                changed[step] = coerced
        return value.with_children(changed)

    def _retry_eagerly(self, original: Value, guided: Value, rules: Rules, hints: Rules) -> Value:
        """Convert every resolved string that can be, then undo the conversions that do not help.

        This is needed under `not`, `contains` or a `const` list, where no rule points at the string
        to convert.
        """
        best = self.coerce(original, rules, hints, True)
        violations = len(self.validator.violations(rules, best))
        if violations >= len(self.validator.violations(rules, guided)):
            return guided
        for path, before in list(islice(_differences(guided, best), _MAX_UNDO_ATTEMPTS)):
            undone = best.with_value_at(path, before)
            if len(self.validator.violations(rules, undone)) <= violations:
                best = undone
        return best


def _is_simple(rule: Rule) -> bool:
    """Return whether the rule does nothing but give rules to keys and items."""
    unevaluated = rule.unevaluated_properties or rule.unevaluated_items
    return not (_looks_at_whole(rule) or rule.dependents or unevaluated)


def _looks_at_whole(rule: Rule) -> bool:
    """Return whether the rule can fail a collection for how a value deep inside it is coerced."""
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
    """Yield the path and old value of each scalar that differs between `before` and `after`."""
    if before is after:
        return
    if not (before.is_collection and after.is_collection):
        if (before.type_name, before.data) != (after.type_name, after.data):
            yield path, before
        return
    for step, child in before.children():
        yield from _differences(child, after.child(step) or child, (*path, step))
