"""Makes the findings about keys that are missing, unknown or in conflict with another key."""

from dataclasses import replace

from configlens.core.findings import Code, Finding, Fix, Related
from configlens.core.messages import escape_controls, join, near_miss, quote
from configlens.core.paths import Path, name_path
from configlens.resolution.display import quote_like, show
from configlens.resolution.values import Value
from configlens.schema.rules import Rule, Rules, possibly
from configlens.schema.summary import describe_rule
from configlens.validation.locations import entry_at, key_span, with_rule_location
from configlens.validation.verdicts import Violation

# A help text never lists this many keys, so the rest need not be quoted.
_MAX_QUOTED_KEYS = 20


def missing_key(root: Value, violation: Violation) -> Finding:
    """Report a missing key, with a fix if a key that is present looks like a typo of it."""
    mapping, where = violation.value, _inside(violation.path)
    span = key_span(root, violation.path, mapping)
    if violation.key is None:
        options = [
            _all_of([missing.key or "" for missing in branch.violations])
            for branch in violation.branches
        ]
        wanted = join(list(dict.fromkeys(options)))
        message = f"Missing key {where}: it needs {wanted}"
        finding = Finding(
            Code.MISSING_KEY, message, span, path=violation.path, help=f"add {wanted}"
        )
        return with_rule_location(finding, violation.rule, None)
    message = f"Missing required key {quote(violation.key)} {where}"
    if violation.keyword != "required":
        needs = violation.rule.keywords[violation.keyword].items()
        cause = next(k for k, v in needs if mapping.child(k) and violation.key in _listed(v))
        message += f", which {quote(cause)} needs"
    help = f"add {quote(violation.key)} to {name_path(violation.path)}"
    finding = Finding(
        Code.MISSING_KEY, message, span, path=(*violation.path, violation.key), help=help
    )
    named = named_keys(possibly((violation.rule,)))
    unnamed_keys = (key for key in mapping.entries or () if key not in named)
    if mapping.entries and (typo := near_miss(violation.key, unnamed_keys)):
        written = mapping.entries[typo].key
        finding = replace(
            finding,
            help=f"did you mean {quote(violation.key)} where {quote(typo)} is written?",
            related=(Related(written, f"{quote(typo)} is written here"),),
            fix=Fix(
                f"Change to {escape_controls(violation.key)}",
                written,
                quote_like(violation.key, written),
            ),
        )
    return with_rule_location(finding, violation.rule, violation.keyword)


def unknown_key(root: Value, violation: Violation, siblings: Rules = ()) -> Finding:
    """Report a key that is not allowed. `siblings` are the rules of its mapping, if known."""
    key, parent = str(violation.path[-1]), root.at(violation.path[:-1])
    span = key_span(root, violation.path, violation.value)
    where = _inside(violation.path[:-1])
    message = f"Unknown key {quote(key)} {where}"
    known = list(named_keys(siblings or possibly((violation.rule,))))
    keyword: str | None = violation.keyword
    if violation.keyword == "propertyNames":
        known = [choice for rule in violation.rule.possibly for choice in rule.choices or ()]
        help, keyword = f"a key here must be {describe_rule(violation.rule)}", None
    elif key in violation.rule.properties:
        message = f"The key {quote(key)} is not allowed {where}"
        help, known, keyword = "remove it", [], "properties"
    else:
        forms = [quote(name) for name in known[:_MAX_QUOTED_KEYS]] + known[_MAX_QUOTED_KEYS:]
        forms += [
            f"keys that match {escape_controls(p.source)}"
            for p, _ in violation.rule.pattern_properties
        ]
        help = f"the schema has {join(forms, 'and')} here" if forms else "remove it"
        help = _discriminator_prefix(parent, violation.rule) + help if forms else help
        closing_keywords = ("additionalProperties", "unevaluatedProperties", "properties")
        keyword = next((name for name in closing_keywords if name in violation.rule.keywords), None)
    unused = (
        name for name in known if isinstance(name, str) and not (parent and parent.child(name))
    )
    fix = None
    if meant := near_miss(key, unused):
        help = f"did you mean {quote(meant)}?"
        if entry_at(root, violation.path):
            fix = Fix(f"Change to {escape_controls(meant)}", span, quote_like(meant, span))
    finding = Finding(Code.UNKNOWN_KEY, message, span, path=violation.path, help=help, fix=fix)
    return with_rule_location(finding, violation.rule, keyword)


def excluded_key(root: Value, violation: Violation, keys: list[str]) -> Finding:
    """Report a key that `not` rules out, or keys that cannot be used together."""
    path, where = (*violation.path, keys[-1]), _inside(violation.path)
    span = key_span(root, path, violation.value)
    if len(keys) == 1:
        message = f"The key {quote(keys[0])} is not allowed {where}"
        finding = Finding(Code.UNKNOWN_KEY, message, span, path=path, help="remove it")
    else:
        message = f"{join([quote(key) for key in keys], 'and')} cannot be used together {where}"
        finding = Finding(Code.CONSTRAINT, message, span, path=path, help="remove one of them")
    return with_rule_location(
        finding, violation.rule, "not" if violation.keyword == "not" else "oneOf"
    )


def excluded_keys(violation: Violation) -> list[str]:
    """Return the keys that violate `not: {required: …}` or a `oneOf` of `required` lists."""
    if not isinstance(violation.value.data, dict):
        return []
    if violation.keyword == "not" and violation.rule.negated:
        rules = [rule for rule in violation.rule.negated.possibly if rule.keywords]
        if any(rule.properties or rule.negated for rule in rules):
            return []
        lists = [set(rule.keywords.get("required", ())) for rule in rules]
        named = set().union(*(names for names in lists if names <= violation.value.data.keys()))
        several_suffice = sum(len(names) > 0 for names in lists if names <= named) > 1
        keys = [key for key in violation.value.data if key in named]
        return keys[:1] if several_suffice and all(len(names) < 2 for names in lists) else keys
    if violation.keyword == "ambiguous":
        lists = [
            {key for rule in branch.rule.always for key in rule.keywords.get("required", ())}
            for branch in violation.branches
        ]
        distinguishing = set().union(*lists) - set.intersection(*lists)
        keys = [key for key in violation.value.data if key in distinguishing]
        return keys if len(keys) > 1 else []
    return []


def _discriminator_prefix(mapping: Value | None, rule: Rule) -> str:
    """Name the mapping's discriminator, as the key may be valid for another kind of mapping."""
    for key, wanted in rule.tags.items():
        tag = mapping and mapping.child(key)
        if tag and not tag.holds_secret and tag.data == wanted:
            return f"where {escape_controls(key)} is {show(tag)}, "
    return ""


def named_keys(rules: Rules) -> dict[str, None]:
    keys: dict[str, None] | None = rules[0].memo.get((named_keys, rules))
    if keys is None:
        named = (
            key for rule in rules for key, child in rule.properties.items() if not child.forbids
        )
        required = (key for rule in rules for key in rule.keywords.get("required", ()))
        keys = dict.fromkeys((*named, *required))
        rules[0].remember((named_keys, rules), keys)
    return keys


def _listed(dependency: object) -> list[object]:
    return dependency if isinstance(dependency, list) else []


def _inside(path: Path) -> str:
    return f"in {name_path(path)}" if path else "at the top level"


def _all_of(keys: list[str]) -> str:
    lead = {1: "", 2: "both "}.get(len(keys), "all of ")
    return lead + join([quote(key) for key in keys], "and")
