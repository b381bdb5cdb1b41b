"""Finds the calls that start Hydra: `hydra.main`, wrappers of it, `initialize…` and `compose`."""

import os
import re
from collections.abc import Iterator
from pathlib import PurePath

from configlens.engine.cache import Cache
from configlens.frameworks.hydra.application import EntryPoint
from configlens.python.evaluator import Evaluator
from configlens.python.named_types import evaluator_for
from configlens.python.objects import Call, Module
from configlens.python.scopes import Scope, descendants, scope_around
from configlens.python.source_search import Area, files_using_hydra

_MOST_FILES = 300
_TELLING_NAME = re.compile(r"(?:main|compose|initialize(?:_config_(?:dir|module))?)$")
_OLD_VERSIONS = ("1.0", "1.1")


def entry_points_in(
    cache: Cache, areas: tuple[Area, ...], python_path: tuple[str, ...]
) -> list[EntryPoint]:
    def in_file(file: str) -> list[EntryPoint]:
        return cache.get_stable(
            ("hydra entry points", file, python_path),
            lambda: _read(evaluator_for(cache, os.path.dirname(file), python_path), file),
        )

    def compute() -> list[EntryPoint]:
        files = files_using_hydra(cache, areas)[:_MOST_FILES]
        return [point for file in files for point in in_file(file)]

    return cache.get_stable(("hydra entry points", areas, python_path), compute)


def calls_in(evaluator: Evaluator, file: str, name: re.Pattern[str]) -> Iterator[Call]:
    """Yield the calls in a file whose function has such a name, or that name a config."""
    module = evaluator.importer.scope_of(file)
    for node in descendants(module.node, "call") if module else ():
        function, arguments = map(node.child_by_field_name, ("function", "arguments"))
        if not (module and function and arguments):
            continue
        written = module.source_file.written
        is_decorator = node.parent is not None and node.parent.type == "decorator"
        if name.search(written(function)) or (is_decorator and "config_" in written(arguments)):
            scope = scope_around(module.source_file, node)
            yield from filter(None, [evaluator.call_at(scope, node)])


def _read(evaluator: Evaluator, file: str) -> list[EntryPoint]:
    points: list[EntryPoint] = []
    composed: list[str] = []
    for call in calls_in(evaluator, file, _TELLING_NAME):
        if not _is_hydras(call):
            continue
        kind = (call.name or "").rpartition(".")[2]
        if kind == "compose":
            composed += _names(call.argument(0, "config_name"))
        elif folder := _folder_of(evaluator, file, kind, call):
            is_main = not kind.startswith("initialize")
            names = _names(call.argument(1, "config_name")) if is_main else []
            version = call.keywords.get("version_base", _OLD_VERSIONS[-1])
            points.append(EntryPoint(file, folder, tuple(names), version not in _OLD_VERSIONS))
    return [
        EntryPoint(file, point.folder, point.primaries or tuple(composed), point.is_modern)
        for point in points
    ]


def _is_hydras(call: Call) -> bool:
    """Say whether the function is Hydra's own, or wraps it and takes the same keywords."""
    if call.name and call.name.startswith("hydra."):
        return True
    function = call.function
    source = function.source_file.text.content if isinstance(function, Scope) else call.name or ""
    return "hydra" in source.lower() and "config_path" in call.keywords


def _folder_of(evaluator: Evaluator, file: str, kind: str, call: Call) -> str | None:
    if kind == "initialize_config_module":
        name = call.argument(0, "config_module")
        module = evaluator.importer.module(name, file) if isinstance(name, str) else None
        return next(iter(module.folders), None) if isinstance(module, Module) else None
    keyword = "config_dir" if kind == "initialize_config_dir" else "config_path"
    # Before Hydra 1.2, the default is the folder of the calling file.
    is_old = call.keywords.get("version_base", _OLD_VERSIONS[-1]) in _OLD_VERSIONS
    path = call.argument(0, keyword, os.curdir if is_old and not call.has_more else None)
    if not isinstance(path, str | PurePath) or "\0" in str(path):
        return None
    return os.path.normpath(os.path.join(os.path.dirname(file), path))


def _names(written: object) -> list[str]:
    return [written.removesuffix(".yaml")] if isinstance(written, str) else []
