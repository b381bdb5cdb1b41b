"""Summarises what a schema, or the Python field behind it, says about a value."""

from configlens.core.messages import join, shorten
from configlens.ide.markup import Block, Code, Line, Link, Strong, dotted, prose
from configlens.resolution.display import show_inline
from configlens.resolution.secrets import conceal, guess_from_inner_keys
from configlens.resolution.values import Unknown, Value, from_plain
from configlens.schema.python_keywords import python_fields
from configlens.schema.rules import Rule, Rules, annotated, first_substantive_rule, named_types
from configlens.schema.summary import constraints, description_of, show_data

_DESCRIPTION_WIDTH = 600
_ANNOTATION_WIDTH = 80
_DEFAULT_WIDTH = 40


def schema_line(rules: Rules, value: Value) -> Line:
    """Summarise what the schema says about a value, with a link to the rule."""
    rules = tuple(rule for rule in rules if rule.written)
    if not rules:
        return []
    phrases = [_description(rules)]
    if isinstance(value.data, Unknown):
        phrases.append([join(named_types(rules))] if named_types(rules) else [])
    phrases += _constraints(rules, value)
    default = annotated(rules, "default")
    if default and not isinstance(value.origin, Rule) and not value.holds_secret:
        phrases.append(["default ", Code(show_data(default.written["default"], _DEFAULT_WIDTH))])
    return dotted([*phrases, *_ending(rules, first_substantive_rule(rules) or rules[0])])


def describe_fields(rules: Rules, value: Value) -> list[Block]:
    """Describe each Python field that gets the value. Other schemas have none."""
    blocks: list[Block] = []
    for rule, field in python_fields(rules):
        own = tuple(other for other in rules if other in rule.possibly)
        # The members of a `Literal` are left out for a secret, which is one of them.
        is_listed = "Literal[" in field.annotation
        is_hidden = is_listed and value.holds_secret
        annotation = "" if is_hidden else f": {shorten(field.annotation, _ANNOTATION_WIDTH)}"
        phrases: list[Line] = [[Code(field.label + annotation)]]
        phrases += _constraints(tuple(r for r in own if not (is_listed and r.choices)), value)
        if field.has_computed_default:
            phrases.append(["its default is computed"])
        elif "default" in rule.written and value.origin is not rule:
            phrases.append(["default ", Code(_shown_default(rule, value))])
        blocks += [dotted([*phrases, *_ending(own, rule)]), _description(own)]
        blocks += [[field.caveat]] if field.caveat else []
    return blocks


def _description(rules: Rules) -> Line:
    description = description_of(rules)
    return prose(shorten(description, _DESCRIPTION_WIDTH)) if description else []


def _constraints(rules: Rules, value: Value) -> list[Line]:
    # Listing the allowed values would reveal a valid secret, because it is one of them.
    shown_rules = tuple(rule for rule in rules if not (value.holds_secret and rule.choices))
    return [[constraint] for constraint in dict.fromkeys(constraints(shown_rules))]


def _shown_default(rule: Rule, value: Value) -> str:
    default = from_plain(rule.written["default"], Value(None, value.node, secrecy=value.secrecy))
    masked = guess_from_inner_keys(default) if default.is_collection else default
    return show_inline(conceal(masked, (rule,)), _DEFAULT_WIDTH)


def _ending(rules: Rules, linked: Rule) -> list[Line]:
    is_deprecated = any(rule.written.get("deprecated") is True for rule in rules)
    span = linked.span()
    return [[Strong("deprecated")] if is_deprecated else [], [Link.to(span)] if span else []]
