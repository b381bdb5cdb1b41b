"""Reads the configs that the source registers with `ConfigStore.store`."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import TypeAlias

from configlens.core.spans import Span
from configlens.engine.cache import Cache
from configlens.frameworks.hydra.entry_points import calls_in
from configlens.frameworks.hydra.outline import MANDATORY
from configlens.python.evaluator import Evaluator
from configlens.python.models.description import Location, Models
from configlens.python.models.reader import ModelReader
from configlens.python.named_types import evaluator_for
from configlens.python.objects import COMPUTED, Call, Computed, EnumMember, Position, imported_name
from configlens.python.scopes import Scope
from configlens.syntax import tree

_STORE = re.compile(r"\.store$")
_DEEPEST = 12
_MOST_VALUES = 5_000

_Data: TypeAlias = "tree.Atom | Computed | Mapping[str, Written] | tuple[Written, ...]"


@dataclass(frozen=True, slots=True)
class Written:
    """A value in the source, with the field that it belongs to."""

    data: _Data
    location: Location

    def as_node(self) -> tree.Node:
        span, data = self.location.span, self.data
        if isinstance(data, Computed):
            return tree.Opaque(span.fragment, span.low, span.high, "computed by the application")
        if isinstance(data, tuple):
            return tree.make_sequence(span, [item.as_node() for item in data])
        if isinstance(data, Mapping):
            keys = ((Written(key, item.location).as_node(), item) for key, item in data.items())
            pairs = [
                tree.Entry(k, item.as_node()) for k, item in keys if isinstance(k, tree.Scalar)
            ]
            return tree.make_mapping(span, pairs)
        return tree.Scalar(span.fragment, span.low, span.high, data, tree.Style.TYPED)


@dataclass(frozen=True, slots=True)
class StoredConfig:
    """One call of `store`. If its name is computed, `name` is None, and so may `group` be."""

    file: str
    group: str | None
    name: str | None
    package: str | None = None
    content: Written | None = None
    # The dataclass that gives it types, if it has one.
    models: Models | None = None


def stored_in(cache: Cache, file: str, python_path: tuple[str, ...]) -> list[StoredConfig]:
    def compute() -> list[StoredConfig]:
        evaluator = evaluator_for(cache, os.path.dirname(file), python_path)
        module = evaluator.importer.scope_of(file)
        calls = (
            c
            for c in calls_in(evaluator, file, _STORE)
            if len(c.arguments) + len(c.keywords) > 1 or c.has_more
        )
        return [_stored(evaluator, module, call) for call in calls if module and _is_store(call)]

    return cache.get_stable(("hydra stored configs", file, python_path), compute)


def _is_store(call: Call) -> bool:
    has_node = "node" in call.keywords or len(call.arguments) > 1
    return (has_node or call.has_more) and "config_path" not in call.keywords


def _stored(evaluator: Evaluator, module: Scope, call: Call) -> StoredConfig:
    file = module.source_file.file
    name, node = call.argument(0, "name"), call.argument(1, "node")
    group, package = call.argument(2, "group") or "", call.argument(3, "package")
    if call.has_more or not isinstance(group, str):
        return StoredConfig(file, None, None)
    if not isinstance(name, str) or not isinstance(package, str | None):
        return StoredConfig(file, group, None)
    definition = node.function if isinstance(node, Call) else node
    is_class = isinstance(definition, Scope) and definition.is_class
    owner = definition if is_class and isinstance(definition, Scope) else module
    span = owner.source_file.span_of(owner.name_node)
    start = Location.of(span if is_class else Span(span.fragment, span.low, span.low))
    models = ModelReader(evaluator).read(owner, Position(owner, 0)) if is_class else None
    content = _Reader(evaluator).read(node, start, 0)
    return StoredConfig(file, group, name.removesuffix(".yaml"), package, content, models)


@dataclass(slots=True)
class _Reader:
    """Turns what an expression stands for into the config that OmegaConf makes of it."""

    evaluator: Evaluator
    _remaining: int = _MOST_VALUES

    def read(self, value: object, location: Location, depth: int) -> Written:
        self._remaining -= 1
        is_too_much = depth > _DEEPEST or self._remaining < 0
        return Written(
            COMPUTED if is_too_much else self._data(value, location, depth + 1), location
        )

    def _data(self, value: object, location: Location, depth: int) -> _Data:
        match value:
            case str() | int() | float() | None:
                return value
            case PurePath():
                return value.as_posix()
            case EnumMember(name, _):
                return name
            case list():
                return tuple(self.read(item, location, depth) for item in value)
            case dict() if COMPUTED not in value:
                return {str(key): self.read(item, location, depth) for key, item in value.items()}
            case Scope() if value.is_class:
                return self._instance(value, Call(value), depth)
            case Call(Scope() as definition, (), _, False) if definition.is_class:
                return self._instance(definition, value, depth)
            case Call(_, (str(text),)) if value.name in ("omegaconf.II", "omegaconf.SI"):
                return f"${{{text}}}" if value.name == "omegaconf.II" else text
        is_missing = (imported_name(value) or "").endswith(".MISSING")
        return MANDATORY if is_missing else COMPUTED

    def _instance(self, definition: Scope, call: Call, depth: int) -> _Data:
        ancestors = self.evaluator.ancestors(definition)
        classes = [base for base in ancestors if isinstance(base, Scope)]
        has_code = any("__post_init__" in scope.contents.bindings for scope in classes)
        if len(classes) < len(ancestors) or not definition.decorators:
            return COMPUTED
        fields: dict[str, Written] = {}
        for owner in reversed(classes):
            for name, declaration in owner.contents.declarations.items():
                annotation = declaration.annotation
                if annotation and "ClassVar" in owner.source_file.written(annotation):
                    continue
                location = Location.of(owner.source_file.span_of(declaration.name))
                default = self._default(owner, name) if declaration.value else MANDATORY
                value = call.keywords.get(name, default)
                is_changed = has_code and f"self.{name}" in owner.source_file.text.content
                if declaration.value or name not in fields or name in call.keywords:
                    fields[name] = self.read(COMPUTED if is_changed else value, location, depth)
        return fields

    def _default(self, owner: Scope, name: str) -> object:
        value = self.evaluator.own_attribute(owner, name)
        if not (isinstance(value, Call) and (value.name or "").endswith((".field", ".ib"))):
            return value
        factory = value.keywords.get("default_factory", value.keywords.get("factory"))
        if factory is not None:
            return self.evaluator.apply(Call(factory))
        return value.keywords.get("default", MANDATORY)
