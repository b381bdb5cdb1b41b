"""Finds the further config folders that a primary config lists in `hydra.searchpath`."""

import os

from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.frameworks.hydra.application import Location
from configlens.python.named_types import evaluator_for
from configlens.python.objects import Module
from configlens.python.project_folders import folders_in_repository
from configlens.syntax import tree
from configlens.syntax.cursor import find


def search_path(cache: Cache, location: Location, files: tuple[str, ...]) -> list[str | None]:
    """Return the folders that `hydra.searchpath` adds in these files. An unknown one is None."""

    def entries_in(file: str) -> list[str | None]:
        text = cache.read(file)
        parsed = parsed_file(cache, file) if text and "searchpath" in text.content else None
        found = find(parsed.documents[0].root, ("hydra", "searchpath")) if parsed else None
        items = found[1].items if found and isinstance(found[1], tree.Sequence) else []
        return [
            _search_folder(cache, location, str(item.value))
            for item in items
            if isinstance(item, tree.Scalar)
        ]

    return cache.get_stable(
        ("hydra search path", location, files),
        lambda: list(dict.fromkeys(folder for file in files for folder in entries_in(file))),
    )


def _search_folder(cache: Cache, location: Location, written: str) -> str | None:
    scheme, _, path = written.rpartition("://")
    if "${" in written or "\0" in written or scheme not in ("", "file", "pkg"):
        return None
    if scheme == "pkg":
        importer = evaluator_for(cache, location.program_folder, location.python_path).importer
        module = importer.module(path.replace("/", "."), os.path.join(location.folder, ""))
        return next(iter(module.folders), None) if isinstance(module, Module) else None
    starts = folders_in_repository(cache, location.program_folder)
    folders = (os.path.normpath(os.path.join(start, path)) for start in starts)
    return next((at for at in folders if cache.exists(at) and not cache.withholds(at)), None)
