"""Lists every config that Hydra can find for an application: in its folders and in its source."""

import glob
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from configlens.core import file_names
from configlens.core.file_names import is_inside
from configlens.engine.cache import Cache
from configlens.frameworks.hydra.application import Location
from configlens.frameworks.hydra.location import is_dedicated, is_schema_file
from configlens.frameworks.hydra.outline import Outline, outline_of, with_defaults
from configlens.frameworks.hydra.search_path import search_path
from configlens.frameworks.hydra.stored_configs import StoredConfig, stored_in
from configlens.python.project_folders import working_folder
from configlens.python.source_search import areas_for_hydra, files_using_hydra
from configlens.syntax import tree
from configlens.syntax.cursor import find

_MOST_FILES = 10_000
_MOST_SOURCES = 300
# Code with one of these supplies configs in ways that cannot be followed.
_OTHER_SOURCES = re.compile(
    r"^(?:class \w+\([\w.]*SearchPathPlugin\)|(?:from|import) hydra_zen\b)", re.MULTILINE
)
_SET_VARIABLE = re.compile(r"""environ(?:\.setdefault\(["'](\w+)|\[["'](\w+)["']\]\s*=[^=])""")
# The rootutils package sets this variable.
_ROOT_SETUP, _ROOT_VARIABLE = "setup_root(", "PROJECT_ROOT"


@dataclass(frozen=True, eq=False)
class Config:
    """A config that a `defaults` list can name. `name` is its path without the extension."""

    name: str
    outline: Outline
    # Hydra's own configs have neither of these.
    file: str | None = None
    stored: StoredConfig | None = None

    @cached_property
    def stored_node(self) -> tree.Node | None:
        return self.stored.content.as_node() if self.stored and self.stored.content else None


@dataclass(frozen=True, eq=False)
class ConfigTree:
    """The configs of one application. It stays the same object while only values are edited."""

    location: Location
    configs: dict[str, Config]
    primaries: tuple[str, ...]
    # Configs that cannot be seen may be in these groups. None stands for any group.
    open_groups: frozenset[str | None]
    # Other modules keep what they derive from the tree here.
    memo: dict[object, object] = field(default_factory=dict)

    @cached_property
    def is_modern(self) -> bool:
        points = self.location.entry_points
        return bool(points) and all(point.is_modern for point in points)

    @cached_property
    def by_file(self) -> dict[str, Config]:
        return {config.file: config for config in self.configs.values() if config.file}

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        """Return each group's options, those in folders below it included."""
        groups: dict[str, list[str]] = {}
        for name in self.configs:
            steps = name.split("/")
            for depth in range(1, len(steps)):
                groups.setdefault("/".join(steps[:depth]), []).append("/".join(steps[depth:]))
        return groups

    def config_at(self, path: str) -> Config | None:
        name = path.removesuffix(".yaml")
        return self.configs.get(name) or self.configs.get(normalised(name))


def normalised(path: str) -> str:
    return os.path.normpath(path).replace(os.sep, "/")


def tree_at(cache: Cache, location: Location) -> ConfigTree:
    def compute(_: object) -> ConfigTree:
        configs = dict(_configs_in(cache, location.folder))
        primaries = _primaries(cache, location, configs)
        open_groups: set[str | None] = set()
        files = tuple(filter(None, (configs[name].file for name in primaries)))
        for folder in search_path(cache, location, files):
            if folder is None:
                open_groups.add(None)
            else:
                configs = dict(_configs_in(cache, folder)) | configs
        _add_stored(cache, location, configs, open_groups)
        named = (name for point in location.entry_points for name in point.primaries)
        stored = (name for name in named if name in configs and name not in primaries)
        primaries = (*stored, *primaries)
        _add_outside(cache, location.folder, configs)
        return ConfigTree(
            location, configs, tuple(dict.fromkeys(primaries)), frozenset(open_groups)
        )

    return cache.get(("hydra tree", location), compute)


def variables_set_by_code(cache: Cache, location: Location) -> set[str]:
    """Return the variables that the application is seen to set before it starts Hydra."""

    def compute() -> set[str]:
        texts = filter(None, (cache.read(point.file) for point in location.entry_points))
        source = "\n".join(text.content for text in texts)
        names = {first or second for first, second in _SET_VARIABLE.findall(source)}
        return names | ({_ROOT_VARIABLE} if _ROOT_SETUP in source else set())

    return cache.get_stable(("hydra variables set by code", location), compute)


