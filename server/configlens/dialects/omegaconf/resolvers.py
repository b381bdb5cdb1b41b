"""The `omegaconf` dialect: its resolvers, and how it turns values into text."""

from collections.abc import Callable
from typing import Any

from configlens.core.findings import Code
from configlens.core.messages import is_typo, near_miss
from configlens.dialects.omegaconf import parser as grammar
from configlens.dialects.omegaconf.editing import SYNTAX_WRITER
from configlens.dialects.omegaconf.tokens import path_of
from configlens.resolution.dialect import Dialect
from configlens.resolution.embedded_text import YAML_COST, parsing_cost, read_text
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

_TRUTHS = dict.fromkeys(("yes", "y", "on", "true"), True) | dict.fromkeys(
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
    data = read_text(_require_text(request), formats.YAML)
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
    target = _required(request)
    return Answer(target.value, target)


def _keys(request: Request) -> Answer:
    if (keys := request.caller.keys_at(_require_text(request))) is not None:
        return Answer(keys)
    return _of_mapping(
        request, lambda mapping: [Value(str(k), mapping.node) for k, _ in mapping.children()]
    )


def _values(request: Request) -> Answer:
    return _of_mapping(request, lambda mapping: [each for _, each in mapping.children()])


def _of_mapping(request: Request, items: Callable[[Value], list[Value]]) -> Answer:
    target = _required(request)
    mapping = target.value
    if isinstance(mapping.data, Unknown) or mapping.partial:
        return Answer(
            mapping.data if isinstance(mapping.data, Unknown) else Unknown.ELSEWHERE, target
        )
    if not isinstance(mapping.data, dict):
        raise CallError(f"{request.name} needs the path of a mapping")
    return Answer(Value(items(mapping), mapping.node, secrecy=mapping.secrecy), target)


def _coerce(request: Request) -> Answer:
    """Any other type would have to be imported."""
    name, data = _require_text(request), request.caller.values[1].data
    conversions: dict[str, tuple[Callable[[Any], Any], tuple[type, ...]]] = {
        "int": (int, (str, int)),
        "float": (float, (str, int, float)),
        "str": (str, (str, int, float, bool)),
        "bool": (
            lambda it: _TRUTHS[it.lower()] if str(it).lower() in _TRUTHS else int(it) != 0,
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


def _required(request: Request) -> Target:
    target = request.caller.look_up(_require_text(request))
    if target is None:
        raise CallError("This path names nothing", code=Code.BAD_REFERENCE)
    return target


def _require_text(request: Request) -> str:
    if not isinstance(request.caller.values[0].data, str):
        raise CallError(f"{request.name} needs text here", "put the argument in quotes")
    return request.argument


def _registered_by_the_application(name: str) -> Resolver | None:
    """A slip for a built-in is the one name that can be told to be wrong."""
    own = (each.removeprefix("oc.") for each in _RESOLVERS)
    is_near = name.startswith("oc.") and near_miss(name.removeprefix("oc."), own)
    return None if is_near or any(is_typo(name, each) for each in _RESOLVERS) else _UNREGISTERED


_UNREGISTERED = deferred()
_DEFAULT = {"default": "The value to use when there is none"}
_RESOLVERS = {
    "oc.env": Resolver(
        "An environment variable, as a string", "NAME", _env, _DEFAULT, ArgumentKind.VARIABLE
    ),
    "oc.select": Resolver(
        "Another value, if it is there", "path", _select, _DEFAULT, ArgumentKind.PATH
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
    reference_path=path_of,
    numeric_keys_index_lists=True,
    null_is_a_value=True,
    missing_marker=grammar.MISSING,
    read_unquoted_scalar=read_plain_1_1,
    has_typed_arguments=True,
    always_evaluates_defaults=True,
    merges_into_placeholders=True,
    bind_arguments=grammar.bind,
    unlisted_resolver=_registered_by_the_application,
)
