"""Reads a model's options from `model_config`, from `class Config` and from its class keywords."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from configlens.python.evaluator import Evaluator
from configlens.python.models.description import Default
from configlens.python.models.known_types import without_version
from configlens.python.objects import COMPUTED, Call, imported_name
from configlens.python.scopes import Scope

# If this is a key of the options, there may be others that are not known.
MORE_OPTIONS = "…"

_CONFIG_ATTRIBUTES = ("model_config", "__pydantic_config__")
_TAKES_CONFIG = ("pydantic.dataclasses.dataclass", "pydantic.with_config")
# `BaseSettings` sets these, so a base class that is listed later resets those of an earlier one.
_SETTINGS_DEFAULTS: dict[object, object] = {
    "extra": "forbid",
    "validate_default": True,
    "case_sensitive": False,
    "env_prefix": "",
    "env_ignore_empty": False,
    "enable_decoding": True,
    **dict.fromkeys(("env_file", "env_nested_delimiter", "env_parse_none_str", "env_parse_enums")),
    **dict.fromkeys(("json_file", "yaml_file", "toml_file", "secrets_dir")),
}
SETTINGS_BASES = ("pydantic_settings.BaseSettings", "pydantic.BaseSettings")
_MOST_CLASSES = 200


def options_of(evaluator: Evaluator, definition: Scope) -> dict[str, object]:
    """Return the options in effect, with their values as the evaluator gives them."""
    merged: dict[object, object] = {}
    for count, options in enumerate(_in_order(evaluator, definition, ())):
        if count > _MOST_CLASSES:
            return {MORE_OPTIONS: True}
        merged |= options
    return {key if isinstance(key, str) else MORE_OPTIONS: value for key, value in merged.items()}


def as_plain_option(value: object, depth: int = 0) -> Any:
    """Return an option's value as text, a number or a list of those, or as `Default.COMPUTED`."""
    if isinstance(value, list) and not depth:
        return [as_plain_option(item, 1) for item in value]
    if (name := without_version(imported_name(value))).startswith("pydantic.Extra."):
        return name.rpartition(".")[2]
    if isinstance(value, PurePath):
        return str(value)
    return value if isinstance(value, str | int | float | None) else Default.COMPUTED


def _in_order(
    evaluator: Evaluator, definition: Scope, subclasses: tuple[Scope, ...]
) -> Iterator[dict[object, object]]:
    """Yield the options of the bases from left to right, and then the class's own."""
    header = evaluator.class_arguments(definition)
    for written in header.arguments:
        base = getattr(written, "base", written)
        if isinstance(base, Scope) and base not in (definition, *subclasses):
            yield from _in_order(evaluator, base, (*subclasses, definition))
        elif without_version(imported_name(base)) in SETTINGS_BASES:
            yield _SETTINGS_DEFAULTS
    bindings = definition.contents.bindings
    for name in _CONFIG_ATTRIBUTES:
        if name in bindings:
            yield _as_options(evaluator, evaluator.own_attribute(definition, name))
    if "Config" in bindings:
        yield _as_options(evaluator, evaluator.own_attribute(definition, "Config"))
    for decorator in evaluator.decorators_of(definition):
        if isinstance(decorator, Call) and without_version(decorator.name) in _TAKES_CONFIG:
            given = decorator.keywords if decorator.name == "pydantic.with_config" else {}
            yield _as_options(evaluator, decorator.argument(0, "config", dict(given)))
    yield dict(header.keywords.items())


def _as_options(evaluator: Evaluator, config: object) -> dict[object, object]:
    if isinstance(config, dict):
        return config
    if not (isinstance(config, Scope) and config.is_class):
        return {COMPUTED: COMPUTED}
    classes = [base for base in evaluator.ancestors(config) if isinstance(base, Scope)]
    return {
        name: evaluator.own_attribute(scope, name)
        for scope in reversed(classes)
        for name in scope.contents.bindings
    }
