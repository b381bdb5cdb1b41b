"""Expands `defaults` lists into the configs to merge, by the rules of Hydra 1.3.

Hydra stops at the first problem. This goes on without the entry, so that the rest still has values.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from configlens.frameworks.hydra.config_tree import Config, ConfigTree, normalised
from configlens.frameworks.hydra.outline import MANDATORY, SELF, Default, Outline

Options = str | tuple[str, ...] | None

HYDRAS_GROUPS = (
    *("output", "launcher", "sweeper", "help", "hydra_help"),
    *("hydra_logging", "job_logging", "callbacks", "env"),
)
_HYDRAS_CONFIG = Config(
    "hydra/config", Outline(tuple(Default(name, None) for name in HYDRAS_GROUPS))
)
_INTERPOLATION = re.compile(r"\$\{\s*([^${}:\s]+)\s*\}")
# A few small files can include each other so often that the list would never end.
_MOST_ENTRIES = 5_000
_DEEPEST = 50


class Cause(Enum):
    """Why Hydra cannot compose, or why configlens cannot tell what it composes."""

    NOT_FOUND = auto()
    MANDATORY = auto()
    UNUSED_OVERRIDE = auto()
    REPEATED_GROUP = auto()
    CYCLE = auto()
    MALFORMED = auto()
    BAD_INTERPOLATION = auto()
    TOO_MANY = auto()
    # Only the running application can tell what the entry names.
    UNSEEN = auto()
    # The config is not found, but a plugin or the application may supply it.
    MAYBE_SUPPLIED = auto()


@dataclass(frozen=True, slots=True)
class Place:
    """An entry of a config's list, or, with no config, an override on the command line."""

    config: Config | None
    index: int


@dataclass(frozen=True, slots=True)
class Problem:
    """One reason why a composition is incomplete."""

    cause: Cause
    place: Place
    # This is the path that is not found, the key of a group, or a message.
    subject: str
    # The absolute path of the entry's group.
    group: str = ""
    # For a repeated group, this is its other entry.
    other: Place | None = None


@dataclass(frozen=True, slots=True)
class Choice:
    """An override of a group from the command line. `index` is its position among them all."""

    index: int
    prefix: str
    group: str
    package: str | None
    value: Options


@dataclass(frozen=True, slots=True)
class Part:
    """A config, and the keys under which its content is placed."""

    config: Config
    package: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Slot:
    """A group as one entry uses it. Any of the group's options could fill it."""

    group: str
    # The name by which an override refers to it, such as `db` or `db@backup`.
    key: str
    value: Options
    entry: "PlacedDefault"


@dataclass(slots=True, eq=False)
class Expansion:
    """The result of expanding a primary config's list."""

    parts: list[Part] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    slots: dict[str, Slot] = field(default_factory=dict)
    # Every entry that was reached, as its own config's place decides its meaning.
    entries: dict[Place, "PlacedDefault"] = field(default_factory=dict)
    # For an entry whose option was replaced, this is the override that replaced it.
    replaced: dict[Place, Place] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class PlacedDefault:
    """An entry, with the group and the package of the config that holds it."""

    default: Default
    place: Place
    parent_group: str
    parent_package: str

    @property
    def group(self) -> str:
        written = self._written_group
        if written.startswith("/") or (self.default.group is None and self._path.startswith("/")):
            return written.removeprefix("/")
        return "/".join(filter(None, (self.parent_group, written)))

    @property
    def name(self) -> str:
        return self._path.rpartition("/")[2] if self.default.group is None else self._path

    @property
    def path(self) -> str:
        return f"{self.group}/{self.name}" if self.group else self.name

    @property
    def key(self) -> str:
        package, group = self.package(None, is_modern=True), self.group
        return group if package == group.replace("/", ".") else f"{group}@{package or '_global_'}"

    def package(self, header: str | None, *, is_modern: bool) -> str:
        """Return the dotted package of the config that the entry names, which has `header`."""
        written, of_group = self.default.package, self.group.replace("/", ".")
        if written is not None and "_group_" in written:
            written = "_global_." + written.replace("_group_", of_group)
        if written is None and header is not None and (is_modern or header != "_group_"):
            written = "_global_." + (header if is_modern else header.replace("_group_", of_group))
        if written is None:
            written = self._written_group.removeprefix("/").replace("/", ".")
        if not is_modern:
            written = written.replace("_name_", self.name)
        _, marker, rest = ".".join(filter(None, (self.parent_package, written))).rpartition(
            "_global_"
        )
        return rest[1:] if marker else rest

    def with_value(self, value: Options) -> "PlacedDefault":
        return replace(self, default=replace(self.default, value=value))

    @property
    def _path(self) -> str:
        return self.default.value if isinstance(self.default.value, str) else ""

    @property
    def _written_group(self) -> str:
        group = self.default.group
        return self._path.rpartition("/")[0] if group is None else group


