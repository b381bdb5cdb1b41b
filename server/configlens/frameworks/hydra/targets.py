"""Looks up the class or function that a `_target_` names, as `hydra.utils.instantiate` would."""

import glob
import os
from dataclasses import dataclass

from configlens.core.messages import near_miss
from configlens.engine.cache import Cache
from configlens.frameworks.hydra.application import Location
from configlens.python.evaluator import Evaluator
from configlens.python.named_types import evaluator_for
from configlens.python.objects import Module, NoSuchName
from configlens.python.scopes import BindingKind, Scope
from configlens.python.signatures import Signature, signature_of

TARGET = "_target_"
# Hydra takes these keys for itself, and passes every other key as a keyword.
RESERVED_KEYS = (TARGET, "_partial_", "_recursive_", "_convert_", "_args_")


@dataclass(frozen=True, slots=True)
class Lookup:
    """What is known of a target. If its module is not found, nothing is."""

    signature: Signature | None = None
    # The index of the step that its module or class surely lacks, and a similar name there.
    missing_step: int | None = None
    meant: str | None = None


def look_up(cache: Cache, location: Location, dotted: str) -> Lookup:
    def compute() -> Lookup:
        evaluator = _evaluator(cache, location)
        found, step = _follow(evaluator, dotted.split("."))
        if not isinstance(found, NoSuchName):
            return Lookup(signature_of(evaluator, found))
        return Lookup(None, step, near_miss(found.name, _names_in(cache, found.owner)))

    if not all(step.isidentifier() for step in dotted.split(".")):
        return Lookup()
    return cache.get_stable(("hydra target", location, dotted), compute)


def names_after(cache: Cache, location: Location, prefix: str) -> list[str]:
    """Return the names that can follow a dotted prefix, or the project's top-level modules."""
    evaluator = _evaluator(cache, location)
    if not prefix:
        return _names_in(cache, Module("", None, evaluator.importer.search_path.project))
    found, _ = _follow(evaluator, prefix.split("."))
    return _names_in(cache, found) if isinstance(found, Module | Scope) else []


def _evaluator(cache: Cache, location: Location) -> Evaluator:
    return evaluator_for(cache, location.program_folder, location.python_path)


def _follow(evaluator: Evaluator, steps: list[str]) -> tuple[object, int]:
    """Return what the steps lead to, and the index of the last step that was taken."""
    found: object = evaluator.importer.top_level(steps[0]) if steps[0].isidentifier() else None
    # A folder of data or of configs may have the name of a package that is not installed.
    if isinstance(found, Module) and not _holds_code(evaluator.importer.cache, found):
        return None, 0
    for index, step in enumerate(steps[1:], 1):
        found = evaluator.attribute(found, step)
        if isinstance(found, NoSuchName):
            return found, index
    return found, len(steps) - 1


def _holds_code(cache: Cache, module: Module) -> bool:
    patterns = (
        os.path.join(glob.escape(folder), *["*"] * depth, "*.py")
        for depth in range(3)
        for folder in module.folders
    )
    return module.scope is not None or any(map(cache.glob, patterns))


def _names_in(cache: Cache, owner: Module | Scope) -> list[str]:
    """Return the public names of a module or a class, with its own definitions first."""
    scope = owner.scope if isinstance(owner, Module) else owner
    bindings = scope.contents.bindings if scope else {}
    is_package = isinstance(owner, Module) and bool(owner.folders)
    names = [name for name, found in bindings.items() if found[-1].kind is BindingKind.DEFINITION]
    for folder in owner.folders if isinstance(owner, Module) else ():
        files = cache.glob(os.path.join(glob.escape(folder), "*.py"))
        inner = cache.glob(os.path.join(glob.escape(folder), "*", "*.py"))
        names += (os.path.basename(file).removesuffix(".py") for file in files)
        names += (os.path.basename(os.path.dirname(file)) for file in inner)
    # What a plain module imports is for its own use, whereas a package exports it.
    names += (
        name
        for name, found in bindings.items()
        if is_package or found[-1].kind is not BindingKind.IMPORT
    )
    return [name for name in dict.fromkeys(names) if name.isidentifier() and name[0] != "_"]
