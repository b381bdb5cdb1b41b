"""Decides which values are secret. Every way of marking one ends in `Value.secrecy`.

The evidence of names, shapes and places is in `core/secret_evidence.py`. This module applies it to
placeholders and keys, together with `sensitive=`, the project file and the schema.
"""

from collections.abc import Callable, Iterator

from configlens.core.paths import Path, Step, format_path
from configlens.core.redaction import is_secret_flag, is_whole_secret
from configlens.core.secret_evidence import (
    LISTED_PASSWORD_FLAGS,
    MYSQL_PROGRAMS,
    NAMING_KEYS,
    SECRET_DATA_KEYS,
    VALUE_KEYS,
    Evidence,
    ends_in_secret_word,
    evidence_of,
    is_secret_name,
    is_secret_setting,
    looks_random,
    may_hold_secrets,
    member_name,
)
from configlens.resolution.expression import (
    Call,
    Placeholder,
    Template,
    Text,
    default_of,
    subject_of,
)
from configlens.resolution.secret_names import NO_SECRET_NAMES, SecretNames
from configlens.resolution.values import Absent, Origin, Secrecy, Stub, Unknown, Value, Variable
from configlens.resolution.wide_collections import results_by_step
from configlens.schema.rules import Rules, child_rules, possible_children, possibly
from configlens.syntax.cursor import find
from configlens.syntax.tree import Node, Scalar

# The argument of these resolvers is a name. That of any other may be the secret itself.
NAMING_RESOLVERS = frozenset(
    {"env", "file", "ssm", "s3", "cfn", "oc.env", "oc.select", "oc.deprecated"}
)
# A flag's program is looked for among this many earlier items of a list.
_LONGEST_COMMAND = 20


def mark(value: Value, secrecy: Secrecy) -> Value:
    """Return the value with itself and everything in it at least this secret."""
    if value.secrecy >= secrecy:
        return value
    memo = value.memo
    if secrecy not in memo:
        memo[secrecy] = _marked(value, secrecy)
    marked: Value = memo[secrecy]
    return marked


def _marked(value: Value, secrecy: Secrecy) -> Value:
    data = value.data
    if value.is_collection:
        # A scalar that a resolver has made has no other parent, and needs no memo.
        inner = [
            mark(child, secrecy)
            if child.is_collection or child.node is not value.node or child.secrecy >= secrecy
            else _marked(child, secrecy)
            for _, child in value.children()
        ]
        data = dict(zip(data, inner, strict=True)) if isinstance(data, dict) else inner
    fields = value.external, value.coercion, value.entries, value.partial
    return Value(data, value.node, value.origin, secrecy, *fields)


def with_secrecy(
    placeholder: Placeholder, value: Value, parts: list[Value], names: SecretNames
) -> Value:
    """Mark a placeholder's value by its nested placeholders, its options and what it reads."""
    option = placeholder.options.get("sensitive")
    stated = (option.value.literal or "true").lower() if option else None
    value = mark(value, inherited_secrecy(parts)) if parts else value
    if stated:
        return mark(value, Secrecy.CLEARED if stated == "false" else Secrecy.DECLARED)
    if not isinstance(placeholder, Call):
        return value
    value = mark(value, _secrecy_of_source(placeholder, value, names))
    return guess_from_inner_keys(value, names) if value.is_collection else value


def inherited_secrecy(parts: list[Value]) -> Secrecy:
    """Return the secrecy of a value that is computed from these."""
    if any(part.holds_secret for part in parts):
        return Secrecy.DERIVED
    cleared = parts and all(part.secrecy is Secrecy.CLEARED for part in parts)
    return Secrecy.CLEARED if cleared else Secrecy.PUBLIC


def _secrecy_of_source(call: Call, value: Value, names: SecretNames) -> Secrecy:
    """Judge a call by the variable, file or parameter that it reads."""
    source = value.origin.source if isinstance(value.origin, Origin) else None
    if isinstance(source, Variable | Stub | Absent):
        name = source.name
    elif value.external and call.arguments:
        name = call.arguments[0].literal or ""
    else:
        return Secrecy.PUBLIC
    if name in names.variables or names.lists_as_secret(name):
        return Secrecy.DECLARED
    if names.lists_as_plain(name):
        return Secrecy.CLEARED
    if isinstance(source, Variable):
        # An unused default is shown beside the value, so a secret default hides both.
        is_secret = source.is_secret or _has_secret_default(call, name)
    else:
        is_token = isinstance(value.data, str) and is_whole_secret(value.data)
        is_secret = is_token or is_secret_setting(name, _text_of(value))
    return Secrecy.DECLARED if is_secret else Secrecy.PUBLIC


