"""Arranges validated values as the application's object has them: by field, not by alias."""

from itertools import islice

from configlens.core.paths import Step
from configlens.frameworks.pydantic_settings.loading import Load
from configlens.resolution.secrets import guess_from_key
from configlens.resolution.values import Unknown, Value
from configlens.schema.python_keywords import python_fields
from configlens.schema.rules import Rule, Rules, children
from configlens.validation.defaults import Finalizer
from configlens.validation.scalar_coercion import default_value
from configlens.validation.union_choice import keep_closest_branches


def values_by_field(load: Load) -> Value:
    """Return the class's values. A field that lacks one is unknown, and says why."""
    value = load.checked.value
    absent = Value(load.why_supplied or Unknown.UNSET, value.node)
    for finding in filter(load.can_set, load.checked.findings):
        *parents, key = finding.path or ("",)
        parent = value.at(tuple(parents))
        if parent and parent.child(key) is None:
            value = value.with_value_at(tuple(parents), parent.with_children({key: absent}))
    return _by_field(value, load.rules, load.checker.finalizer)


def _by_field(value: Value, rules: Rules, finalizer: Finalizer) -> Value:
    if not value.is_collection or not rules:
        return value
    effective = finalizer.surely_in_effect(rules, value)
    if isinstance(value.data, dict):
        effective = keep_closest_branches(rules, effective, value)
        if model := next((rule for rule in effective if _is_model(rule)), None):
            return value.with_data(_fields(value, model, finalizer), value.coercion)
    changed: dict[Step, Value] = {
        step: _by_field(child, children(effective, step), finalizer)
        for step, child in value.children()
        if child.is_collection
    }
    return value.with_children(changed)


def _is_model(rule: Rule) -> bool:
    return bool(python_fields(islice(rule.properties.values(), 1)))


def _fields(value: Value, model: Rule, finalizer: Finalizer) -> dict[str, Value]:
    found: dict[str, Value] = {}
    if _fields not in model.memo:
        fields = python_fields(model.properties.values())
        model.memo[_fields] = [(str(rule.pointer[-1]), rule, field) for rule, field in fields]
    for key, rule, field in model.memo[_fields]:
        child, earlier = value.child(key), found.get(field.name)
        # A default stands under the field's first alias, even if another alias gives the value.
        if child and not (earlier and not _is_filled_in(earlier)):
            child = Value(Unknown.DEFERRED, child.node) if field.is_read_by_path else child
            child = _by_field(child, (rule,), finalizer) if child.is_collection else child
            found[field.name] = child if key == field.name else guess_from_key(child, field.name)
        elif earlier is None and field.has_computed_default:
            found[field.name] = Value(Unknown.COMPUTED, value.node)
        elif earlier is None and "default" in rule.written:
            found[field.name] = default_value(rule, Value(None, value.node))
    if model.written.get("additionalProperties") is True:
        found |= {str(key): extra for key, extra in value.children() if key not in model.properties}
    return found


def _is_filled_in(value: Value) -> bool:
    return isinstance(value.origin, Rule) or value.data is Unknown.COMPUTED
