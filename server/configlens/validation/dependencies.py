"""What else must be known to check one value by itself, as the library does on each read.

Most values depend on no other. One that a condition or a union reaches depends on the values
that decide it, and has to be checked from the collection where that is decided.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from configlens.core.paths import Path, Step
from configlens.resolution.values import Unknown, Value
from configlens.schema.rules import (
    Rule,
    Rules,
    always,
    children,
    named_types,
    possible_children,
    possibly,
)
from configlens.validation.coercion import Coercer


@dataclass(frozen=True, slots=True)
class Scope:
    # Where to check from, and the rules that hold there.
    path: Path
    rules: Rules


def is_written_out(value: Value) -> bool:
    """Whether it is a mapping or a list that no placeholder made."""
    return value.is_collection and value.origin is None


def scope_of(root: Value, rules: Rules, path: Path) -> Scope:
    value = root
    for depth, step in enumerate(path):
        child, inner = value.child(step), children(always(rules), step)
        if (
            child is None
            or not is_written_out(value)
            or (isinstance(step, int) and not child.is_collection)
            or any(each.forbids for each in inner)
            or any(_has_a_say(rule, path[depth:]) for rule in always(rules))
        ):
            return Scope(path[:depth], rules)
        value, rules = child, inner
    return Scope(path, rules)


def next_deciders(value: Value, rules: Rules, path: Path, coercer: Coercer) -> list[Path]:
    """The pending values to resolve before `path`. Ask again with them, until there are none.

    Tags such as `kind` come first, because they usually settle the rest.
    """
    found: dict[Path, bool] = {}
    for depth, step in enumerate(path):
        if not is_written_out(value):
            break
        for rule in possibly(rules):
            tests = tuple(_open_tests(rule, value, path[depth:], coercer))
            found.update(_pending(value, tests, path[:depth], _compares_whole(rule)))
        child = value.child(step)
        if child is None:
            break
        value, rules = child, possible_children(rules, step)
    return [each for each, is_tag in found.items() if is_tag] or list(found)


def is_unsettled(value: Value, scope: Scope, path: Path, coercer: Coercer) -> bool:
    """Whether a resolved string in the value at `path` may yet be converted for others' sake.

    No rule gives it a type, so it is read in whichever way satisfies the scope as a whole.
    """
    start = len(scope.path)
    for at, each in value.walk(path[start:]):
        if (
            at
            and each.origin
            and isinstance(each.data, str)
            and coercer.profile.readings(each.data)
        ):
            rules = scope.rules
            for step in at:
                rules = possible_children(rules, step)
            if not named_types(possibly(rules)) and any(
                _has_a_say(r, at) for r in always(scope.rules)
            ):
                return True
    return False


def _has_a_say(rule: Rule, path: Path) -> bool:
    """Whether `path` comes under more of the rule than its plain children."""
    return bool(
        _compares_whole(rule)
        or rule.contains
        or rule.unevaluated(path[0])
        or _reaches([*rule.alternatives(), *_tests(rule)], path)
    )


def _open_tests(rule: Rule, value: Value, path: Path, coercer: Coercer) -> Iterator[Rule]:
    """The conditions and branches that bear on `path`, and that are still undecided."""
    validator, is_leftover = coercer.validator, bool(rule.unevaluated(path[0]))
    results = filter(None, (rule.then, rule.otherwise))
    if rule.condition and (is_leftover or _reaches(results, path)):
        verdict = validator.verdict(rule.condition, coercer.coerce(value, (rule,)))
        if verdict.maybe and not verdict.violations:
            yield rule.condition
    for union in (rule.any_of, rule.one_of):
        if is_leftover or _reaches(union, path):
            still_open = [b for b in union if validator.allows((b,), coercer.coerce(value, (b,)))]
            yield from still_open if len(still_open) > 1 else ()
    if rule.negated and _reaches([rule.negated], path):
        yield rule.negated
    if rule.contains:
        yield rule


def _pending(value: Value, rules: Rules, at: Path, whole: bool) -> Iterator[tuple[Path, bool]]:
    """The unresolved values that the rules look at, and whether each is a tag."""
    if not value.holds_unknown or not (rules or whole):
        return
    rules = _involved(rules)
    if value.data is Unknown.PENDING:
        yield at, any(rule.choices for rule in rules)
    whole |= any(map(_compares_whole, rules))
    for step, child in value.children():
        yield from _pending(child, _below(rules, step), (*at, step), whole)


def _reaches(rules: Iterable[Rule], path: Path) -> bool:
    reached = _involved(rules)
    for step in path:
        if any(map(_compares_whole, reached)):
            return True
        reached = _involved(_below(reached, step))
    return bool(reached)


def _below(rules: Rules, step: Step) -> Rules:
    others = (each for rule in rules for each in (rule.contains, rule.unevaluated(step)))
    return (*children(rules, step), *filter(None, others))


def _involved(rules: Iterable[Rule]) -> Rules:
    """Every rule that looks at the same value, whether it must hold or is only a test."""
    found = possibly(rules)
    while len(more := possibly((*found, *(t for r in found for t in _tests(r))))) > len(found):
        found = more
    return found


def _tests(rule: Rule) -> Iterator[Rule]:
    return filter(None, (rule.condition, rule.negated))


def _compares_whole(rule: Rule) -> bool:
    has_collections = any(isinstance(each, dict | list) for each in rule.choices or ())
    return has_collections or bool(rule.keywords.get("uniqueItems"))