def _outline_in(cache: Cache, file: str) -> Outline:
    def compute() -> Outline:
        text = cache.read(file)
        return outline_of(text) if text else Outline()

    return cache.get_stable(("hydra outline", file), compute)


def _configs_in(cache: Cache, folder: str) -> Iterator[tuple[str, Config]]:
    files = cache.glob(os.path.join(glob.escape(folder), "**", "*.yaml"))
    for file in files[:_MOST_FILES]:
        if not is_schema_file(file):
            name = file[len(folder) :].lstrip(os.sep).removesuffix(".yaml").replace(os.sep, "/")
            yield name, Config(name, _outline_in(cache, file), file)


def _primaries(cache: Cache, location: Location, configs: dict[str, Config]) -> tuple[str, ...]:
    """Return the listed and the named primaries, and then other top-level configs."""
    listed = [os.path.basename(file).removesuffix(".yaml") for file in location.listed]
    named = [name for point in location.entry_points for name in point.primaries]
    top = [config for name, config in configs.items() if "/" not in name]
    included = {
        str(default.value).lstrip("/").removesuffix(".yaml")
        for config in configs.values()
        for default in config.outline.defaults
        if default.group is None and ("/" not in config.name or str(default.value)[0] == "/")
    }
    takes_any = is_dedicated(cache, location.folder)
    others = [
        config.name
        for config in sorted(top, key=lambda config: not config.outline.defaults)
        if config.name == "config"
        or (config.name not in included and (takes_any or config.outline.defaults))
    ]
    ranked = (*listed, *sorted(named, key=_rank), *sorted(others, key=_rank))
    return tuple(name for name in dict.fromkeys(ranked) if name in configs)


def _rank(name: str) -> int:
    """Put the usual names of an application's main config first."""
    usual = ("config", "main", "train", "default")
    return usual.index(name) if name in usual else len(usual)


def _add_stored(
    cache: Cache, location: Location, configs: dict[str, Config], open_groups: set[str | None]
) -> None:
    """Add the configs that the project's source stores. The nearest call of a name wins."""
    areas, own = areas_for_hydra(cache, location.folder), {p.file for p in location.entry_points}
    # With no call that starts it, only the source right around the configs is the application's.
    home = working_folder(cache, os.path.join(location.folder, ""))
    home = home if own else os.path.dirname(location.folder)

    def distance(file: str) -> tuple[bool, int]:
        return file not in own, file_names.relative(file, location.folder).count(os.pardir)

    def sources() -> tuple[list[str], bool]:
        files = files_using_hydra(cache, areas)[:_MOST_SOURCES]
        texts = list(filter(None, (cache.read(f) for f in files if not home or is_inside(f, home))))
        storing = (text.file for text in texts if "ConfigStore" in text.content)
        has_others = any(_OTHER_SOURCES.search(text.content) for text in texts)
        return sorted(storing, key=distance), has_others

    files, has_other_sources = cache.get_stable(("hydra sources", location), sources)
    open_groups.update([None] if has_other_sources else [])
    for stored in (found for f in files for found in stored_in(cache, f, location.python_path)):
        if stored.name is None:
            open_groups.add(stored.group)
        elif (name := f"{stored.group}/{stored.name}".lstrip("/")) not in configs:
            configs[name] = Config(name, _stored_outline(stored), stored=stored)


def _stored_outline(stored: StoredConfig) -> Outline:
    outline = Outline(package=stored.package)
    found = find(stored.content.as_node(), ("defaults",)) if stored.content else None
    return with_defaults(outline, found[1]) if found else outline


def _add_outside(cache: Cache, folder: str, configs: dict[str, Config]) -> None:
    """Add the files that entries reach by `..`, or in a folder that a search skips."""
    pending = list(configs.values())
    while pending and len(configs) < 2 * _MOST_FILES:
        config = pending.pop()
        for default in config.outline.defaults:
            values = default.value if isinstance(default.value, tuple) else [default.value]
            for value in filter(None, values):
                path = f"{default.group}/{value}" if default.group else value
                start = "" if path.startswith("/") else os.path.dirname(config.name)
                name = normalised(os.path.join(start, path.lstrip("/"))).removesuffix(".yaml")
                if name in configs or "$" in name or "\0" in name or default.is_self:
                    continue
                file = os.path.join(folder, name if name.endswith(".yml") else f"{name}.yaml")
                if cache.is_file(file := os.path.normpath(file)) or cache.withholds(file):
                    configs[name] = Config(name, _outline_in(cache, file), file)
                    pending.append(configs[name])
