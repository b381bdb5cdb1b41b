"""Which values are secret. Every way of marking one ends in `Value.secrecy`."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from configlens.core import limits, work_budget
from configlens.core.messages import words_in
from configlens.core.paths import Path
from configlens.core.redaction import mask_url_passwords, may_hold_password, url_passwords
from configlens.resolution.expression import Call, Placeholder, Template, Text, subject_of
from configlens.resolution.values import Absent, Origin, Secrecy, Stub, Value, Variable
from configlens.schema.rules import Rules, possible_children, possibly

_SECRET_ENDING = re.compile(
    r"(?:passwords?|passwd|passphrase|secrets?|token|credentials?|(?:^|_)pass|_pwd|secret_key_base"
    r"|(?:api|private|secret|access|signing|encryption|master)_?keys?)$"
)
_PRIVATE_KEY = "PRIVATE KEY-----"
# In characters. Past it, a password is taken to have come loose.
_LONGEST_SEARCH = 10_000_000
# Their argument names something. That of any other resolver may be the secret itself.
NAMING_RESOLVERS = frozenset(
    {"env", "file", "ssm", "s3", "cfn", "oc.env", "oc.select", "oc.deprecated"}
)


@lru_cache(maxsize=8_192)
def is_secret_name(name: str) -> bool:
    return _SECRET_ENDING.search("_".join(words_in(name[-40:])).lower()) is not None


def mark(value: Value, secrecy: Secrecy) -> Value:
    """The value and everything in it, at least this secret."""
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
            mark(each, secrecy)
            if each.is_collection or each.node is not value.node or each.secrecy >= secrecy
            else _marked(each, secrecy)
            for _, each in value.children()
        ]
        data = dict(zip(data, inner, strict=True)) if isinstance(data, dict) else inner
    fields = value.external, value.coercion, value.entries, value.partial
    return Value(data, value.node, value.origin, secrecy, *fields)


def with_secrecy(placeholder: Placeholder, value: Value, parts: list[Value]) -> Value:
    """What a placeholder gave, as secret as its parts, its options and its name make it."""
    option = placeholder.options.get("sensitive")
    stated = (option.value.literal or "true").lower() if option else None
    value = mark(value, inherited_secrecy(parts)) if parts else value
    if stated == "false":
        return mark(value, Secrecy.CLEARED)
    if stated or (isinstance(placeholder, Call) and _fetches_secret(placeholder, value)):
        return mark(value, Secrecy.DECLARED)
    is_parsed = value.is_collection and isinstance(placeholder, Call)
    return guess_from_inner_keys(value) if is_parsed else value


def inherited_secrecy(parts: list[Value]) -> Secrecy:
    if any(part.holds_secret for part in parts):
        return Secrecy.DERIVED
    cleared = parts and all(part.secrecy is Secrecy.CLEARED for part in parts)
    return Secrecy.CLEARED if cleared else Secrecy.PUBLIC


def _fetches_secret(call: Call, value: Value) -> bool:
    """Whether the variable, file or parameter has a secret's name, or holds a private key."""
    if value.external and isinstance(value.data, str) and _PRIVATE_KEY in value.data:
        return True
    source = value.origin.source if isinstance(value.origin, Origin) else None
    if isinstance(source, Variable | Stub | Absent):
        return is_secret_name(source.name)
    subject = subject_of(call)
    name = (subject.literal or "") if subject and value.external else ""
    return is_secret_name(name) or (
        call.name == "file" and is_secret_name(name.removesuffix(".txt"))
    )


def guess_from_key(value: Value, key: str) -> Value:
    """What comes from outside is secret under a key such as `password`."""
    if not (value.external or isinstance(value.data, list)):
        return value
    if value.secrecy is Secrecy.CLEARED or not is_secret_name(key):
        return value
    if value.external:
        return mark(value, Secrecy.DECLARED)
    guessed = ((step, item, guess_from_key(item, key)) for step, item in value.children())
    return value.with_children({step: new for step, old, new in guessed if new is not old})


