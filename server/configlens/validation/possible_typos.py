"""Finds the keys that a schema allows without naming them, but that look like a named one."""

from collections.abc import Container

from configlens.core.findings import Code, Finding, Fix, Severity
from configlens.core.messages import escape_controls, quote
from configlens.core.paths import Path
from configlens.core.typos import meant_by
from configlens.resolution.display import quote_like
from configlens.resolution.values import Value
from configlens.schema.rules import Rule, Rules, possibly
from configlens.validation.key_findings import named_keys
from configlens.validation.locations import entry_at, key_span, with_rule_location

# A mapping with more unnamed keys than this is a table of the user's own names.
_MOST_UNNAMED = 50


def possible_typos(mapping: Value, rules: Rules) -> dict[str, str]:
    """Map each key that seems to be misspelt to the absent key that it is nearly."""
    possible = possibly(rules)
    named = named_keys(possible) if possible else {}
    if not named or not isinstance(mapping.data, dict) or mapping.is_secret:
        return {}
    unnamed = [key for key in mapping.data if key not in named]
    if not 0 < len(unnamed) <= _MOST_UNNAMED or any(rule.incomplete for rule in possible):
        return {}
    # A pattern names keys too, and a key that one branch forbids has a finding of its own.
    own = [key for key in unnamed if not any(_names(rule, key) for rule in possible)]
    absent = [key for key in named if isinstance(key, str) and key not in mapping.data]
    return {key: meant for key in own if key[:1].isalpha() and (meant := meant_by(key, absent))}


def possible_typo(
    root: Value, path: Path, rules: Rules, lacking: Container[object]
) -> Finding | None:
    """Report such a key, unless the meant one is reported as missing, which `lacking` tells."""
    mapping, value, key = root.at(path[:-1]), root.at(path), str(path[-1])
    meant = possible_typos(mapping, rules).get(key) if mapping else None
    if meant is None or value is None or (*path[:-1], meant) in lacking:
        return None
    span = key_span(root, path, value)
    fix = Fix(f"Change to {escape_controls(meant)}", span, quote_like(meant, span))
    finding = Finding(
        Code.POSSIBLE_TYPO,
        f"The schema does not name {quote(key)}, and {quote(meant)} is not set",
        span,
        Severity.WARNING,
        path,
        f"did you mean {quote(meant)}?",
        fix=fix if entry_at(root, path) else None,
    )
    owner = next((rule for rule in possibly(rules) if meant in rule.properties), None)
    return with_rule_location(finding, owner.properties[meant], None) if owner else finding


def _names(rule: Rule, key: str) -> bool:
    matches = (pattern.matches(key) for pattern, _ in rule.pattern_properties)
    return key in rule.properties or any(matches)
