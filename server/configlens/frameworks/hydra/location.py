"""Finds the config folder that a YAML file belongs to, from the source or from the tree's shape."""

import glob
import os
import re

from configlens.core import file_names
from configlens.core.file_names import is_inside
from configlens.core.text import SourceText
from configlens.dialects.holoconf.detection import uses_holoconf
from configlens.engine.cache import Cache
from configlens.engine.settings import Settings
from configlens.frameworks.hydra.application import EntryPoint, Location
from configlens.frameworks.hydra.detection import has_primary, is_primary
from configlens.python.project_folders import folders_in_repository, is_project_folder
from configlens.python.source_search import areas_for_hydra, files_using_hydra

_MOST_LEVELS = 7
_MOST_APPLICATIONS = 100
_SCHEMA_FILE = re.compile(r"(?:.*\.)?schema\.yaml")
_PACKAGE_LINE = re.compile(r"^#\s*@package ", re.MULTILINE)
_HYDRAS_HEADER = re.compile(r"\ufeff?\s*#\s*@package _(?:global|group)_")
_HYDRAS_PLACEHOLDER = re.compile(r"\$\{hydra[.:]")
_SLOW_IMPORTS = (f"{__package__}.entry_points", f"{__package__}.results")


def locate(cache: Cache, text: SourceText, settings: Settings) -> Location | None:
    """Return the config folder that holds the file, or None if it is not Hydra's."""
    file, is_named = text.file, settings.framework == "hydra"
    if not (file.endswith(".yaml") and os.path.isabs(file)) or is_schema_file(file):
        return None
    # No other tool has these, so they tell even where the application is not to be found.
    is_sure = (
        is_named or _HYDRAS_HEADER.match(text.content) or _HYDRAS_PLACEHOLDER.search(text.content)
    )
    if not is_sure and uses_holoconf(text) and not _has_hydras_syntax(text.content):
        return None
    listed = tuple(
        plan.layers[0] for plan in settings.listed_plans or () if _names_hydra(plan.settings)
    )
    python_path = settings.python_path or ()
    location = cache.get_stable(
        ("hydra location", os.path.dirname(file), listed, python_path),
        lambda: _location_of(cache, os.path.dirname(file), listed, python_path),
    )
    if location and (is_sure or _belongs(cache, location, text)):
        return location
    is_alone = is_sure or is_primary(cache, os.path.dirname(file), text.content, True)
    return Location(os.path.dirname(file), python_path=python_path) if is_alone else None


def is_schema_file(file: str) -> bool:
    return _SCHEMA_FILE.fullmatch(os.path.basename(file)) is not None


def is_dedicated(cache: Cache, folder: str) -> bool:
    """Say whether a folder is there for the configs alone, so that every YAML file in it is one."""

    def compute() -> bool:
        if is_project_folder(cache, folder) or cache.exists(os.path.join(folder, ".git")):
            return False
        sources = cache.glob(os.path.join(glob.escape(folder), "*.py"))
        is_named_so = os.path.basename(folder).lower().startswith(("conf", "cfg"))
        return is_named_so or all(file.endswith("__init__.py") for file in sources)

    return cache.get_stable(("hydra folder is dedicated", folder), compute)


def _has_hydras_syntax(content: str) -> bool:
    # One pattern with these alternatives would take several milliseconds on a large file.
    return (
        "_target_" in content
        or content.startswith("defaults:")
        or "\ndefaults:" in content
        or ("@package " in content and _PACKAGE_LINE.search(content) is not None)
    )


def _names_hydra(settings: Settings) -> bool:
    return settings.framework == "hydra"


def _location_of(
    cache: Cache, folder: str, listed: tuple[str, ...], python_path: tuple[str, ...]
) -> Location | None:
    points: list[EntryPoint] = []
    areas = areas_for_hydra(cache, folder)
    if files_using_hydra(cache, areas):
        cache.preload(_SLOW_IMPORTS)
        from configlens.frameworks.hydra.entry_points import entry_points_in

        points = entry_points_in(cache, areas, python_path)
    known = {*map(os.path.dirname, listed), *(point.folder for point in points)}

    def location_at(root: str) -> Location:
        own = tuple(point for point in points if point.folder == root)
        primaries = (file for file in listed if os.path.dirname(file) == root)
        return Location(root, own, tuple(dict.fromkeys(primaries)), python_path)

    found = None
    for root in sorted((one for one in known if is_inside(folder, one)), key=len, reverse=True):
        # A script may take one group's folder as its config folder.
        if found is None or _is_mentioned(cache, root, _first_step(found, root)):
            found = root
    if found:
        return location_at(found)
    for location in map(location_at, sorted(known)[:_MOST_APPLICATIONS]):
        if any(is_inside(folder, root) for root in _further_folders(cache, location)):
            return location
    found = _by_shape(cache, folder)
    return location_at(found) if found else None


def _further_folders(cache: Cache, location: Location) -> list[str]:
    from configlens.frameworks.hydra.search_path import search_path

    names = (name for point in location.entry_points for name in point.primaries)
    files = (*location.listed, *(os.path.join(location.folder, f"{name}.yaml") for name in names))
    return list(filter(None, search_path(cache, location, files)))


def _first_step(path: str, start: str) -> str:
    return file_names.relative(path, start).split(os.sep)[0]


def _by_shape(cache: Cache, folder: str) -> str | None:
    """Return the outermost folder with a primary config, as a group's files have lists too."""
    found = None
    for above in folders_in_repository(cache, folder, _MOST_LEVELS)[:_MOST_LEVELS]:
        if has_primary(cache, above, True) and (found is None or _leads_to(cache, above, found)):
            found = above
        if is_project_folder(cache, above):
            break
    return found


def _leads_to(cache: Cache, root: str, inner: str) -> bool:
    """Say whether `inner` is a group of `root`, and not the folder of another application."""
    group = _first_step(inner, root)
    is_own_root = cache.is_file(os.path.join(inner, "config.yaml"))
    return _is_mentioned(cache, root, group) or (is_dedicated(cache, root) and not is_own_root)


def _belongs(cache: Cache, location: Location, text: SourceText) -> bool:
    """Say whether a file below the config folder is a config, and not another tool's."""
    root = location.folder
    if not is_inside(text.file, root):
        further = (one for one in _further_folders(cache, location) if is_inside(text.file, one))
        root = next(further, root)
    steps = file_names.relative(text.file, root).removesuffix(".yaml").split(os.sep)
    if any(step.startswith(".") for step in steps):
        return False
    named = {name for point in location.entry_points for name in point.primaries}
    if text.file in location.listed or "/".join(steps) in named:
        return True
    if is_dedicated(cache, root):
        return True
    is_own = _has_hydras_syntax(text.content) and "{{" not in text.content
    return is_own or _is_mentioned(cache, location.folder, steps[0])


def _is_mentioned(cache: Cache, folder: str, name: str) -> bool:
    """Say whether a `defaults` list at the top of the folder names a group or a config."""
    entry = re.compile(
        rf"[-\[,]\s*(?:optional |override )?/?{re.escape(name)}\s*(?:[:/@,\]#]|$)", re.MULTILINE
    )
    texts = (cache.read(file) for file in cache.glob(os.path.join(glob.escape(folder), "*.yaml")))
    return any(
        entry.search(text.content, start)
        for text in texts
        if text and (start := text.content.find("defaults:")) >= 0
    )
