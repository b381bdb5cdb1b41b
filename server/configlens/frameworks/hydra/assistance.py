"""Tells the editor about a Hydra file's defaults, its targets and its other compositions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from configlens.core.findings import LimitError
from configlens.core.messages import escape_controls
from configlens.core.paths import Path, name_path
from configlens.core.spans import Span, start_of_file
from configlens.engine.assistance import Assistance, Explanation
from configlens.engine.cache import Cache
from configlens.engine.framework import Suggestions
from configlens.frameworks.hydra.compositions import Composition
from configlens.frameworks.hydra.config_tree import Config, normalised
from configlens.frameworks.hydra.defaults_list import Place, PlacedDefault
from configlens.frameworks.hydra.entry_spans import spans_of
from configlens.frameworks.hydra.layers import merge_composition
from configlens.frameworks.hydra.outline import SELF, Default
from configlens.frameworks.hydra.selection import Subject
from configlens.frameworks.hydra.targets import RESERVED_KEYS, TARGET, look_up, names_after
from configlens.python.signatures import Signature
from configlens.resolution.context import Context
from configlens.resolution.resolution import Resolution
from configlens.resolution.values import Target, Value
from configlens.syntax.cursor import Cursor
from configlens.syntax.tree import Mapping

_MOST_COMPARED = 300
_LISTED_PARAMETERS = 30
_LINE_WIDTH = 80


@dataclass(frozen=True, slots=True)
class HydraAssistance(Assistance):
    """Answers for one file in one composition."""

    cache: Cache
    subject: Subject
    composition: Composition
    context: Context

    def explain(self, root: Value, cursor: Cursor, offset: int) -> Explanation | None:
        own_path = cursor.path[len(self._package_in(self.composition)) :]
        if own_path[:1] == ("defaults",):
            is_entry = len(own_path) > 1 and isinstance(own_path[1], int)
            return self._explain_entry(int(own_path[1]), offset) if is_entry else None
        signature = self._signature_at(root, cursor.path[:-1]) if cursor.path else None
        if signature is None:
            return None
        if cursor.path[-1] == TARGET:
            return Explanation(
                cursor.span, _lines_of(signature), signature.docstring, signature.location.span
            )
        for parameter in signature.parameters if cursor.span is not cursor.node else ():
            if parameter.name == cursor.path[-1]:
                label = f"{signature.name}({parameter.label})"
                return Explanation(
                    cursor.span, [label], None, parameter.location.span, is_addition=True
                )
        return None

    def suggest(self, root: Value, path: Path, typed: str, *, for_key: bool) -> Suggestions | None:
        own_path = path[len(self._package_in(self.composition)) :]
        if own_path[:1] == ("defaults",):
            return self._suggest_entry(own_path[1:], typed, for_key)
        if not for_key and path[-1:] == (TARGET,):
            prefix = typed.rpartition(".")[0]
            names = names_after(self.cache, self.subject.compositions.tree.location, prefix)
            return Suggestions([f"{prefix}.{name}".lstrip(".") for name in names], "Python name")
        signature = self._signature_at(root, path) if for_key else None
        if signature:
            names = [parameter.name for parameter in signature.parameters]
            details = {parameter.name: parameter.label for parameter in signature.parameters}
            return Suggestions(names, details=details)
        return None

    def values_elsewhere(self, path: Path) -> Iterator[tuple[str, Value | None]]:
        compositions, config = self.subject.compositions, self.subject.config
        own_path = path[len(self._package_in(self.composition)) :]
        is_own = path[: len(path) - len(own_path)] == self._package_in(self.composition)
        for other in compositions.holding(config)[:_MOST_COMPARED]:
            if other is not self.composition and (root := self._root_of(other)):
                there = (*self._package_in(other), *own_path) if is_own else path
                context = replace(self.context, may_be_supplied=lambda _: True)
                try:
                    found = Resolution(root, context).look_up(there)
                except LimitError:
                    continue
                yield (
                    compositions.name_of(other),
                    found.value if isinstance(found, Target) else None,
                )

    def related_files(self) -> list[str]:
        return list(self.subject.compositions.tree.by_file)

    def rename_refusal(self, root: Value, path: Path) -> str | None:
        compositions, name = self.subject.compositions, name_path(path)
        own_path = path[len(self._package_in(self.composition)) :]
        if own_path[:1] == ("defaults",):
            return "A defaults entry names a file or a folder, which cannot be renamed from here"
        if path[:1] == ("hydra",) or path[-1] in RESERVED_KEYS:
            return f"{name} is one of Hydra's own keys"
        parts = (part for one in compositions.all for part in one.expansion.parts)
        if part := next((part for part in parts if part.package[: len(path)] == path), None):
            return f"{name} is the package of {escape_controls(part.config.name)}"
        parent = root.at(path[:-1])
        signature = self._signature_at(root, path[:-1])
        is_known = signature and not signature.may_take_more
        is_parameter = signature and any(one.name == path[-1] for one in signature.parameters)
        if parent and parent.child(TARGET) and (is_parameter or not is_known):
            return f"{name} is passed to a _target_ by its name: rename that parameter first"
        return None

    def _package_in(self, composition: Composition) -> Path:
        parts = (part for part in composition.expansion.parts if part.config is self.subject.config)
        return next((part.package for part in parts), ())

    def _root_of(self, composition: Composition) -> Mapping | None:
        def compute(_: object) -> Mapping | None:
            start = start_of_file(self.subject.compositions.tree.location.folder)
            try:
                return merge_composition(self.cache, composition, self.context, start).root
            except LimitError:
                return None

        return self.cache.get_and_keep(("hydra root", composition), compute)

    def _signature_at(self, root: Value, path: Path) -> Signature | None:
        target = root.at((*path, TARGET))
        if target is None or not isinstance(target.data, str) or target.holds_secret:
            return None
        return look_up(self.cache, self.subject.compositions.tree.location, target.data).signature

    def _explain_entry(self, index: int, offset: int) -> Explanation | None:
        place, expansion = Place(self.subject.config, index), self.composition.expansion
        entry, spans = (
            expansion.entries.get(place),
            spans_of(self.cache, self.subject.config, index),
        )
        if entry is None or spans is None or entry.default.value is None:
            return None
        if entry.default.is_self:
            return Explanation(spans.whole, (), "This file's own values are merged at this point")
        span = next((span for span in spans.options if span.covers(offset)), spans.option_or_whole)
        slot = expansion.slots.get(entry.key) if entry.default.group is not None else None
        is_computed = slot is not None and "${" in span.written
        chosen = entry.with_value(slot.value if slot and is_computed else span.written)
        tree = self.subject.compositions.tree
        config = tree.config_at(chosen.path)
        if config is None:
            return None
        package = chosen.package(config.outline.package, is_modern=tree.is_modern)
        text = f"`{config.name}` is merged " + (
            f"under `{package}`" if package else "at the top level"
        )
        if place in expansion.replaced and slot and slot.value != entry.default.value:
            text += f", but this composition has `{slot.value}` in its place"
        return Explanation(
            span if span.covers(offset) else spans.whole, (), text, _start_of(config)
        )

    def _suggest_entry(self, steps: Path, typed: str, for_key: bool) -> Suggestions | None:
        tree, place = self.subject.compositions.tree, Place(self.subject.config, -1)
        entries = (
            e for at, e in self.composition.expansion.entries.items() if at.config is place.config
        )
        own_group = next((entry.parent_group for entry in entries), "")
        start = "" if typed.startswith("/") or not own_group else f"{own_group}/"
        slash = "/" * typed.startswith("/")
        if len(steps) > 1:
            written = str(steps[1]).partition("@")[0].rpartition(" ")[2]
            group = PlacedDefault(Default(written, None), place, own_group, "").group
            return (
                None if for_key else Suggestions(tree.groups.get(normalised(group), []), "option")
            )
        if len(steps) != 1:
            return None
        if for_key:
            keyword = typed.rpartition(" ")[0] + " " if " " in typed else ""
            inner = [name.removeprefix(start) for name in tree.groups if name.startswith(start)]
            outer = [f"/{name}" for name in tree.groups] if own_group or slash else []
            return Suggestions([keyword + name for name in (*inner, *outer)], "config group")
        others = (c.name for c in tree.configs.values() if c is not place.config)
        names = [slash + name.removeprefix(start) for name in others if name.startswith(start)]
        siblings = [name for name in names if "/" in typed or "/" not in name]
        return Suggestions([SELF, *siblings], "config")


def _start_of(config: Config) -> Span | None:
    if config.stored and config.stored.content:
        return config.stored.content.location.span
    return start_of_file(config.file) if config.file else None


def _lines_of(signature: Signature) -> list[str]:
    labels = [parameter.label for parameter in signature.parameters[:_LISTED_PARAMETERS]]
    labels += ["…"] if signature.may_take_more or len(labels) < len(signature.parameters) else []
    line = f"{signature.name}({', '.join(labels)})"
    if len(line) <= _LINE_WIDTH:
        return [line]
    return [f"{signature.name}(", *(f"    {label}," for label in labels), ")"]