def is_hydras_group(group: str) -> bool:
    """Say whether Hydra and its plugins supply a group's options, as for `hydra/launcher`."""
    return group.startswith("hydra/") and group.split("/")[1] in HYDRAS_GROUPS


def expand(tree: ConfigTree, primary: Config, choices: Sequence[Choice]) -> Expansion:
    """Return the configs that Hydra merges for a primary config, in order."""
    return _Expander(tree, choices).run(primary)


class _Expander:
    """Walks the lists from their last entries to their first, so that later overrides win."""

    def __init__(self, tree: ConfigTree, choices: Sequence[Choice]) -> None:
        self._tree = tree
        self._result = Expansion()
        self._overrides: dict[str, tuple[Options, Place]] = {}
        self._deletions: dict[str, Choice] = {}
        self._appended: list[tuple[Default, Place]] = []
        self._used: set[Place] = set()
        self._including: list[Config] = []
        self._remaining = _MOST_ENTRIES
        for choice in choices:
            key = choice.group + ("" if choice.package is None else f"@{choice.package}")
            place = Place(None, choice.index)
            if choice.prefix == "~":
                self._deletions[key] = choice
            elif choice.prefix:
                package = "" if choice.package == "_here_" else choice.package
                self._appended.append((Default(choice.group, choice.value, package), place))
            else:
                self._overrides[key] = choice.value, place

    def run(self, primary: Config) -> Expansion:
        result, nowhere = self._result, Place(None, -1)
        parts = self._config(primary, PlacedDefault(Default(None, primary.name), nowhere, "", ""))
        own = PlacedDefault(Default(None, _HYDRAS_CONFIG.name), nowhere, "", "")
        result.parts = [*self._config(_HYDRAS_CONFIG, own), *parts]
        unused = [(key, place) for key, (_, place) in self._overrides.items()]
        unused += [(key, Place(None, choice.index)) for key, choice in self._deletions.items()]
        # The group may be in a config that is missing, which has a problem of its own.
        is_whole = not result.problems
        for key, place in unused:
            group = key.partition("@")[0]
            is_sure = is_whole or group not in self._tree.groups
            if place not in self._used and is_sure and not is_hydras_group(group):
                self._problem(Cause.UNUSED_OVERRIDE, place, key, group)
        return result

    def _config(
        self, config: Config, entry: PlacedDefault, in_interpolation: bool = False
    ) -> list[Part]:
        """Return the parts of a config that an entry names: its own, and those of its list."""
        package = entry.package(config.outline.package, is_modern=self._tree.is_modern)
        own = Part(config, tuple(package.split(".")) if package else ())
        for mistake, index in (
            (config.outline.header_mistake, -2),
            (config.outline.list_mistake, -1),
        ):
            if mistake:
                self._problem(Cause.MALFORMED, Place(config, index), mistake)
        entries = list(self._entries_of(config, entry.group, package))
        self._including.append(config)
        self._note_overrides(entries, in_interpolation)
        found: dict[int, list[Part]] = {}
        later: list[tuple[int, PlacedDefault]] = []
        for index, inner in reversed(list(enumerate(entries))):
            if inner.default.is_self:
                found[index] = [own]
            elif not inner.default.is_override:
                chosen = self._overridden(inner)
                if isinstance(chosen.default.value, str) and "${" in chosen.default.value:
                    later.append((index, chosen))
                else:
                    found[index] = self._entry(chosen, in_interpolation)
        values = {key: slot.value for key, slot in self._result.slots.items()} if later else {}
        for index, inner in later:
            resolved = self._interpolated(inner, values)
            found[index] = self._entry(resolved, True) if resolved else []
        self._including.pop()
        return [part for index in sorted(found) for part in found[index]]

    def _entries_of(self, config: Config, group: str, package: str) -> Iterator[PlacedDefault]:
        listed: list[tuple[Default, Place]] = []
        for index, default in enumerate(config.outline.defaults):
            place = Place(config, index)
            if default.mistake is not None:
                self._problem(
                    Cause.MALFORMED if default.mistake else Cause.UNSEEN, place, default.mistake
                )
            elif default.is_self and any(other.is_self for other, _ in listed):
                self._problem(Cause.MALFORMED, place, "_self_ is in the list twice")
            else:
                is_old_override = not self._tree.is_modern and (default.group or "").startswith(
                    "hydra/"
                )
                listed.append(
                    (replace(default, is_override=True) if is_old_override else default, place)
                )
        if not any(default.is_self for default, _ in listed):
            listed.append((Default(None, SELF), Place(config, -1)))
        if not self._including and config is not _HYDRAS_CONFIG:
            listed += self._appended
        for default, place in listed:
            entry = self._result.entries[place] = PlacedDefault(default, place, group, package)
            yield entry

    def _note_overrides(self, entries: list[PlacedDefault], in_interpolation: bool) -> None:
        has_override = False
        for entry in entries:
            default, place = entry.default, entry.place
            if default.is_override and in_interpolation:
                message = "A config that an interpolated entry names cannot override a group"
                self._problem(Cause.MALFORMED, place, message)
            elif default.is_override:
                winner = self._overrides.setdefault(entry.key, (default.value, place))[1]
                if winner != place:
                    self._result.replaced[place] = winner
                has_override |= bool(
                    place.config and place.config.outline.defaults[place.index].is_override
                )
            elif has_override and place.config and not default.is_self:
                self._problem(Cause.MALFORMED, place, "This entry must come before every override")

    def _overridden(self, entry: PlacedDefault) -> PlacedDefault:
        found = self._overrides.get(entry.key) if entry.default.group is not None else None
        if found is None:
            return entry
        self._used.add(found[1])
        self._result.replaced[entry.place] = found[1]
        return entry.with_value(found[0])

    def _entry(self, entry: PlacedDefault, in_interpolation: bool) -> list[Part]:
        default = entry.default
        if default.group is not None and not self._claim(entry):
            return []
        if not isinstance(default.value, tuple):
            return self._named(entry, in_interpolation) if default.value is not None else []
        parts: list[Part] = []
        for option in reversed(default.value):
            path = Default(None, f"{default.group}/{option}", default.package, default.is_optional)
            if "${" in option:
                message = "A list of options cannot hold an interpolation"
                self._problem(Cause.MALFORMED, self._chooser(entry), message)
            else:
                parts = self._named(replace(entry, default=path), in_interpolation) + parts
        return parts

    def _claim(self, entry: PlacedDefault) -> bool:
        """Record a group's entry. Return False if it is deleted, or its group is already taken."""
        key, value = entry.key, entry.default.value
        if isinstance(value, tuple):
            self._result.slots.setdefault(f"{key}[]", Slot(entry.group, key, value, entry))
            return True
        deletion = self._deletions.get(key)
        if deletion and deletion.value in (None, value):
            self._used.add(Place(None, deletion.index))
            return False
        first = self._result.slots.setdefault(key, Slot(entry.group, key, value, entry))
        if first.entry is entry:
            return True
        # Hydra notices that an option is repeated only if its config exists and includes no other.
        config = self._tree.config_at(entry.path) if value is not None else None
        is_noticed = config and all(one.is_override for one in config.outline.defaults)
        if first.value == value and not is_noticed:
            return True
        problem = Problem(Cause.REPEATED_GROUP, first.entry.place, key, entry.group, entry.place)
        self._result.problems.append(problem)
        return False

    def _named(self, entry: PlacedDefault, in_interpolation: bool) -> list[Part]:
        place, group = self._chooser(entry), normalised(entry.group) if entry.group else ""
        config = self._tree.config_at(entry.path)
        self._remaining -= 1
        if entry.name == MANDATORY:
            self._problem(Cause.MANDATORY, place, entry.key, group)
        elif config is None:
            is_open = not self._tree.open_groups.isdisjoint((None, group))
            if not (entry.default.is_optional or is_hydras_group(group)):
                self._problem(
                    Cause.MAYBE_SUPPLIED if is_open else Cause.NOT_FOUND, place, entry.path, group
                )
        elif config in self._including:
            self._problem(Cause.CYCLE, place, config.name, group)
        elif self._remaining < 0 or len(self._including) > _DEEPEST:
            if not any(problem.cause is Cause.TOO_MANY for problem in self._result.problems):
                self._problem(Cause.TOO_MANY, place, "")
        else:
            return self._config(config, entry, in_interpolation)
        return []

    def _interpolated(
        self, entry: PlacedDefault, values: dict[str, Options]
    ) -> PlacedDefault | None:
        text = str(entry.default.value) if entry.default.group is not None else entry.path
        names = _INTERPOLATION.findall(text)
        if "${" in _INTERPOLATION.sub("", text) or any(n.startswith("defaults") for n in names):
            self._problem(Cause.UNSEEN, self._chooser(entry), text)
            return None
        is_sole = _INTERPOLATION.fullmatch(text) is not None
        for name in names:
            if (
                name not in values
                or values[name] == MANDATORY
                or (is_sole and values[name] is None)
            ):
                is_known = name not in values and not self._result.problems
                is_known |= name in values and values[name] is None
                cause = Cause.BAD_INTERPOLATION if is_known else Cause.UNSEEN
                self._problem(cause, self._chooser(entry), name)
                return None
        return entry.with_value(_INTERPOLATION.sub(lambda found: str(values[found[1]]), text))

    def _chooser(self, entry: PlacedDefault) -> Place:
        """Return the place where an entry's option is written."""
        return self._result.replaced.get(entry.place, entry.place)

    def _problem(self, cause: Cause, place: Place, subject: str, group: str = "") -> None:
        self._result.problems.append(Problem(cause, place, subject, group))
