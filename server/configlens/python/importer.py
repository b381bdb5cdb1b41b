"""Finds the file of a module as Python's import system would, and parses it."""

import glob
import os
import sys
import typing
from collections.abc import Sequence

from configlens.engine.cache import Cache
from configlens.python.objects import COMPUTED, Computed, Imported, Module
from configlens.python.parsing import ParsedPython, parsed_python
from configlens.python.scopes import Scope, module_scope
from configlens.python.search_path import SearchPath

# The names of these libraries are known by heart, so they need not be installed.
_NEVER_READ = sys.stdlib_module_names | {
    *("typing_extensions", "annotated_types", "pydantic", "pydantic_core", "pydantic_settings"),
    *("hydra", "omegaconf"),
}
# A library exports the names of these modules from its top level too.
_SAME_AS = {
    "typing_extensions": "typing",
    "posixpath": "os.path",
    **{
        f"{package}.{module}": package
        for package in ("pydantic", "pydantic.v1")
        for module in (
            *("aliases", "class_validators", "config", "env_settings", "fields"),
            *("functional_serializers", "functional_validators", "main", "networks"),
            *("root_model", "types"),
        )
    },
    "pydantic_settings.main": "pydantic_settings",
    "pydantic_settings.sources": "pydantic_settings",
}
_COMPILED = (".so", ".pyd", ".pyx", ".pyc")

Found = Module | Imported | Computed


def imported(dotted: str) -> Imported:
    """Return a name from a library that is not read, in its usual spelling."""
    module, _, name = dotted.rpartition(".")
    return Imported(f"{_SAME_AS[module]}.{name}" if module in _SAME_AS else dotted)


def may_export(library: Imported, name: str) -> bool:
    """Say whether `from library import *` may define the name."""
    if library.name == "pydantic_settings":
        return "Settings" in name or name.endswith("Decode")
    if library.name == "pydantic":
        return not may_export(Imported("pydantic_settings"), name) and name not in typing.__all__
    # A standard module that this process has loaded anyway can be asked.
    loaded = sys.modules.get(library.name) if library.name in sys.stdlib_module_names else None
    return loaded is None or hasattr(loaded, name)


class Importer:
    """Finds modules on one search path. It reads through the cache, so use it for one result."""

    def __init__(self, cache: Cache, search_path: SearchPath) -> None:
        self.cache = cache
        self.search_path = search_path
        # The files that were read and do not parse, by path.
        self.broken: dict[str, ParsedPython] = {}
        self._found: dict[tuple[str, tuple[str, ...]], Module | Computed | None] = {}

    def scope_of(self, file: str) -> Scope | None:
        """Return the top-level scope of a file, or None if it cannot be read."""
        parsed = parsed_python(self.cache, file)
        if parsed and parsed.bad_line:
            self.broken[file] = parsed
        return module_scope(parsed.source_file) if parsed else None

    def module(self, written: str, importing_file: str) -> Found:
        """Find the module that an import statement in `importing_file` names."""
        steps = [step for step in written.split(".") if step]
        found: Found | None
        if dots := len(written) - len(written.lstrip(".")):
            folder = importing_file
            for _ in range(dots):
                folder = os.path.dirname(folder)
            found = self._package(os.path.basename(folder), folder) or Module("", None, (folder,))
        else:
            found = self.top_level(steps.pop(0)) if steps else COMPUTED
        for step in steps:
            if isinstance(found, Imported):
                found = imported(f"{found.name}.{step}")
            elif isinstance(found, Module):
                found = self.submodule(found, step)
        return found or COMPUTED

    def top_level(self, name: str) -> Found:
        if name in _NEVER_READ:
            return Imported(name)
        folders = (*self.search_path.project, *self.search_path.installed)
        return self._find(name, folders) or Imported(name)

    def submodule(self, package: Module, name: str) -> Module | Computed | None:
        """Return a package's submodule, `COMPUTED` if that is compiled, or None if it has none."""
        return self._find(f"{package.name}.{name}", package.folders)

    def has_compiled_module(self, package: Module, name: str) -> bool:
        patterns = (glob.escape(os.path.join(at, name)) + ".*" for at in package.folders)
        return any(
            file.endswith(_COMPILED) for pattern in patterns for file in self.cache.glob(pattern)
        )

    def _find(self, dotted: str, folders: Sequence[str]) -> Module | Computed | None:
        key = dotted, tuple(folders)
        if key not in self._found:
            self._found[key] = self._search(dotted, folders)
        return self._found[key]

    def _search(self, dotted: str, folders: Sequence[str]) -> Module | Computed | None:
        """Take the first package or file. Failing that, plain folders form a namespace package."""
        plain_folders: list[str] = []
        for path in (os.path.join(folder, dotted.rpartition(".")[2]) for folder in folders):
            is_folder = self.cache.exists(path) and not self.cache.is_file(path)
            if is_folder and (package := self._package(dotted, path)):
                return package
            if self.cache.is_file(f"{path}.py"):
                scope = self.scope_of(f"{path}.py")
                return Module(dotted, scope) if scope else COMPUTED
            plain_folders += [path] if is_folder else []
        return Module(dotted, None, tuple(plain_folders)) if plain_folders else None

    def _package(self, dotted: str, folder: str) -> Module | Computed | None:
        file = os.path.join(folder, "__init__.py")
        if not self.cache.is_file(file):
            return None
        scope = self.scope_of(file)
        return Module(dotted, scope, (folder,)) if scope else COMPUTED
