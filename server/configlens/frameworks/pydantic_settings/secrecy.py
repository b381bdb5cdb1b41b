"""Finds the variables that a class's types make secret, as `SecretStr` does."""

from collections.abc import Iterable
from typing import cast

from configlens.frameworks.pydantic_settings.catalogue import SettingsClass
from configlens.schema.rules import Rule, Rules, possible_children, possibly


def secret_variables(
    settings_class: SettingsClass, names: Iterable[str]
) -> tuple[set[str], set[str]]:
    """Return the variables that are secrets, and those whose JSON may have a secret inside."""
    whole: set[str] = set()
    partly: set[str] = set()
    root = settings_class.schema.root
    known = cast("dict[object, tuple[bool, bool]]", settings_class.memo.setdefault(Rule, {}))
    for name in names if root and settings_class.schema.has_secrets else ():
        for target in settings_class.naming.targets_of(name):
            if root and target.path not in known:
                known[target.path] = _secrecy_at((root,), target.path)
            is_secret, holds_secret = known[target.path]
            if is_secret or holds_secret:
                (whole if is_secret else partly).add(name)
    return whole, partly


def may_hold_secrets(rules: Rules) -> bool:
    """Say whether any of the rules, or of those for the values inside, marks a secret."""
    seen: set[Rule] = set()
    stack = list(rules)
    while stack:
        for rule in possibly((stack.pop(),)):
            if rule.is_secret:
                return True
            if rule not in seen:
                seen.add(rule)
                others = filter(None, (rule.other_properties, rule.other_items))
                stack += (*rule.properties.values(), *rule.first_items, *others)
    return False


def _secrecy_at(rules: Rules, path: tuple[str, ...]) -> tuple[bool, bool]:
    for key in path:
        rules = possible_children(rules, key)
        if any(rule.is_secret for rule in possibly(rules)):
            return True, True
    return False, may_hold_secrets(rules)