def value_of_variable(variable: Variable, node: Node, names: SecretNames) -> Value:
    """Return a variable as a value of its own, for showing the env file that assigns it."""
    if variable.is_secret or variable.holds_secret:
        return Value(variable.value, node, secrecy=Secrecy.DECLARED)
    return apply_listed(Value(variable.value, node), variable.name, names)


def _has_secret_default(placeholder: Placeholder, name: str) -> bool:
    default = default_of(placeholder) if evidence_of(name) else None
    return (
        default is not None and default.literal != "" and is_secret_setting(name, default.literal)
    )


def _text_of(value: Value) -> str | None:
    """Return a scalar as text, or None for a collection or an unknown value."""
    return None if value.is_collection or isinstance(value.data, Unknown) else str(value.data)


def guess_from_key(value: Value, key: str, names: SecretNames = NO_SECRET_NAMES) -> Value:
    """Mark a value that stands under a key such as `password`.

    A value from outside the config is masked on less evidence than a literal, because keys such as
    `sort_key` and `secrets` often hold ordinary words.
    """
    value = apply_listed(value, key, names) if names.has_patterns else value
    if not evidence_of(key) or value.secrecy in (Secrecy.CLEARED, Secrecy.DECLARED):
        return value
    if value.external:
        is_secret = is_secret_setting(key, _text_of(value))
    elif isinstance(value.data, list):
        guessed = ((step, item, guess_from_key(item, key)) for step, item in value.children())
        return value.with_children({step: new for step, old, new in guessed if new is not old})
    elif isinstance(value.data, dict):
        members = value.data.items() if may_hold_secrets(key) else ()
        judged = ((step, old, _guess_member(old, key, step)) for step, old in members)
        return value.with_children({step: new for step, old, new in judged if new is not old})
    else:
        text = None if value.data is None else _text_of(value)
        holds_names = key.lower().endswith("secrets")
        is_telling = bool(text) and not holds_names and ends_in_secret_word(key)
        is_secret = is_telling and is_secret_setting(key, text)
    return mark(value, Secrecy.DECLARED) if is_secret else value


def _guess_member(value: Value, collection: str, key: str) -> Value:
    """Mark a scalar in a mapping such as `passwords`, whose own key may be a mere label."""
    name = None if value.is_collection else member_name(collection, key)
    if name is None or value.secrecy is Secrecy.CLEARED:
        return value
    if not value.external and isinstance(value.data, str) and looks_random(value.data):
        return mark(value, Secrecy.DECLARED)
    return guess_from_key(value, name)


def apply_listed(value: Value, name: str, names: SecretNames) -> Value:
    """Mark a value whose key or path the project file lists as secret or as plain."""
    if names.lists_as_secret(name):
        return mark(value, Secrecy.DECLARED)
    return mark(value, Secrecy.CLEARED) if names.lists_as_plain(name) else value


def guess_from_place(
    value: Value, path: Path, root: Node, parent: Node, names: SecretNames
) -> Value:
    """Mark a value that was resolved alone, as resolving the collections around it would have."""
    keys = [(depth, step) for depth, step in enumerate(path, 1) if isinstance(step, str)]
    for depth, key in keys if names.has_patterns else ():
        value = apply_listed(apply_listed(value, key, names), format_path(path[:depth]), names)
    value = guess_from_key(value, keys[-1][1], names) if keys else value
    match path[-2:]:
        case (str(collection), str(key)) if may_hold_secrets(collection):
            value = _guess_member(value, collection, key)
    for depth, key in keys:
        if key in SECRET_DATA_KEYS and _written(root, (*path[: depth - 1], "kind")) == "Secret":
            return mark(value, Secrecy.DECLARED)
    name = _name_from_neighbour(path[-1], lambda step: _written(parent, (step,))) if path else None
    return guess_from_key(value, name, names) if name else value


def _written(node: Node, path: Path) -> object:
    """Return the scalar that is written at a path below the node, or None."""
    found = find(node, path)
    return found[1].value if found and isinstance(found[1], Scalar) else None


def _name_from_neighbour(step: Step, neighbour: Callable[[Step], object]) -> str | None:
    """Return the name that a value gets from another value in the same collection.

    That is the `name` beside a `value`, or the flag before an argument. `neighbour` gives the data
    at another step of the collection.
    """
    if isinstance(step, int):
        flag = neighbour(step - 1) if step else None
        if isinstance(flag, str) and is_secret_flag(flag):
            return flag
        return "password" if _is_password_argument(step, neighbour) else None
    named = map(neighbour, NAMING_KEYS if step in VALUE_KEYS else ())
    return next((name for name in named if isinstance(name, str)), None)


