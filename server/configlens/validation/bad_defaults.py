"""Finds placeholder defaults that are unused in this environment but would fail if used."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from configlens.core import work_budget
from configlens.core.findings import Code, Finding, Severity
from configlens.core.paths import Path, name_path
from configlens.resolution.evaluate_template import ResolutionView
from configlens.resolution.expression import Template, default_of
from configlens.resolution.unused_defaults import (
    UnusedDefault,
    has_default,
    has_only_literal_defaults,
    unused_defaults,
)
from configlens.resolution.values import Origin, Unknown, Value
from configlens.schema.rules import Rules, always, children
from configlens.validation.best_match import narrow
from configlens.validation.coercion import Coercer
from configlens.validation.locations import with_rule_location
from configlens.validation.messages import as_written, describe_got, describe_violation
from configlens.validation.verdicts import Violation

# Trying a default in place validates the whole config again, so a large config gets few tries.
_VALUES_TRIED = 50_000
_MIN_TRIES = 10


def default_may_fail(value: Value, rules: Rules, coercer: Coercer) -> bool:
    """Return whether the value's default needs the full check.

    This quick test clears the usual case, which is one placeholder with a valid literal default.
    """
    origin = value.origin
    if not isinstance(origin, Origin) or not has_default(value):
        return False
    default = None if isinstance(origin.expression, Template) else default_of(origin.expression)
    if default is None or default.literal is None or not coercer.profile.enters_lists:
        return True
    if origin.default or not rules:
        return False
    key = default_may_fail, coercer, rules, default.literal
    if key not in rules[0].memo:
        coerced = coercer.coerce(Value(default.literal, value.node, origin), rules)
        rules[0].remember(key, not coercer.validator.allows(rules, coerced))
    return bool(rules[0].memo.get(key, True))


def bad_defaults(
    places: Iterable[tuple[Path, Rules]],
    root: Value,
    rules: Rules,
    coercer: Coercer,
    tree: ResolutionView,
) -> Iterator[Finding]:
    """Yield a warning for each unused default that would fail.

    `places` has the paths to check, each with its rules. `root` is the config before coercion, and
    `rules` are the rules for `root`.
    """
    tries = iter(range(max(_MIN_TRIES, _VALUES_TRIED // root.size)))
    for path, own in places:
        yield from _check_defaults_at(path, own, root, rules, coercer, tree, tries)


def _check_defaults_at(
    path: Path,
    own: Rules,
    root: Value,
    rules: Rules,
    coercer: Coercer,
    tree: ResolutionView,
    tries: Iterator[int],
) -> Iterator[Finding]:
    value, key = root.at(path), (bad_defaults, coercer, own)
    if value is None or value.recall(key):
        return
    is_fine = has_only_literal_defaults(value)
    for fallback in unused_defaults(value, tree):
        for error in fallback.errors:
            message = f"The default of {name_path(path)} would fail. {error.message}"
            yield replace(error, code=Code.BAD_DEFAULT, severity=Severity.WARNING, message=message)
        default = fallback.value
        if isinstance(default.data, dict | list):
            work_budget.spend(2 * len(default.data) * work_budget.COST_TO_VISIT, value.node)
        if not path or coercer.profile.reaches(path[-1], default):
            default = coercer.coerce(default, own)
        violations = coercer.validator.violations(own, default)
        is_fine &= not violations
        if violations and _depends_on_values(rules, path):
            if next(tries, None) is None:
                continue
            violations = _violations_in_place(fallback.value, path, root, rules, coercer)
        if violations:
            yield _finding(narrow(violations)[0], fallback, path, coercer)
    value.memo[key] = is_fine


def _depends_on_values(rules: Rules, path: Path) -> bool:
    """Return whether a condition or a union decides which rules apply at `path`."""
    for step in path:
        if any(rule.has_choices for rule in rules):
            return True
        rules = children(always(rules), step)
    return False


def _violations_in_place(
    default: Value, path: Path, root: Value, rules: Rules, coercer: Coercer
) -> list[Violation]:
    """Validate the whole config with the default in place, as it may pick another schema branch.

    The other placeholders are made unknown, because they may have other values in an environment
    that uses the default.
    """
    outer = _without_placeholders(root)
    whole = coercer.coerce(outer.with_value_at(path, default), rules)
    violations = narrow(coercer.validator.violations(rules, whole))
    return [violation for violation in violations if violation.path[: len(path)] == path]


def _without_placeholders(value: Value) -> Value:
    if isinstance(value.origin, Origin) and not value.is_collection:
        return value.with_data(Unknown.PENDING)
    memo = value.memo
    if _without_placeholders not in memo:
        pairs = ((step, child, _without_placeholders(child)) for step, child in value.children())
        changed = {step: new for step, old, new in pairs if new is not old}
        memo[_without_placeholders] = value.with_children(changed) if changed else None
    return memo[_without_placeholders] or value


def _finding(
    violation: Violation, fallback: UnusedDefault, path: Path, coercer: Coercer
) -> Finding:
    description = describe_violation(violation, coercer.profile)
    finding = Finding(
        Code.BAD_DEFAULT,
        f"The default of {name_path(path)} would fail. {description.headline}",
        fallback.span,
        Severity.WARNING,
        path,
        "it is not in use here: change it before an environment relies on it",
        description.expected,
        describe_got(as_written(violation.value)),
        expected_types=description.expected_types,
    )
    return with_rule_location(finding, violation.rule, violation.keyword, labelled=False)
