"""Chooses the compositions in which a file is seen, without ever listing all combinations.

Each file has one composition of its own: a primary's, or a primary's with the fewest choices that
bring the file in. The compositions of a tree are those of its files, so there are about as many.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import islice
from typing import cast

from configlens.core.spans import span_in
from configlens.core.text import SourceText
from configlens.engine.settings import DEFAULT_ENVIRONMENT, OverrideText
from configlens.frameworks.hydra.config_tree import Config, ConfigTree, normalised
from configlens.frameworks.hydra.defaults_list import (
    Cause,
    Choice,
    Expansion,
    Problem,
    expand,
    is_hydras_group,
)
from configlens.frameworks.hydra.override_syntax import Override, parse_override
from configlens.syntax.tree import Mapping, Node, Scalar, Sequence

_WORD = re.compile(r"""(?:'[^']*'|"[^"]*"|\S)+""")
_MOST_PRIMARIES = 40
_MOST_INCLUDERS = 6
_MOST_REPAIRS = 8
_DEEPEST = 4
_MOST_REMEMBERED = 20_000


@dataclass(frozen=True, eq=False)
class Composition:
    """A primary config with overrides, and the configs that Hydra merges for it."""

    primary: Config
    overrides: tuple[Override, ...]
    # The overrides as they are written.
    texts: tuple[str, ...]
    expansion: Expansion
    # The overrides that change values, and those that Hydra refuses, each with the reason.
    value_overrides: tuple[Override, ...]
    refused: tuple[tuple[Override, str], ...]

    @cached_property
    def configs(self) -> frozenset[Config]:
        return frozenset(part.config for part in self.expansion.parts)

    @property
    def problems(self) -> list[Problem]:
        return self.expansion.problems

    @property
    def is_appended(self) -> bool:
        """Say whether a group was added that no list names, which is only a guess at its use."""
        return any(text.startswith("+") for text in self.texts)

    def chooses(self, config: Config) -> bool:
        """Say whether an override brings in the config, and not another config's list."""
        chosen = (f"{one.key}/{_options_in(one.value)}" for one in self.overrides)
        return config.name in chosen