def _is_password_argument(index: int, item: Callable[[Step], object]) -> bool:
    """Return whether a list's item is a password by the rules of a program, as in `mysql -pX`."""
    own, flag = item(index), item(index - 1) if index else None
    programs = LISTED_PASSWORD_FLAGS.get(flag) if isinstance(flag, str) else None
    if isinstance(own, str) and own.startswith("-p") and own != "-p":
        programs = MYSQL_PROGRAMS
    if not programs:
        return False
    earlier = map(item, range(max(0, index - _LONGEST_COMMAND), index))
    return any(isinstance(word, str) and word.rpartition("/")[2] in programs for word in earlier)


def guess_from_neighbours(collection: Value, names: SecretNames) -> Value:
    """Mark the values in `{name: DB_PASSWORD, value: x}`, `[--password, x]` and `kind: Secret`."""
    data = collection.data
    changed: dict[Step, Value] = {}
    if isinstance(data, dict):
        if "kind" in data and data["kind"].data == "Secret":
            changed = {
                key: mark(data[key], Secrecy.DECLARED) for key in SECRET_DATA_KEYS if key in data
            }
        steps: list[Step] = [key for key in VALUE_KEYS if key in data]
    else:
        steps = [
            step
            for index, item in enumerate(data if isinstance(data, list) else ())
            if type(item.data) is str and item.data.startswith("-")
            for step in (index, index + 1)
        ]
    for step in steps:
        name = _name_from_neighbour(step, lambda other: getattr(collection.child(other), "data", 0))
        child = collection.child(step)
        if name and child and (guessed := guess_from_key(child, name, names)) is not child:
            changed[step] = guessed
    return collection.with_children(changed)


def guess_from_inner_keys(value: Value, names: SecretNames = NO_SECRET_NAMES) -> Value:
    """Mark the secrets in a collection that was parsed, and whose keys the config never wrote."""
    changed = {}
    for step, child in value.children():
        guessed = guess_from_inner_keys(child, names) if child.is_collection else child
        guessed = guess_from_key(guessed, step, names) if isinstance(step, str) else guessed
        if guessed is not child:
            changed[step] = guessed
    return guess_from_neighbours(value.with_children(changed), names)


def conceal(value: Value, rules: Rules) -> Value:
    """Mark what the schema calls secret. Any branch is enough: a union may not be decided yet."""
    if not rules:
        return value
    if any(rule.is_secret for rule in possibly(rules)):
        return mark(value, Secrecy.DECLARED)
    if not value.is_collection:
        return value
    key = (conceal, rules)
    if key not in value.memo:
        plain = _keys_of_plain_values(rules)

        def concealed(step: Step, child: Value) -> Value | None:
            if not child.is_collection and step in plain:
                return None
            new = conceal(child, possible_children(rules, step))
            return None if new is child else new

        changed = results_by_step(
            value, None if child_rules(possibly(rules)).depend_on_index else key, concealed
        )
        value.memo[key] = value.with_children(changed) if changed else None
    return value.memo[key] or value


def _keys_of_plain_values(rules: Rules) -> frozenset[str]:
    """Return named keys whose own rules mark no secret. A collection there may still hold one."""
    if len(rules) > 1:
        return frozenset()
    memo = rules[0].memo
    if _keys_of_plain_values not in memo:
        memo[_keys_of_plain_values] = frozenset(
            key
            for key in rules[0].properties
            if not any(rule.is_secret for rule in possibly(possible_children(rules, key)))
        )
    keys: frozenset[str] = memo[_keys_of_plain_values]
    return keys


def conceal_at(value: Value, path: Path, root: Rules) -> Value:
    """Mark what the schema calls secret in the value at `path`, or in a collection above it."""
    rules = root
    for step in path if root else ():
        if any(rule.is_secret for rule in possibly(rules)):
            return mark(value, Secrecy.DECLARED)
        rules = possible_children(rules, step)
    return conceal(value, rules)


def secret_texts(expression: Template | Placeholder, is_secret: bool) -> Iterator[Text]:
    """Yield the literal text in an expression that is, or may become, part of a secret."""
    if isinstance(expression, Template):
        for part in expression.parts:
            if not isinstance(part, Text):
                yield from secret_texts(part, is_secret)
            elif is_secret:
                yield part
        return
    subject = subject_of(expression)
    sensitive = expression.options.get("sensitive")
    if sensitive:
        is_secret |= (sensitive.value.literal or "").lower() != "false"
    elif subject and evidence_of(name := subject.literal or "") is not Evidence.NONE:
        has_default = default_of(expression) is not None
        is_secret |= _has_secret_default(expression, name) if has_default else is_secret_name(name)
    if isinstance(expression, Call):
        for index, argument in enumerate(expression.arguments):
            is_name = index == 0 and expression.name in NAMING_RESOLVERS
            yield from secret_texts(argument, is_secret and not is_name)
    for option in ("default", "alternative"):
        if option in expression.options:
            yield from secret_texts(expression.options[option].value, is_secret)
