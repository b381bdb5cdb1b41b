"""Findings about keys: those that are missing, unknown or in the way of another."""

from dataclasses import replace

from configlens.core.findings import Code, Finding, Fix, Related
from configlens.core.messages import escape_controls, join, near_miss, quote
from configlens.core.paths import Path, name_path
from configlens.resolution.display import quote_like, show
from configlens.resolution.values import Value
from configlens.schema.rules import Rule, Rules, possibly
from configlens.schema.summary import describe_rule
from configlens.validation.locations import citing, entry_at, key_span
from configlens.validation.verdicts import Violation

# More keys than a help ever spells out.
_LISTED = 20


def missing_key(root: Value, violation: Violation) -> Finding:
    mapping, where = violation.value, _inside(violation.path)
    span = key_span(root, violation.path, mapping)
    if violation.key is None:
        options = [
            _all_of([each.key or "" for each in branch.violations]) for branch in violation.branches
        ]
        wanted = join(list(dict.fromkeys(options)))
        message = f"Missing key {where}: it needs {wanted}"
        finding = Finding(
            Code.MISSING_KEY, message, span, path=violation.path, help=f"add {wanted}"
        )
        return citing(finding, violation.rule, None)
    message = f"Missing required key {quote(violation.key)} {where}"
    if violation.keyword != "required":
        needs = violation.rule.keywords[violation.keyword].items()
        cause = next(k for k, v in needs if mapping.child(k) and violation.key in _listed(v))
        message += f", which {quote(cause)} needs"
    help = f"add {quote(violation.key)} to {name_path(violation.path)}"
    finding = Finding(
        Code.MISSING_KEY, message, span, path=(*violation.path, violation.key), help=help
    )
    named = _named_keys(possibly((violation.rule,)))
    strays = (key for key in mapping.entries or () if key not in named)
    if mapping.entries and (typo := near_miss(violation.key, strays)):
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
    return citing(finding, violation.rule, violation.keyword)


def unknown_key(root: Value, violation: Violation, siblings: Rules = ()) -> Finding:
    key, parent = str(violation.path[-1]), root.at(violation.path[:-1])
    span = key_span(root, violation.path, violation.value)
    where = _inside(violation.path[:-1])
    message = f"Unknown key {quote(key)} {where}"
    known = list(_named_keys(siblings or possibly((violation.rule,))))
    keyword: str | None = violation.keyword
    if violation.keyword == "propertyNames":
        known = [each for rule in violation.rule.possibly for each in rule.choices or ()]
        help, keyword = f"a key here must be {describe_rule(violation.rule)}", None
    elif key in violation.rule.properties:
        message = f"The key {quote(key)} is not allowed {where}"
        help, known, keyword = "remove it", [], "properties"
    else:
        forms = [quote(each) for each in known[:_LISTED]] + known[_LISTED:]
        forms += [
            f"keys that match {escape_controls(p.source)}"
            for p, _ in violation.rule.pattern_properties
        ]
        help = f"the schema has {join(forms, 'and')} here" if forms else "remove it"
        help = _chosen_by(parent, violation.rule) + help if forms else help
        closers = ("additionalProperties", "unevaluatedProperties", "properties")
        keyword = next((each for each in closers if each in violation.rule.keywords), None)
    unused = (
        each for each in known if isinstance(each, str) and not (parent and parent.child(each))
    )
    fix = None
    if meant := near_miss(key, unused):
        help = f"did you mean {quote(meant)}?"
        if entry_at(root, violation.path):
            fix = Fix(f"Change to {escape_controls(meant)}", span, quote_like(meant, span))
    finding = Finding(Code.UNKNOWN_KEY, message, span, path=violation.path, help=help, fix=fix)
    return citing(finding, violation.rule, keyword)


def excluded_key(root: Value, violation: Violation, keys: list[str]) -> Finding:
    path, where = (*violation.path, keys[-1]), _inside(violation.path)
    span = key_span(root, path, violation.value)
    if len(keys) == 1:
        message = f"The key {quote(keys[0])} is not allowed {where}"
        finding = Finding(Code.UNKNOWN_KEY, message, span, path=path, help="remove it")
    else:
        message = f"{join([quote(key) for key in keys], 'and')} cannot be used together {where}"
        finding = Finding(Code.CONSTRAINT, message, span, path=path, help="remove one of them")
    return citing(finding, violation.rule, "not" if violation.keyword == "not" else "oneOf")


def excluded_keys(violation: Violation) -> list[str]:
    """The keys that `not: {required: …}` or a `oneOf` of `required` finds in the way."""
    if not isinstance(violation.value.data, dict):
        return []
    if violation.keyword == "not" and violation.rule.negated:
        rules = [each for each in violation.rule.negated.possibly if each.keywords]
        if any(each.properties or each.negated for each in rules):
            return []
        lists = [set(each.keywords.get("required", ())) for each in rules]
        named = set().union(*(each for each in lists if each <= violation.value.data.keys()))
        several_suffice = sum(len(each) > 0 for each in lists if each <= named) > 1
        keys = [key for key in violation.value.data if key in named]
        return keys[:1] if several_suffice and all(len(each) < 2 for each in lists) else keys
    if violation.keyword == "ambiguous":
        lists = [
            {key for rule in branch.rule.always for key in rule.keywords.get("required", ())}
            for branch in violation.branches
        ]
        telling = set().union(*lists) - set.intersection(*lists)
        keys = [key for key in violation.value.data if key in telling]
        return keys if len(keys) > 1 else []
    return []


def _chosen_by(mapping: Value | None, rule: Rule) -> str:
    """A key may be right for another kind of mapping, so say which kind this one is."""
    for key, wanted in rule.tags.items():
        tag = mapping and mapping.child(key)
        if tag and not tag.holds_secret and tag.data == wanted:
            return f"where {escape_controls(key)} is {show(tag)}, "
    return ""


def _named_keys(rules: Rules) -> dict[str, None]:
    keys: dict[str, None] | None = rules[0].memo.get((_named_keys, rules))
    if keys is None:
        named = (key for rule in rules for key, each in rule.properties.items() if not each.forbids)
        required = (key for rule in rules for key in rule.keywords.get("required", ()))
        keys = dict.fromkeys((*named, *required))
        rules[0].remember((_named_keys, rules), keys)
    return keys


def _listed(dependency: object) -> list[object]:
    return dependency if isinstance(dependency, list) else []


def _inside(path: Path) -> str:
    return f"in {name_path(path)}" if path else "at the top level"


def _all_of(keys: list[str]) -> str:
    lead = {1: "", 2: "both "}.get(len(keys), "all of ")
    return lead + join([quote(key) for key in keys], "and")
