"""Words what is wrong with a value. `locations.py` decides where the message is shown.

A config value becomes text only through `resolution.display`, which masks secrets. `show_data` is
used here only for data from the schema.
"""

from dataclasses import dataclass

from configlens.core.findings import Code
from configlens.core.messages import count, escape_controls, join, near_miss, quote
from configlens.core.paths import Path
from configlens.resolution.display import describe_hidden_flaw, show
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import CoercionKind, Origin, Value, Variable, first_source
from configlens.schema.python_keywords import READER
from configlens.schema.rules import Rule
from configlens.schema.summary import (
    describe_keyword,
    describe_rule,
    describe_types,
    show_data,
    show_pattern,
)
from configlens.validation.assertions import refusal_of
from configlens.validation.best_match import is_mismatch, listed_choices, wanted_types
from configlens.validation.profiles import PROFILES, CoercionProfile
from configlens.validation.verdicts import Violation

_SHORT_LIST = 80
_COLLECTIONS = frozenset({"object", "array"})
_BOOLEAN_WORDS = {
    **dict.fromkeys(("yes", "y", "on", "t", "1", "true"), "true"),
    **dict.fromkeys(("no", "n", "off", "f", "0", "false"), "false"),
}
_KINDS = {"string": "text of", "array": "a list of", "object": "a mapping of"}
_BOUND_PHRASES = {
    "minimum": "is too small",
    "exclusiveMinimum": "is too small",
    "maximum": "is too large",
    "exclusiveMaximum": "is too large",
    "minLength": "is too short",
    "maxLength": "is too long",
    "minItems": "is too short",
    "maxItems": "is too long",
    "minProperties": "is too small",
    "maxProperties": "is too large",
}


@dataclass(frozen=True, slots=True)
class ViolationMessage:
    """The wording of one violation, before it is given a location."""

    code: Code
    headline: str
    expected: str | None = None
    help: str | None = None
    # This is the value that the user probably meant to write.
    meant: object = None
    # For a value of the wrong type, these are the JSON Schema types that `expected` names.
    expected_types: tuple[str, ...] = ()


def describe_violation(
    violation: Violation, profile: CoercionProfile, help_phrases: HelpPhrases | None = None
) -> ViolationMessage:
    """Describe a violation. `profile` is the profile that the value was coerced under."""
    value = as_written(violation.value)
    if is_mismatch(violation) and not _lists_text(violation):
        return _wrong_type(violation, value, profile, help_phrases)
    shown = _show_at_sentence_start(value)
    if violation.keyword in _BOUND_PHRASES:
        expected = describe_keyword(violation.rule, violation.keyword) or ""
        headline = f"{shown} {_BOUND_PHRASES[violation.keyword]} (expected {expected})"
        kind = _KINDS.get(value.type_name, "a number that is")
        return ViolationMessage(
            Code.CONSTRAINT, headline, expected, _advise(value, f"{kind} {expected}")
        )
    if violation.keyword == READER:
        return _not_of_python_type(violation, value, shown)
    if violation.keyword in ("alternatives", "enum", "const"):
        return _not_listed(violation, value, shown)
    if violation.keyword in ("pattern", "multipleOf", "format"):
        expected = describe_keyword(violation.rule, violation.keyword) or ""
        if violation.keyword == "pattern":
            headline = f"{shown} does not match {show_pattern(violation.rule)}"
        else:
            headline = f"{shown} is not {expected}"
        code = Code.FORMAT if violation.keyword == "format" else Code.CONSTRAINT
        example = _example(violation.rule)
        requirement = f"{expected}, such as {example}" if example else expected
        return ViolationMessage(code, headline, expected, _advise(value, requirement))
    return _about_combination(violation, value, shown)


def as_written(value: Value) -> Value:
    """Undo the coercion of a number or a boolean that was only validated as text."""
    if value.coercion and value.coercion.kind is CoercionKind.ACCEPTED_AS_TEXT:
        return value.with_data(value.coercion.before)
    return value


def describe_got(value: Value) -> str:
    """Describe the value for a finding's `got` field, such as `string ("abc")`."""
    if value.data is None:
        return "null"
    return show(value) if value.is_collection else f"{value.type_name} ({show(value)})"


