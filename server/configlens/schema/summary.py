"""Describes what a rule requires in a few words, for messages, hover and completion."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from configlens.core.messages import count, escape_controls, join, join_shown, quote, shorten
from configlens.core.redaction import mask_secrets
from configlens.schema.python_keywords import READER, reader_of
from configlens.schema.rules import Rule, Rules, annotated, named_types

_BOUNDS = {
    "minimum": "at least",
    "exclusiveMinimum": "above",
    "maximum": "at most",
    "exclusiveMaximum": "below",
}
_UNITS = {"Length": "character", "Items": "item", "Properties": "key"}
_NOUNS = {
    "string": "text",
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "object": "a mapping",
    "array": "a list",
    "null": "null",
}


def show_data(data: Any, width: int = 80) -> str:
    """Format plain data for use in a sentence. The data must not be secret; a schema's is not."""
    if isinstance(data, str):
        return quote(data, width)
    written = json.dumps(data, ensure_ascii=False, default=str)
    return escape_controls(shorten(mask_secrets(written), width))


def show_pattern(rule: Rule) -> str:
    """Return the rule's `pattern` on one line, shortened if it is long."""
    return escape_controls(shorten(str(rule.keywords.get("pattern")), 120))


def describe_types(types: Iterable[str]) -> str:
    return join([_NOUNS[name] for name in types if name in _NOUNS])


def describe_keyword(rule: Rule, keyword: str) -> str | None:
    """Describe what one keyword requires, such as `at most 65535` or `"a" or "b"`."""
    wanted = rule.keywords.get(keyword)
    if keyword in ("enum", "const"):
        return join_shown(rule.choices or (), lambda choice: show_data(choice, 40)) or "nothing"
    if keyword in _BOUNDS and not isinstance(wanted, bool):
        # In draft 4, a flag beside the bound makes it exclusive.
        exclusive = f"exclusive{keyword.title()}"
        return f"{_BOUNDS[exclusive if rule.keywords.get(exclusive) is True else keyword]} {wanted}"
    if keyword[:3] in ("min", "max") and keyword[3:] in _UNITS:
        amount = count(int(wanted or 0), _UNITS[keyword[3:]])
        return f"{'at least' if keyword[:3] == 'min' else 'at most'} {amount}"
    if keyword == READER and (reader := reader_of(rule)):
        return reader.noun
    match keyword:
        case "type":
            return describe_types(rule.types)
        case "multipleOf":
            return f"a multiple of {wanted}"
        case "pattern":
            return f"text that matches {show_pattern(rule)}"
        case "format":
            return f"a valid {escape_controls(shorten(str(wanted)))}"
        case "uniqueItems" if wanted:
            return "no item twice"
    return None


def constraints(rules: Rules) -> Iterator[str]:
    """Yield a phrase for everything that the rules require of a value, except its type."""
    return (phrase for _, phrase in _constraints_by_keyword(rules))


def _constraints_by_keyword(rules: Rules) -> Iterator[tuple[str, str]]:
    """Yield each constraint's keyword and phrase. An inclusive range is one phrase."""
    for rule in rules:
        keywords = [keyword for keyword in rule.keywords if keyword != "type"]
        is_exclusive = "exclusiveMinimum" in keywords or "exclusiveMaximum" in keywords
        low, high = rule.keywords.get("minimum"), rule.keywords.get("maximum")
        if low is not None and high is not None and not is_exclusive:
            keywords = [keyword for keyword in keywords if keyword not in _BOUNDS]
            yield "minimum", f"{low} to {high}"
        for keyword in keywords:
            if phrase := describe_keyword(rule, keyword):
                yield keyword, phrase


def describe_rule(rule: Rule) -> str:
    """Describe a whole rule in one phrase, for example as one alternative of a union."""
    rules = rule.always
    required = [quote(key) for part in rules for key in part.keywords.get("required", ())]
    if required:
        return f"a mapping with {join(required, 'and')}"
    listing = next((part for part in rules if part.choices is not None), None)
    if listing:
        return describe_keyword(listing, "enum") or ""
    if reader := next(filter(None, map(reader_of, rules)), None):
        return reader.noun
    types = [name for name in named_types(rules) or named_types(rule.possibly) if name in _NOUNS]
    found = list(_constraints_by_keyword(rules))
    details = ", ".join(dict.fromkeys(phrase for _, phrase in found))
    # The phrase for a pattern already says that the value is text.
    starts_with_pattern = bool(found) and found[0][0] == "pattern"
    if not types or (types == ["string"] and starts_with_pattern):
        return details or title_of(rules) or escape_controls(rule.label())
    kind = describe_types(types)
    return f"{kind} ({details})" if details else kind


def title_of(rules: Rules) -> str | None:
    rule = annotated(rules, "title")
    return quote(str(rule.written["title"])) if rule else None


def description_of(rules: Rules) -> str | None:
    for keyword in ("description", "markdownDescription", "title"):
        rule = annotated(rules, keyword)
        if rule and isinstance(rule.written[keyword], str):
            return str(rule.written[keyword]).strip() or None
    return None