def guess_from_inner_keys(value: Value) -> Value:
    """For the result of a resolver, whose keys the config never wrote."""
    changed = {}
    for step, child in value.children():
        guessed = guess_from_inner_keys(child) if child.is_collection else child
        guessed = guess_from_key(guessed, step) if isinstance(step, str) else guessed
        if guessed is not child:
            changed[step] = guessed
    return value.with_children(changed)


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
        pairs = (
            (step, child, conceal(child, possible_children(rules, step)))
            for step, child in value.children()
        )
        changed = {step: new for step, old, new in pairs if new is not old}
        value.memo[key] = value.with_children(changed) if changed else None
    return value.memo[key] or value


def conceal_at(value: Value, path: Path, root: Rules) -> Value:
    rules = root
    for step in path if root else ():
        if any(rule.is_secret for rule in possibly(rules)):
            return mark(value, Secrecy.DECLARED)
        rules = possible_children(rules, step)
    return conceal(value, rules)


def parts_in_url_password(template: Template, texts: list[str]) -> dict[Placeholder, bool]:
    """Each with whether masking the whole text hides all of it."""
    found: dict[Placeholder, bool] = {}
    if sum(map(len, texts)) > limits.STRING_LENGTH or not may_hold_password("".join(texts)):
        return found
    # A password may hold a `/` or a space that would end it if the URL were parsed.
    shapes = [t if isinstance(p, Text) else "x" for p, t in zip(template.parts, texts, strict=True)]
    for pieces in (texts, shapes):
        passwords, start = url_passwords("".join(pieces)), 0
        for part, piece in zip(template.parts, pieces, strict=True):
            end = start + len(piece)
            inside = any(low <= start and end <= high for low, high in passwords)
            if inside and not isinstance(part, Text):
                found.setdefault(part, pieces is texts)
            start = end
    return found


def parts_after_secret_names(template: Template) -> Iterator[Placeholder]:
    """As in `DB_PASSWORD=${X}` in a list of settings, or in a URL's query."""
    for before, part in pairwise(template.parts):
        name = before.value.rstrip(" '\"{") if isinstance(before, Text) else ""
        if name.endswith("=") and not isinstance(part, Text) and is_secret_name(name[:-1].rstrip()):
            yield part


def hide_loose_passwords(value: Value, text: str) -> Value:
    """`value` was cut from `text`, so a URL's password may now stand outside its URL."""
    if not value.is_collection and not isinstance(value.data, str):
        return value
    work_budget.spend(
        value.size * 4 * work_budget.COST_TO_VISIT + len(text) * work_budget.COST_TO_SEARCH,
        value.node,
    )
    leaves = [each.data for _, each in value.walk() if isinstance(each.data, str)]
    shown = "\n".join(map(mask_url_passwords, leaves))
    unmasked = _passwords_in([text]) - _passwords_in(leaves)
    is_loose = (
        shown.count("://") < text.count("://")
        or len(unmasked) * len(shown) > _LONGEST_SEARCH
        or any(each in shown for each in unmasked)
    )
    return mark(value, Secrecy.DERIVED) if is_loose else value


def _passwords_in(texts: list[str]) -> Counter[str]:
    return Counter(text[start:end] for text in texts for start, end in url_passwords(text))


def secret_texts(expression: Template | Placeholder, is_secret: bool) -> Iterator[Text]:
    """The literal text in an expression that is, or may become, part of a secret."""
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
    elif subject:
        is_secret |= is_secret_name(subject.literal or "")
    if isinstance(expression, Call):
        for index, argument in enumerate(expression.arguments):
            names = index == 0 and expression.name in NAMING_RESOLVERS
            yield from secret_texts(argument, is_secret and not names)
    for name in ("default", "alternative"):
        if name in expression.options:
            yield from secret_texts(expression.options[name].value, is_secret)
