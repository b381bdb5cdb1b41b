"""Finds the variables that a class's types make secret, as `SecretStr` does."""

from collections.abc import Iterable
from typing import cast

from configlens.core.typos import meant_by
from configlens.frameworks.pydantic_settings.catalogue import SettingsClass
from configlens.schema.rules import Rule, Rules, possible_children, possibly

_MOST_REMEMBERED = 20_000


def secret_variables(
    settings_class: SettingsClass, names: Iterable[str]
) -> tuple[set[str], set[str]]:
    """Return the variables that are secrets, and those whose JSON may have a secret inside."""
    whole: set[str] = set()
    partly: set[str] = set()
    known = cast("dict[str, tuple[bool, bool]]", settings_class.memo.setdefault(Rule, {}))
    if len(known) > _MOST_REMEMBERED:
        known.clear()
    for name in names if settings_class.schema.has_secrets else ():
        if name not in known:
            known[name] = _secrecy_of(settings_class, name)
        is_secret, holds_secret = known[name]
        if is_secret or holds_secret:
            (whole if is_secret else partly).add(name)
    return whole, partly


def _secrecy_of(settings_class: SettingsClass, name: str) -> tuple[bool, bool]:
    """Judge a variable by its fields. A misspelt secret is a secret too."""
    naming, root = settings_class.naming, settings_class.schema.root
    targets = [target for target in naming.targets_of(name) if target.type]
    meant = None if targets else meant_by(name, naming.variables)
    paths = [target.path for target in naming.targets_of(meant or name)]
    found = [_secrecy_at((root,), path) for path in paths if root]
    holds_secret = any(holds for _, holds in found)
    return holds_secret if meant else any(is_secret for is_secret, _ in found), holds_secret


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