def _wrong_type(
    violation: Violation, value: Value, profile: CoercionProfile, help_phrases: HelpPhrases | None
) -> ViolationMessage:
    types = wanted_types(violation)
    expected_types = tuple(name for name in types if name != "null") or ("null",)
    expected = join(expected_types)
    requirement = _expectation(violation) if listed_choices(violation) else describe_types(types)
    is_resolved_text = isinstance(value.origin, Origin) and isinstance(value.data, str)
    wants_collection = _COLLECTIONS.issuperset(set(types) - {"null"}) and types != ("null",)
    found = "nothing" if value.data is None else show(value)
    if value.is_collection or (wants_collection and not is_resolved_text):
        help = None
        if "array" in types and not isinstance(value.data, list):
            help = 'write a list, with "- " before each item'
        elif "object" in types and not value.is_collection:
            help = 'write "key: value" lines, indented below it'
        headline = f"Expected {requirement}, but found {found}"
        help = (help or f"write {requirement}") + _other_profiles_hint(
            value, types, profile, violation.path
        )
        return ViolationMessage(
            Code.WRONG_STRUCTURE, headline, expected, help, None, expected_types
        )
    headline = f"Cannot coerce {show(value)} to {expected}"
    if not profile.conversions or value.data is None:
        got = found if value.data is None else f"the {value.type_name} {found}"
        headline = f"Expected {requirement}, but found {got}"
    help = _advise(value, requirement)
    if wants_collection:
        how = help_phrases and (
            help_phrases.make_list if "array" in types else help_phrases.make_mapping
        )
        help = how or f"a placeholder gives only text here: write {requirement}"
    help += _other_profiles_hint(value, types, profile, violation.path)
    truth = _BOOLEAN_WORDS.get(str(value.data).lower()) if "boolean" in types else None
    meant = None if truth is None or value.is_secret else truth == "true"
    return ViolationMessage(Code.COERCION_FAILED, headline, expected, help, meant, expected_types)


def _not_of_python_type(violation: Violation, value: Value, shown: str) -> ViolationMessage:
    expected, reason = _expectation(violation), refusal_of(violation.rule, value)
    example = _example(violation.rule)
    headline = f"{shown} is not {expected}" + (f" ({reason})" if reason else "")
    requirement = f"{expected}, such as {example}" if example else expected
    return ViolationMessage(Code.CONSTRAINT, headline, expected, _advise(value, requirement))


def _not_listed(violation: Violation, value: Value, shown: str) -> ViolationMessage:
    expected = _expectation(violation)
    texts = [choice for choice in listed_choices(violation) if isinstance(choice, str)]
    typed = value.data if isinstance(value.data, str) and not value.is_secret else None
    meant = (near_miss(typed, texts) or _shortened_or_extended(typed, texts)) if typed else None
    help = _advise(value, expected)
    if meant:
        help = f"did you mean {quote(meant)}?"
    is_short = len(expected) <= _SHORT_LIST
    headline = f"{shown} is not {expected if is_short else 'one of the allowed values'}"
    if violation.keyword != "alternatives" and len(listed_choices(violation)) == 1 and is_short:
        headline = f"{shown} is not allowed (expected {expected})"
    return ViolationMessage(Code.CONSTRAINT, headline, expected, help, meant)


def _shortened_or_extended(typed: str, choices: list[str]) -> str | None:
    """Return the only choice that starts as the text does, such as `warning` for `warn`."""
    pairs = ((choice, sorted((typed.lower(), choice.lower()), key=len)) for choice in choices)
    found = [choice for choice, (short, long) in pairs if len(short) > 2 and long.startswith(short)]
    return found[0] if len(found) == 1 else None


