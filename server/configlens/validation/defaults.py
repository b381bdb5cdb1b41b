"""The last step to the values that an application gets: defaults and widening.

It runs after judging, because a default neither satisfies `required` nor is validated. As it
knows which rules applied to each value, it also notes those that need another look.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from configlens.core.paths import Path, Step
from configlens.resolution.secrets import conceal
from configlens.resolution.values import Coercion, CoercionKind, Value
from configlens.schema.rules import Rule, Rules, always, children, named_types
from configlens.validation.bad_defaults import default_may_fail
from configlens.validation.coercion import Coercer
from configlens.validation.scalar_coercion import default_value
from configlens.validation.union_choice import without_rivals
from configlens.validation.validator import Validator

# Beyond this, a float cannot hold every whole number.
_EXACT_FLOATS = 2**53


class Remark(Enum):
    COERCED = auto()
    HAS_DEFAULT = auto()
    UNNAMED_KEY = auto()


class Note(NamedTuple):
    remark: Remark
    path: Path
    value: Value
    # The rules for the value, or for an unnamed key those of its mapping.
    rules: Rules


@dataclass(frozen=True, slots=True, eq=False)
class Finisher:
    coercer: Coercer
    strict: bool

    @property
    def validator(self) -> Validator:
        return self.coercer.validator

    def finish(self, value: Value, rules: Rules) -> tuple[Value, tuple[Note, ...]]:
        if not (value.is_collection or value.origin or value.coercion):
            return self._scalar(value, rules)[0], ()
        memo, key = value.memo, (self, rules)
        if key not in memo:
            step = self._collection if value.is_collection else self._scalar
            finished, notes = (value, []) if isinstance(value.origin, Rule) else step(value, rules)
            if value.coercion and self._is_remarkable(value):
                notes.append(Note(Remark.COERCED, (), value, rules))
            if default_may_fail(value, rules, self.coercer):
                notes.append(Note(Remark.HAS_DEFAULT, (), value, rules))
            memo[key] = (None if finished is value else finished), tuple(notes)
        finished, found = memo[key]
        return finished or value, found

    def _is_remarkable(self, coerced: Value) -> bool:
        """A resolved string has no other way to become a number."""
        is_from_text = coerced.coercion and isinstance(coerced.coercion.before, str)
        return self.coercer.profile.warns or not (coerced.origin and is_from_text)

    def surely_in_effect(self, rules: Rules, value: Value) -> Rules:
        if not any(rule.has_choices for rule in rules):
            return always(rules)
        return tuple(rule for rule, sure in self.validator.in_effect(rules, value).items() if sure)

    def _leftover_rules(self, effective: Rules, value: Value) -> dict[Step, Rules]:
        found: dict[Step, Rules] = {}
        for rule in effective:
            for step, leftover, sure in self.validator.unevaluated(rule, value):
                found[step] = (*found.get(step, ()), leftover) if sure else found.get(step, ())
        return found

    def _scalar(self, value: Value, rules: Rules) -> tuple[Value, list[Note]]:
        data = value.data
        if value.coercion and value.coercion.kind is CoercionKind.ACCEPTED_AS_TEXT:
            return value.with_data(value.coercion.before), []
        if self.coercer.profile.widens and type(data) is int and abs(data) <= _EXACT_FLOATS:
            if not any("number" in rule.possible_types for rule in rules):
                return value, []
            declared = (
                rule for rule in self.surely_in_effect(rules, value) if "type" in rule.keywords
            )
            types = named_types(declared)
            if "number" in types and "integer" not in types:
                widening = Coercion(data, "a whole number widens", CoercionKind.WIDENED)
                return value.with_data(float(data), value.coercion or widening), []
        return value, []

    def _collection(self, value: Value, rules: Rules) -> tuple[Value, list[Note]]:
        effective = self.surely_in_effect(rules, value)
        has_rivals = isinstance(value.data, dict) and any(rule.any_of for rule in effective)
        meant = without_rivals(rules, effective, value) if has_rivals else effective
        # Any branch that holds may name a key, so none is left out when unnamed keys are sought.
        effective = effective if self.strict else meant
        changed: dict[Step, Value] = {}
        notes: list[Note] = []
        # A shared value is noted once, or aliases would multiply the notes.
        noted: dict[int, object] = {}
        leftovers = self._leftover_rules(effective, value)
        undecided = self._undecided(rules, value) if self.strict else ()
        for step, child in value.children():
            may_widen = type(child.data) is int and effective
            if not (child.is_collection or child.origin or child.coercion or may_widen):
                continue
            own = children(effective, step) + leftovers.get(step, ())
            if child.node is value.node and not (own or child.is_collection or child.coercion):
                continue
            finished, inner = self.finish(child, own)
            if finished is not child:
                changed[step] = finished
            if not inner:
                continue
            if child.node is value.node:
                # The parts of what one string gave share its default and its spelling.
                inner = tuple(each for each in inner if _holds_for_a_part(each, value))
            if inner and undecided and children(undecided, step):
                inner = tuple(each for each in inner if each.remark is not Remark.UNNAMED_KEY)
            if inner and id(inner) not in noted:
                noted[id(inner)] = inner
                notes += [Note(each[0], (step, *each[1]), each[2], each[3]) for each in inner]
        if isinstance(value.data, dict):
            changed |= _defaults(value, meant)
            if self.strict:
                notes += self._unnamed_keys(value, rules, undecided)
        return value.with_children(changed), notes

    def _undecided(self, rules: Rules, value: Value) -> Rules:
        """The rules that apply for only some values of the unknowns. They may name any key."""
        in_effect = self.validator.in_effect(rules, value) if value.holds_unknown else {}
        return tuple(rule for rule, sure in in_effect.items() if not sure)

    def _unnamed_keys(self, value: Value, rules: Rules, undecided: Rules) -> list[Note]:
        """A mapping for which the schema names no key at all is free-form."""
        possible = tuple(self.validator.in_effect(rules, value))
        names_keys = any(
            r.properties or r.pattern_properties for r in possible if r not in undecided
        )
        if not names_keys or any(r.incomplete or r.unevaluated_properties for r in possible):
            return []
        required = {key for rule in possible for key in rule.keywords.get("required", ())}
        return [
            Note(Remark.UNNAMED_KEY, (key,), child, possible)
            for key, child in value.children()
            if key not in required and not children(possible, key)
        ]


def _holds_for_a_part(note: Note, whole: Value) -> bool:
    return note.remark is not Remark.HAS_DEFAULT and not (
        whole.coercion and note.remark is Remark.COERCED
    )


def _defaults(mapping: Value, effective: Rules) -> dict[Step, Value]:
    found: dict[Step, Value] = {}
    for rule in effective:
        for key, inner in rule.defaults.items():
            if key not in found and mapping.child(key) is None and not mapping.partial:
                found[key] = conceal(default_value(inner, mapping), children(effective, key))
    return found
