"""Defines the `omegaconf` dialect: its parser, its `oc.` resolvers and its rules of evaluation."""

from collections.abc import Callable
from typing import Any

from configlens.core.findings import Code
from configlens.core.messages import is_typo, near_miss
from configlens.dialects.omegaconf import parser as grammar
from configlens.dialects.omegaconf.editing import SYNTAX_WRITER
from configlens.dialects.omegaconf.tokens import reference_path
from configlens.resolution.dialect import Dialect
from configlens.resolution.embedded_text import YAML_COST, parse_embedded_text, parsing_cost
from configlens.resolution.external_resolvers import deferred, read_variable
from configlens.resolution.resolver import (
    AbsentError,
    Answer,
    ArgumentKind,
    CallError,
    Request,
    Resolver,
)
from configlens.resolution.syntax_writer import HelpPhrases
from configlens.resolution.values import Target, Unknown, Value
from configlens.syntax import formats
from configlens.syntax.yaml.scalars import read_plain_1_1

_BOOLEAN_WORDS = dict.fromkeys(("yes", "y", "on", "true"), True) | dict.fromkeys(
    ("no", "n", "off", "false"), False
)


def _env(request: Request) -> Answer:
    _require_text(request)
    return read_variable(request)


def _decode(request: Request) -> Answer:
    if request.caller.values[0].data is None:
        return Answer(None)
    template = grammar.parse_argument(_require_text(request))
    value = template and request.caller.evaluate(request.argument, template)
    if value is None:
        help = "it must be a number, a word, a quoted string, a list or a mapping"
        raise CallError("oc.decode cannot read the text", help)
    return Answer(value)


def _create(request: Request) -> Answer:
    (given,) = request.caller.values
    if given.is_collection or given.data is None:
        return Answer(given)
    data = parse_embedded_text(_require_text(request), formats.YAML)
    if not isinstance(data, dict | list | str | None):
        raise CallError("oc.create needs a list, a mapping, or YAML that holds one")
    return Answer({data: None} if isinstance(data, str) else {} if data is None else data)


def _select(request: Request) -> Answer:
    target = request.caller.look_up(_require_text(request))
    if target and not (target.value.data is Unknown.MISSING and target.value.origin is None):
        return Answer(target.value, target)
    if "default" in request.options:
        raise AbsentError("Nothing is at this path")
    return Answer(target.value, target) if target else Answer(None)


def _deprecated(request: Request) -> Answer:
    target = _require_target(request)
    return Answer(target.value, target)


def _keys(request: Request) -> Answer:
    if (keys := request.caller.keys_at(_require_text(request))) is not None:
        return Answer(keys)
    return _list_from_mapping(
        request, lambda mapping: [Value(str(key), mapping.node) for key, _ in mapping.children()]
    )


def _values(request: Request) -> Answer:
    return _list_from_mapping(request, lambda mapping: [child for _, child in mapping.children()])


def _list_from_mapping(request: Request, items: Callable[[Value], list[Value]]) -> Answer:
    target = _require_target(request)
    mapping = target.value
    if isinstance(mapping.data, Unknown) or mapping.partial:
        return Answer(
            mapping.data if isinstance(mapping.data, Unknown) else Unknown.ELSEWHERE, target
        )
    if not isinstance(mapping.data, dict):
        raise CallError(f"{request.name} needs the path of a mapping")
    return Answer(Value(items(mapping), mapping.node, secrecy=mapping.secrecy), target)


def _coerce(request: Request) -> Answer:
    """Convert a value to int, float, str or bool.

    Any other type would have to be imported, so the result is then unknown.
    """
    name, data = _require_text(request), request.caller.values[1].data
    conversions: dict[str, tuple[Callable[[Any], Any], tuple[type, ...]]] = {
        "int": (int, (str, int)),
        "float": (float, (str, int, float)),
        "str": (str, (str, int, float, bool)),
        "bool": (
            lambda raw: (
                _BOOLEAN_WORDS[raw.lower()] if str(raw).lower() in _BOOLEAN_WORDS else int(raw) != 0
            ),
            (str, int),
        ),
    }
    if name not in conversions:
        return Answer(Unknown.DEFERRED)
    convert, types = conversions[name]
    try:
        if type(data) in types or type(data).__name__ == name:
            return Answer(data if type(data).__name__ == name else convert(data))
    except (ValueError, OverflowError):
        pass
    raise CallError(f"oc.coerce cannot convert this value to {name}")


def _require_target(request: Request) -> Target:
    target = request.caller.look_up(_require_text(request))
    if target is None:
        raise CallError("This path names nothing", code=Code.BAD_REFERENCE)
    return target


def _require_text(request: Request) -> str:
    if not isinstance(request.caller.values[0].data, str):
        raise CallError(f"{request.name} needs text here", "put the argument in quotes")
    return request.argument


def _application_resolver(name: str) -> Resolver | None:
    """Assume that the application registers any unknown name, unless it is a typo of a built-in."""
    short_names = (built_in.removeprefix("oc.") for built_in in _RESOLVERS)
    is_near = name.startswith("oc.") and near_miss(name.removeprefix("oc."), short_names)
    return (
        None
        if is_near or any(is_typo(name, built_in) for built_in in _RESOLVERS)
        else _APPLICATION_RESOLVER
    )


_APPLICATION_RESOLVER = deferred()
_DEFAULT_OPTION = {"default": "The value to use when there is none"}
_RESOLVERS = {
    "oc.env": Resolver(
        "An environment variable, as a string", "NAME", _env, _DEFAULT_OPTION, ArgumentKind.VARIABLE
    ),
    "oc.select": Resolver(
        "The value at another path, if it exists",
        "path",
        _select,
        _DEFAULT_OPTION,
        ArgumentKind.PATH,
    ),
    "oc.decode": Resolver(
        "Text read as a typed value",
        "text",
        _decode,
        argument_kind=ArgumentKind.EXPRESSION,
        cost=parsing_cost(100, 1_500),
    ),
    "oc.create": Resolver(
        "A config made from a list, a mapping or YAML", "value", _create, cost=YAML_COST
    ),
    "oc.dict.keys": Resolver(
        "The keys of a mapping", "path", _keys, argument_kind=ArgumentKind.PATH
    ),
    "oc.dict.values": Resolver(
        "The values of a mapping", "path", _values, argument_kind=ArgumentKind.PATH
    ),
    "oc.deprecated": Resolver(
        "The value of the key that replaces this one",
        "path",
        _deprecated,
        argument_kind=ArgumentKind.PATH,
        arguments=range(1, 3),
    ),
    "oc.coerce": Resolver("A value converted to a type", "type", _coerce, arguments=range(2, 3)),
}

OMEGACONF = Dialect(
    "omegaconf",
    grammar.parse,
    _RESOLVERS,
    lambda value: str(value.plain),
    SYNTAX_WRITER,
    HelpPhrases(
        "add a default after a comma", "oc.env:{}", *["wrap the placeholder in ${oc.decode:…}"] * 2
    ),
    coercion_profile="omegaconf",
    reference_path=reference_path,
    numeric_keys_index_lists=True,
    looks_through_references=True,
    null_is_a_value=True,
    missing_marker=grammar.MISSING,
    read_unquoted_scalar=read_plain_1_1,
    has_typed_arguments=True,
    always_evaluates_defaults=True,
    merges_into_placeholders=True,
    bind_arguments=grammar.bind_default,
    unlisted_resolver=_application_resolver,
)
