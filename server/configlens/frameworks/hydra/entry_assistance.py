"""Explains and completes the entries of a `defaults` list."""

from dataclasses import dataclass

from configlens.core.messages import join
from configlens.core.paths import Path
from configlens.core.spans import Span, start_of_file
from configlens.engine.assistance import Candidates, Explanation
from configlens.engine.cache import Cache
from configlens.frameworks.hydra.config_tree import Config, ConfigTree, normalised
from configlens.frameworks.hydra.defaults_list import (
    HYDRAS_GROUPS,
    Expansion,
    Place,
    PlacedDefault,
)
from configlens.frameworks.hydra.entry_spans import spans_of
from configlens.frameworks.hydra.outline import MANDATORY, SELF, Default


@dataclass(frozen=True, slots=True)
class EntryAssistance:
    """Answers for the list of `config`, as one composition expands it."""

    cache: Cache
    tree: ConfigTree
    config: Config
    expansion: Expansion

    def explain(self, index: int, offset: int) -> Explanation | None:
        entry = self.expansion.entries.get(Place(self.config, index))
        spans = spans_of(self.cache, self.config, index)
        if entry is None or spans is None:
            return None
        if entry.default.is_self:
            return Explanation(spans.whole, (), "This file's own values are merged at this point")
        option = next((span for span in spans.options if span.covers(offset)), None)
        span, written = option or spans.whole, (option or spans.option_or_whole).written
        slot = self.expansion.slots.get(entry.key) if entry.default.group is not None else None
        chosen = slot.value if slot and isinstance(slot.value, str) else None
        if not spans.options or written == MANDATORY:
            if chosen in (None, MANDATORY):
                return Explanation(span, (), self._describe_options(entry))
            return self._explain_option(span, entry.with_value(chosen), "")
        if "${" in written:
            return self._explain_option(span, entry.with_value(chosen), "") if chosen else None
        is_replaced = slot and entry.place in self.expansion.replaced and chosen != written
        instead = f"`{chosen}`" if chosen else "no option"
        is_told = is_replaced and slot and not isinstance(slot.value, tuple)
        remark = f", but this environment has {instead} in its place" if is_told else ""
        return self._explain_option(span, entry.with_value(written), remark)

    def suggest(self, steps: Path, typed: str, *, for_key: bool) -> Candidates | None:
        """Complete a group, an option or a config's path. `steps` count from the list."""
        if len(steps) == 1:
            return self._groups(typed) if for_key else self._configs(typed)
        if not steps or for_key:
            return None
        written = str(steps[1]).partition("@")[0].rpartition(" ")[2]
        entry = PlacedDefault(Default(written, None), Place(self.config, -1), self._own_group, "")
        return Candidates(dict.fromkeys(self._options_of(entry), "option"))

    @property
    def _own_group(self) -> str:
        """Return the group from which the list's relative names count."""
        entries = self.expansion.entries.items()
        return next((entry.parent_group for at, entry in entries if at.config is self.config), "")

    def _options_of(self, entry: PlacedDefault) -> list[str]:
        return self.tree.groups.get(normalised(entry.group), [])

    def _describe_options(self, entry: PlacedDefault) -> str:
        options = [f"`{option}`" for option in self._options_of(entry)]
        listed = f". Its options are {join(options, 'and')}" if options else ""
        return f"No option of `{entry.group}` is chosen{listed}"

    def _explain_option(self, span: Span, entry: PlacedDefault, remark: str) -> Explanation | None:
        config = self.tree.config_at(entry.path)
        if config is None:
            is_skipped = entry.default.is_optional and not self.tree.open_groups
            text = f"There is no config `{entry.path}`, so this optional entry is skipped"
            return Explanation(span, (), text) if is_skipped else None
        package = entry.package(config.outline.package, is_modern=self.tree.is_modern)
        place = f"under `{package}`" if package else "at the top level"
        text = f"`{config.name}` is merged {place}{remark}"
        return Explanation(span, (), text, _start_of(config))

    def _groups(self, typed: str) -> Candidates:
        start = typed.rfind(" ") + 1
        groups = [name for name in self.tree.groups if not name.startswith("..")]
        if "override" in typed[:start].split():
            groups += (f"hydra/{name}" for name in HYDRAS_GROUPS)
        names = self._as_written(groups, typed[start:])
        return Candidates(dict.fromkeys(names, "config group"), start, "@")

    def _configs(self, typed: str) -> Candidates | None:
        if " " in typed:
            return None
        others = [config.name for config in self.tree.configs.values() if config is not self.config]
        # Until a folder is typed, the configs of every group would crowd out the groups.
        names = [
            name
            for name in self._as_written(others, typed)
            if "/" not in name or "/" in typed.lstrip("/")
        ]
        is_listed = any(default.is_self for default in self.config.outline.defaults)
        own = {} if is_listed and typed != SELF else {SELF: "this file's own values"}
        return Candidates(own | dict.fromkeys(names, "config"), 0, "@")

    def _as_written(self, paths: list[str], typed: str) -> list[str]:
        """Return the ways to write the paths in this list, the relative ones first."""
        start = f"{self._own_group}/" if self._own_group else ""
        absolute = [f"/{path}" for path in paths]
        if typed.startswith("/"):
            return absolute
        relative = [path.removeprefix(start) for path in paths if path.startswith(start)]
        return relative + absolute if start else relative


def _start_of(config: Config) -> Span | None:
    if config.stored and config.stored.content:
        return config.stored.content.location.span
    return start_of_file(config.file) if config.file else None
