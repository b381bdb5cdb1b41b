"""Finds what else must be resolved to check one value, as the library does on each read.

Most values depend on no other. A value under a condition or a union depends on the values that pick
the branch, and has to be checked from the collection where the branch is picked.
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
    """The path from which a value must be checked, and the rules that apply at that path."""

    path: Path
    rules: Rules


def is_written_out(value: Value) -> bool:
    """Return whether the value is a literal mapping or list, not the result of a placeholder."""
    return value.is_collection and value.origin is None


def scope_of(root: Value, rules: Rules, path: Path) -> Scope:
    """Return the smallest part of the config that is enough to check the value at `path`."""
    value = root
    for depth, step in enumerate(path):
        child, inner = value.child(step), children(always(rules), step)
        if (
            child is None
            or not is_written_out(value)
            or (isinstance(step, int) and not child.is_collection)
            or any(child_rule.forbids for child_rule in inner)
            or any(_affects_indirectly(rule, path[depth:]) for rule in always(rules))
        ):
            return Scope(path[:depth], rules)
        value, rules = child, inner
    return Scope(path, rules)


def next_deciders(value: Value, rules: Rules, path: Path, coercer: Coercer) -> list[Path]:
    """Return the paths of the pending values to resolve before `path` can be checked.

    The caller resolves them and calls again, until there are none. Discriminators such as `kind`
    come first, because they usually settle the rest.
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
    return [decider for decider, is_tag in found.items() if is_tag] or list(found)


def is_unsettled(value: Value, scope: Scope, path: Path, coercer: Coercer) -> bool:
    """Return whether other values may still cause a resolved string at `path` to be coerced.

    `value` is the value at `path`, and strings inside it count too. If no rule gives such a string
    a type, it is read in whichever way satisfies the scope as a whole.
    """
    start = len(scope.path)
    for at, inner in value.walk(path[start:]):
        if (
            at
            and inner.origin
            and isinstance(inner.data, str)
            and coercer.profile.readings(inner.data)
        ):
            rules = scope.rules
            for step in at:
                rules = possible_children(rules, step)
            if not named_types(possibly(rules)) and any(
                _affects_indirectly(rule, at) for rule in always(scope.rules)
            ):
                return True
    return False


def _affects_indirectly(rule: Rule, path: Path) -> bool:
    """Return whether the rule affects `path` other than by giving rules to its keys and items."""
    return bool(
        _compares_whole(rule)
        or rule.contains
        or rule.unevaluated(path[0])
        or _reaches([*rule.alternatives(), *_tests(rule)], path)
    )


def _open_tests(rule: Rule, value: Value, path: Path, coercer: Coercer) -> Iterator[Rule]:
    """Yield the conditions and branches that affect `path` and are still undecided."""
    validator, has_unevaluated = coercer.validator, bool(rule.unevaluated(path[0]))
    results = filter(None, (rule.then, rule.otherwise))
    if rule.condition and (has_unevaluated or _reaches(results, path)):
        verdict = validator.verdict(rule.condition, coercer.coerce(value, (rule,)))
        if verdict.maybe and not verdict.violations:
            yield rule.condition
    for union in (rule.any_of, rule.one_of):
        if has_unevaluated or _reaches(union, path):
            still_open = [
                branch
                for branch in union
                if validator.allows((branch,), coercer.coerce(value, (branch,)))
            ]
            yield from still_open if len(still_open) > 1 else ()
    if rule.negated and _reaches([rule.negated], path):
        yield rule.negated
    if rule.contains:
        yield rule


def _pending(value: Value, rules: Rules, at: Path, whole: bool) -> Iterator[tuple[Path, bool]]:
    """Yield the path of each unresolved value that the rules test, and if it is a discriminator."""
    if not value.holds_unknown or not (rules or whole):
        return
    rules = _involved(rules)
    if value.data is Unknown.PENDING:
        yield at, any(rule.choices for rule in rules)
    whole |= any(map(_compares_whole, rules))
    for step, child in value.children():
        yield from _pending(child, _below(rules, step), (*at, step), whole)


def _reaches(rules: Iterable[Rule], path: Path) -> bool:
    """Return whether any of the rules constrains the value at `path`."""
    reached = _involved(rules)
    for step in path:
        if any(map(_compares_whole, reached)):
            return True
        reached = _involved(_below(reached, step))
    return bool(reached)


def _below(rules: Rules, step: Step) -> Rules:
    others = (other for rule in rules for other in (rule.contains, rule.unevaluated(step)))
    return (*children(rules, step), *filter(None, others))


def _involved(rules: Iterable[Rule]) -> Rules:
    """Return every rule that looks at the same value, whether it must hold or is only a test."""
    found = possibly(rules)
    while len(more := possibly((*found, *(test for rule in found for test in _tests(rule))))) > len(
        found
    ):
        found = more
    return found


def _tests(rule: Rule) -> Iterator[Rule]:
    return filter(None, (rule.condition, rule.negated))


def _compares_whole(rule: Rule) -> bool:
    has_collections = any(isinstance(choice, dict | list) for choice in rule.choices or ())
    return has_collections or bool(rule.keywords.get("uniqueItems"))
