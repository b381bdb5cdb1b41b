"""Makes the final values: fills in schema defaults, and widens integers to floats.

This runs after validation, because a default neither satisfies `required` nor is validated. As it
knows which rules applied to each value, it also notes the values that may need a finding.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from configlens.core.paths import Path, Step
from configlens.resolution.secrets import conceal
from configlens.resolution.values import Coercion, CoercionKind, Value
from configlens.resolution.wide_collections import results_by_step
from configlens.schema.rules import Rule, Rules, always, child_rules, children, named_types
from configlens.validation.bad_defaults import default_may_fail
from configlens.validation.coercion import Coercer
from configlens.validation.key_sets import rules_by_keys
from configlens.validation.possible_typos import possible_typos
from configlens.validation.scalar_coercion import default_value
from configlens.validation.union_choice import keep_closest_branches
from configlens.validation.validator import Validator

# Beyond this, a float cannot hold every whole number.
_EXACT_FLOATS = 2**53


class NoteKind(Enum):
    """The reason for a note.

    The value was coerced, or its placeholder has a default that may fail. Or the schema does
    not name its key, which matters in strict mode, and if the key looks like a typo.
    """

    COERCED = auto()
    HAS_DEFAULT = auto()
    UNNAMED_KEY = auto()
    POSSIBLE_TYPO = auto()


class Note(NamedTuple):
    """Marks a value that has no violation but may still need a finding."""

    kind: NoteKind
    path: Path
    value: Value
    # These are the rules for the value, or for a note on a key the rules for its mapping.
    rules: Rules


Notes = tuple[Note, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Finalizer:
    """Turns validated values into the values that the application gets."""

    coercer: Coercer
    strict: bool

    @property
    def validator(self) -> Validator:
        return self.coercer.validator

    def finalize(self, value: Value, rules: Rules) -> tuple[Value, Notes]:
        """Return the final value, and the notes on it and on the values inside it."""
        if not (value.is_collection or value.origin or value.coercion):
            return self._finalize_scalar(value, rules)[0], ()
        memo, key = value.memo, (self, rules)
        if key not in memo:
            step = self._finalize_collection if value.is_collection else self._finalize_scalar
            final, notes = (value, []) if isinstance(value.origin, Rule) else step(value, rules)
            if value.coercion and self._is_worth_noting(value):
                notes.append(Note(NoteKind.COERCED, (), value, rules))
            if default_may_fail(value, rules, self.coercer):
                notes.append(Note(NoteKind.HAS_DEFAULT, (), value, rules))
            memo[key] = (None if final is value else final), tuple(notes)
        final, found = memo[key]
        return final or value, found

    def _is_worth_noting(self, coerced: Value) -> bool:
        """Return whether a coercion is worth a note.

        That of a resolved string usually is not, as it has no other way to become a number.
        """
        if coerced.coercion and coerced.coercion.kind is CoercionKind.NORMALISED:
            return False
        is_from_text = coerced.coercion and isinstance(coerced.coercion.before, str)
        profile = self.coercer.profile
        is_resolved = coerced.origin or (coerced.external and profile.is_type_directed)
        return profile.warns or not (is_resolved and is_from_text)

    def surely_in_effect(self, rules: Rules, value: Value) -> Rules:
        if not any(rule.has_choices for rule in rules):
            return always(rules)
        by_keys = rules_by_keys(self.validator, rules, value)
        if by_keys and self.validator.allows(rules, value):
            return by_keys
        return tuple(rule for rule, sure in self.validator.in_effect(rules, value).items() if sure)

    def _unevaluated_rules(self, effective: Rules, value: Value) -> dict[Step, Rules]:
        found: dict[Step, Rules] = {}
        for rule in effective:
            if not (rule.unevaluated_properties or rule.unevaluated_items):
                continue
            for step, unevaluated_rule, sure in self.validator.unevaluated(rule, value):
                found[step] = (
                    (*found.get(step, ()), unevaluated_rule) if sure else found.get(step, ())
                )
        return found

    def _finalize_scalar(self, value: Value, rules: Rules) -> tuple[Value, list[Note]]:
        data = value.data
        if value.coercion and value.coercion.kind is CoercionKind.ACCEPTED_AS_TEXT:
            return value.with_data(value.coercion.before), []
        if type(data) is int and abs(data) <= _EXACT_FLOATS and self._wants_float(value, rules):
            widening = Coercion(data, "a whole number widens", CoercionKind.WIDENED)
            return value.with_data(float(data), value.coercion or widening), []
        return value, []

    def _wants_float(self, integer: Value, rules: Rules) -> bool:
        if not self.coercer.profile.widens or not any(
            "number" in rule.possible_types for rule in rules
        ):
            return False
        key = self, rules, integer.data
        is_wanted: bool | None = rules[0].memo.get(key)
        if is_wanted is None:
            effective = self.surely_in_effect(rules, integer)
            types = named_types(rule for rule in effective if "type" in rule.keywords)
            rules[0].remember(key, is_wanted := "number" in types and "integer" not in types)
        return is_wanted

    def _finalize_collection(self, value: Value, rules: Rules) -> tuple[Value, list[Note]]:
        effective = self.surely_in_effect(rules, value)
        has_any_of = isinstance(value.data, dict) and any(rule.any_of for rule in effective)
        meant = keep_closest_branches(rules, effective, value) if has_any_of else effective
        # Any branch that holds may name a key, so strict mode keeps them all to find unnamed keys.
        effective = effective if self.strict else meant
        changed: dict[Step, Value] = {}
        notes: list[Note] = []
        # A shared value is noted once, or aliases would multiply the notes.
        noted: dict[int, object] = {}
        unevaluated = self._unevaluated_rules(effective, value)
        undecided = self._undecided(rules, value) if self.strict else ()
        rules_for = child_rules(effective)

        def finalize_child(step: Step, child: Value) -> tuple[Value | None, Notes] | None:
            may_widen = type(child.data) is int and effective
            if not (child.is_collection or child.origin or child.coercion or may_widen):
                return None
            own = rules_for[step]
            if unevaluated:
                own += unevaluated.get(step, ())
            if child.node is value.node and not (own or child.is_collection or child.coercion):
                return None
            final, inner = self.finalize(child, own)
            if inner and child.node is value.node:
                # These values all came from one string, whose default and coercion are noted only
                # once.
                inner = tuple(note for note in inner if _holds_for_a_part(note, value))
            if final is child:
                return (None, inner) if inner else None
            return final, inner

        stage = None if unevaluated or rules_for.depend_on_index else (self, effective)
        for step, (final, inner) in results_by_step(value, stage, finalize_child).items():
            if final:
                changed[step] = final
            if inner and undecided and children(undecided, step):
                inner = tuple(note for note in inner if note.kind is not NoteKind.UNNAMED_KEY)
            if inner and id(inner) not in noted:
                noted[id(inner)] = inner
                notes += [Note(note[0], (step, *note[1]), note[2], note[3]) for note in inner]
        if isinstance(value.data, dict):
            changed |= _defaults(value, meant)
            if self.strict:
                notes += self._unnamed_keys(value, rules, undecided)
            else:
                notes += (
                    Note(NoteKind.POSSIBLE_TYPO, (key,), value.data[key], rules)
                    for key in possible_typos(value, rules)
                )
        return value.with_children(changed), notes

    def _undecided(self, rules: Rules, value: Value) -> Rules:
        """Return the rules that apply for only some values of the unknowns."""
        in_effect = self.validator.in_effect(rules, value) if value.holds_unknown else {}
        return tuple(rule for rule, sure in in_effect.items() if not sure)

    def _unnamed_keys(self, value: Value, rules: Rules, undecided: Rules) -> list[Note]:
        """Note the keys that no rule names, unless the schema names no key here at all."""
        possible = tuple(self.validator.in_effect(rules, value))
        # An undecided rule may allow a key, but does not make the mapping a closed one.
        names_keys = any(
            rule.properties or rule.pattern_properties for rule in possible if rule not in undecided
        )
        if not names_keys or any(
            rule.incomplete or rule.unevaluated_properties for rule in possible
        ):
            return []
        required = {key for rule in possible for key in rule.keywords.get("required", ())}
        return [
            Note(NoteKind.UNNAMED_KEY, (key,), child, possible)
            for key, child in value.children()
            if key not in required and not children(possible, key)
        ]


def _holds_for_a_part(note: Note, whole: Value) -> bool:
    return note.kind is not NoteKind.HAS_DEFAULT and not (
        whole.coercion and note.kind is NoteKind.COERCED
    )


def _defaults(mapping: Value, effective: Rules) -> dict[Step, Value]:
    found: dict[Step, Value] = {}
    for rule in effective:
        for key, inner in rule.defaults.items():
            if key not in found and mapping.child(key) is None and not mapping.partial:
                found[key] = conceal(default_value(inner, mapping), children(effective, key))
    return found