def _about_combination(violation: Violation, value: Value, shown: str) -> ViolationMessage:
    rule = violation.rule
    if violation.keyword == "uniqueItems":
        return ViolationMessage(
            Code.CONSTRAINT, f"{shown} is in the list twice", "no item twice", "remove it"
        )
    if violation.keyword == "forbidden":
        most = count(len(rule.first_items), "item")
        headline = f"This item is one too many (expected at most {most})"
        return ViolationMessage(Code.CONSTRAINT, headline, f"at most {most}", "remove it")
    if rule.contains and violation.keyword in ("contains", "maxContains"):
        few = violation.keyword == "contains"
        number = rule.keywords.get("minContains", 1) if few else rule.keywords["maxContains"]
        amount = f"{'at least' if few else 'at most'} {count(int(number), 'item')}"
        expected = f"{amount} like this: {describe_rule(rule.contains)}"
        return ViolationMessage(Code.CONSTRAINT, f"The list must have {expected}", expected)
    if violation.keyword == "ambiguous":
        forms = list(dict.fromkeys(describe_rule(branch.rule) for branch in violation.branches))
        headline = f"{shown} fits several alternatives, and must fit only one"
        return ViolationMessage(
            Code.CONSTRAINT,
            headline,
            f"only one of: {'; '.join(forms)}",
            f"it is {join(forms, 'and also')}",
        )
    if violation.keyword == "not" and rule.negated and rule.negated.keywords:
        expected = f"anything but {describe_rule(rule.negated)}"
        return ViolationMessage(
            Code.CONSTRAINT, f"{shown} is not allowed", expected, _advise(value, expected)
        )
    return ViolationMessage(Code.CONSTRAINT, "No value is allowed here", None, "remove it")


def _expectation(violation: Violation) -> str:
    if violation.keyword != "alternatives":
        return describe_keyword(violation.rule, violation.keyword) or describe_rule(violation.rule)
    forms: list[str] = []
    for branch in violation.branches:
        choices = [choice for inner in branch.violations for choice in listed_choices(inner)]
        forms += [show_data(choice, 40) for choice in choices] or [describe_rule(branch.rule)]
    return join(list(dict.fromkeys(forms)))


def _lists_text(violation: Violation) -> bool:
    """Return whether the value is a scalar and the allowed choices include text.

    `5` for an enum of words is reported as a wrong choice, but `"abc"` for an enum of numbers as a
    wrong type.
    """
    value = violation.value
    has_choices = any(isinstance(choice, str) for choice in listed_choices(violation))
    return has_choices and not value.is_collection and value.data is not None


def _advise(value: Value, requirement: str) -> str:
    """Say what to change to get `requirement`: the variable, the default or the value itself."""
    source = first_source(value)
    origin = value.origin
    if isinstance(source, Variable) and source.value == _before_coercion(value):
        name = escape_controls(source.name)
        if source.value == "":
            advice = f"unset it, or set it to {requirement}"
            return f"{name} is set but empty, so no default applies: {advice}"
        advice = f"set {name} to {requirement}"
    elif isinstance(origin, Origin) and origin.default:
        advice = f"change the default to {requirement}"
    else:
        advice = f"change it to {requirement}"
    flaw = describe_hidden_flaw(value)
    return f"{flaw}: {advice}" if flaw else advice


def _before_coercion(value: Value) -> object:
    return value.coercion.before if value.coercion else value.data


def _other_profiles_hint(
    value: Value, types: tuple[str, ...], current: CoercionProfile, path: Path
) -> str:
    """Return a suffix for the help that says which other profile or mode would accept the value."""
    accepting = [
        profile.name for profile in PROFILES.values() if _accepts(profile, value, types, path)
    ]
    # Under Pydantic, another profile would silence the finding and leave the application failing.
    if value.is_secret or not accepting or current.is_type_directed:
        return ""
    if current.name not in accepting:
        return f"; profile {join(accepting)} would accept it"
    return "" if current.conversions else "; mode strict coerces nothing"


def _accepts(profile: CoercionProfile, value: Value, types: tuple[str, ...], path: Path) -> bool:
    data = value.data
    if isinstance(data, str):
        is_reached = not path or profile.reaches(path[-1], value)
        return is_reached and any(
            conversion.to in types for conversion, _ in profile.readings(data)
        )
    if isinstance(data, float) and data.is_integer() and "integer" in types:
        return profile.whole_floats
    casts = (cast for cast in profile.casts if type(data) in cast.sources and cast.to in types)
    if any(cast.convert(data) is not None for cast in casts):
        return True
    return profile.lenient_strings and isinstance(data, int | float) and "string" in types


def _example(rule: Rule) -> str | None:
    examples = rule.written.get("examples")
    if not isinstance(examples, list) or not examples or rule.is_secret:
        return None
    return show_data(examples[0])


def _show_at_sentence_start(value: Value) -> str:
    """Show the value with a capital letter if it is described in words, as a collection is."""
    text = show(value)
    return text[0].upper() + text[1:] if value.is_collection else text