class Compositions:
    """The compositions of one tree. Each is worked out when it is first needed."""

    def __init__(self, tree: ConfigTree) -> None:
        self.tree = tree
        self._composed: dict[tuple[Config, tuple[OverrideText, ...]], Composition] = {}
        self._candidates: dict[Config, list[Composition]] = {}
        self._completed: dict[Composition, Composition] = {}

    @classmethod
    def of(cls, tree: ConfigTree) -> "Compositions":
        if cls not in tree.memo:
            tree.memo[cls] = cls(tree)
        return cast(Compositions, tree.memo[cls])

    def compose(self, primary: Config, written: Iterable[OverrideText | str] = ()) -> Composition:
        given = tuple(OverrideText(one) if isinstance(one, str) else one for one in written)
        if (primary, given) not in self._composed:
            if len(self._composed) > _MOST_REMEMBERED:
                self._composed.clear()
            self._composed[primary, given] = self._compose(primary, given)
        return self._composed[primary, given]

    def candidates_for(self, config: Config, depth: int = 0) -> list[Composition]:
        """Return the simplest compositions that hold a config, the likeliest first."""
        if config not in self._candidates:
            # This stops a search that comes back to the same config.
            self._candidates[config] = []
            found = [
                one for one in dict.fromkeys(self._search(config, depth)) if config in one.configs
            ]
            self._candidates[config] = _soundest_first(config, found)
            if depth and not found:
                del self._candidates[config]
                return []
        return self._candidates[config]

    def own_of(self, config: Config) -> Composition:
        """Return a config's own composition. If no primary can hold it, it stands alone."""
        return next(iter(self.candidates_for(config)), None) or self.compose(config)

    @cached_property
    def all(self) -> list[Composition]:
        """Return the composition of each primary, and then that of each other file."""
        primaries = (self.tree.configs[name] for name in self.tree.primaries)
        return list(dict.fromkeys(map(self.own_of, (*primaries, *self.tree.by_file.values()))))

    def holding(self, config: Config) -> list[Composition]:
        own = self.candidates_for(config) or [self.own_of(config)]
        return list(dict.fromkeys((*own, *(one for one in self.all if config in one.configs))))

    def name_of(self, composition: Composition) -> str:
        """Name a composition by what one would type to get it."""
        primaries, primary = self.tree.primaries, composition.primary.name
        is_main = primaries[:1] == (primary,)
        if not composition.texts:
            return DEFAULT_ENVIRONMENT if is_main and len(primaries) == 1 else primary
        return " ".join((*([] if is_main else [primary]), *composition.texts))

    def named(self, name: str, usual: Config) -> Composition | None:
        """Return the composition for a name such as `eval db=mysql`, or an experiment's name."""
        words = _words_in(name)
        main = self.tree.configs[self.tree.primaries[0]] if self.tree.primaries else usual
        if name == DEFAULT_ENVIRONMENT and name not in self.tree.primaries:
            return self.own_of(usual)
        if words and words[0] in self.tree.primaries:
            main, words = self.tree.configs[words[0]], words[1:]
        elif len(words) == 1 and "=" not in name and not name.startswith("~"):
            paths = (f"experiment/{name}", f"experiments/{name}", name)
            option = next(filter(None, map(self.tree.config_at, paths)), None)
            return self.own_of(option) if option else None
        if not all("=" in word or word.startswith("~") for word in words):
            return None
        return self._complete(self.compose(main, words)) if name.strip() else None

    def _compose(self, primary: Config, given: tuple[OverrideText, ...]) -> Composition:
        overrides = tuple(map(_parsed, given))
        choices: list[Choice] = []
        values: list[Override] = []
        refused: list[tuple[Override, str]] = []
        for index, override in enumerate(overrides):
            is_group = self._is_group(override.key) and not isinstance(override.value, Mapping)
            if mistake := override.mistake or _mistake_in(override, is_group=is_group):
                refused.append((override, mistake))
            elif is_group:
                options = _options_in(override.value)
                choices.append(
                    Choice(index, override.prefix, override.key, override.package, options)
                )
            else:
                values.append(override)
        expansion = expand(self.tree, primary, choices)
        texts = tuple(one.text for one in given)
        return Composition(primary, overrides, texts, expansion, tuple(values), tuple(refused))

    def _is_group(self, key: str) -> bool:
        return key in self.tree.groups or key == "hydra" or is_hydras_group(key)

    def _search(self, config: Config, depth: int) -> Iterator[Composition]:
        if config.name in self.tree.primaries:
            yield self._complete(self.compose(config))
            return
        names = self.tree.primaries[:_MOST_PRIMARIES]
        bases = [self._complete(self.compose(self.tree.configs[name])) for name in names]
        found = [base for base in bases if config in base.configs]
        found += [one for base in bases for one in self._choosing(base, config)]
        yield from found
        if any(_count_problems(one) == 0 and config in one.configs for one in found):
            return
        includers = islice(self._includers(config), _MOST_INCLUDERS if depth < _DEEPEST else 0)
        for base in (
            one for other in includers for one in self.candidates_for(other, depth + 1)[:1]
        ):
            found += [base] if config in base.configs else self._choosing(base, config)
        yield from found
        is_held = any(config in one.configs for one in found)
        if is_held and any(_count_problems(one) == 0 for one in found):
            return
        # A relative entry may be meant for a group that only the command line adds.
        for base in bases[:1]:
            added = (self._with(base, f"+{g}={_quoted(option)}") for g, option in _splits(config))
            yield from (one for one in added if not (is_held and one.problems))

    def _choosing(self, base: Composition, config: Config) -> Iterator[Composition]:
        """Yield the compositions that fill one of the base's slots with the config."""
        if config in base.configs:
            return
        for group, option in _splits(config):
            for slot in base.expansion.slots.values():
                if slot.group == group:
                    yield self._with(base, f"{slot.key}={_quoted(option)}")

    def _with(self, base: Composition, text: str) -> Composition:
        key = text.partition("=")[0]
        kept = (other for other in base.texts if other.partition("=")[0] != key)
        return self._complete(self.compose(base.primary, (*kept, text)))

    def _complete(self, composition: Composition) -> Composition:
        """Add the choices without which Hydra cannot compose, as for a group that is `???`."""
        if composition not in self._completed:
            self._completed[composition] = best = composition
            for _ in range(_MOST_REPAIRS):
                trials = [
                    self.compose(best.primary, (*best.texts, text))
                    for text in islice(self._repairs(best), _MOST_REPAIRS)
                ]
                kept = [one for one in trials if _is_progress(best, one)]
                if not kept:
                    break
                best = min(kept, key=_count_problems)
            self._completed[composition] = best
        return self._completed[composition]

    def _repairs(self, composition: Composition) -> Iterator[str]:
        """Yield choices that may remove the first problem that a choice can remove."""
        taken = {text.partition("=")[0] for text in composition.texts}
        for problem in composition.problems:
            if problem.cause is Cause.MANDATORY and problem.subject not in taken:
                options = self.tree.groups.get(problem.group, [])
                yield from (f"{problem.subject}={_quoted(option)}" for option in options)
                if options:
                    return
            elif problem.cause is Cause.NOT_FOUND and taken:
                # An entry such as `train: ${task}PPO` may have no option to go with our choice.
                entry = composition.expansion.entries.get(problem.place)
                if entry and "${" in str(entry.default.value) and entry.key not in taken:
                    options = self.tree.groups.get(problem.group, [])
                    wanted = problem.subject.removeprefix(f"{problem.group}/")
                    similar = get_close_matches(wanted, options, _MOST_REPAIRS, cutoff=0)
                    yield from (f"{entry.key}={_quoted(option)}" for option in similar)
            elif problem.cause is Cause.UNUSED_OVERRIDE:
                # Another choice may bring in a config that has the group.
                for declaring in self._declaring.get(problem.group, ()):
                    for group, option in _splits(declaring):
                        if group in composition.expansion.slots and group not in taken:
                            yield f"{group}={_quoted(option)}"

    def _includers(self, config: Config) -> Iterator[Config]:
        """Yield the configs whose lists name this one, and then those that name its group."""
        groups = (group for group, _ in _splits(config))
        found = (
            other for name in (config.name, *groups) for other in self._declaring.get(name, ())
        )
        return (other for other in dict.fromkeys(found) if other is not config)

    @cached_property
    def _declaring(self) -> dict[str, list[Config]]:
        """Map each group and each config to the configs whose lists seem to name it."""
        declaring: dict[str, list[Config]] = {}
        for config in self.tree.configs.values():
            for default in config.outline.defaults:
                values = default.value if isinstance(default.value, tuple) else [default.value]
                paths = [f"{default.group}/{value}" if default.group else value for value in values]
                paths += [] if default.is_override else [default.group]
                for path in filter(None, paths):
                    starts = [""] if path[0] == "/" else [g for g, _ in _splits(config)] or [""]
                    for start in starts:
                        name = normalised(f"{start}/{path}".lstrip("/")).removesuffix(".yaml")
                        declaring.setdefault(name, []).append(config)
        return declaring


def _splits(config: Config) -> list[tuple[str, str]]:
    """Return each way to see a config as an option of a group, the deepest group first."""
    steps = config.name.split("/")
    depths = range(len(steps) - 1, 0, -1) if steps[0] != ".." else ()
    return [("/".join(steps[:depth]), "/".join(steps[depth:])) for depth in depths]


def _soundest_first(config: Config, found: list[Composition]) -> list[Composition]:
    """Put last those with a problem, and those that hide an option which the file lacks."""
    problems = (problem for one in found for problem in one.problems)
    lacking = {p.place for p in problems if p.cause is Cause.NOT_FOUND and p.place.config is config}
    including = (one for one in found if not one.chooses(config))
    fails_as_written = any(p.place in lacking for one in including for p in one.problems)

    def is_doubtful(one: Composition) -> bool:
        overlooks = not lacking.isdisjoint(one.expansion.replaced)
        return (overlooks and (fails_as_written or one.chooses(config))) or _count_problems(one) > 0

    return sorted(found, key=is_doubtful)


def _count_problems(composition: Composition) -> int:
    unsure = (Cause.UNSEEN, Cause.MAYBE_SUPPLIED)
    own = sum(problem.cause not in unsure for problem in composition.problems)
    return own + len(composition.refused)


def _is_progress(before: Composition, after: Composition) -> bool:
    """Say whether a further choice removes a problem that a choice can remove."""

    def wanted(composition: Composition) -> set[tuple[Cause, str]]:
        causes = (Cause.MANDATORY, Cause.UNUSED_OVERRIDE)
        return {(one.cause, one.subject) for one in composition.problems if one.cause in causes}

    is_filled = any(cause is Cause.MANDATORY for cause, _ in wanted(before) - wanted(after))
    return is_filled or _count_problems(after) < _count_problems(before)


def _parsed(written: OverrideText) -> Override:
    span = written.span or span_in(SourceText("--override", written.text), 0, len(written.text))
    return parse_override(written.text, span)


def _mistake_in(override: Override, *, is_group: bool) -> str | None:
    if not is_group:
        is_like_group = override.package is not None or "/" in override.key
        return f"There is no config group {override.key}" if is_like_group else None
    if override.prefix == "++":
        return "A group cannot be added with ++, so use + or no prefix"
    value = override.value
    items = value.items if isinstance(value, Sequence) and override.prefix != "~" else [value]
    allowed = (str, type(None)) if override.prefix == "~" else (str,)
    if value is None or all(isinstance(i, Scalar) and isinstance(i.value, allowed) for i in items):
        return None
    return f"An option of {override.key} must be text. To remove the group, write ~{override.key}"


def _options_in(node: Node | None) -> str | tuple[str, ...] | None:
    if isinstance(node, Sequence):
        return tuple(str(item.value) for item in node.items if isinstance(item, Scalar))
    return node.value if isinstance(node, Scalar) and isinstance(node.value, str) else None


def _quoted(option: str) -> str:
    value = _parsed(OverrideText(f"group={option}")).value
    is_plain = isinstance(value, Scalar) and value.value == option and " " not in option
    return option if is_plain else "'" + option.replace("'", "\\'") + "'"


def _words_in(name: str) -> list[str]:
    """Split a composition's name at the spaces that are not in quotes."""
    return _WORD.findall(name)
