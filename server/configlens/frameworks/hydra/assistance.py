"""Answers the editor's questions about a Hydra file, and compares its compositions."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from configlens.core.findings import LimitError
from configlens.core.paths import Path
from configlens.core.spans import start_of_file
from configlens.engine.assistance import Assistance, Candidates, Explanation
from configlens.engine.cache import Cache
from configlens.engine.inputs import schema_of
from configlens.engine.pipeline import DocumentResult
from configlens.engine.schema_pointers import sibling_schema
from configlens.engine.settings import SchemaPointer, Settings
from configlens.frameworks.hydra.compositions import Composition
from configlens.frameworks.hydra.entry_assistance import EntryAssistance
from configlens.frameworks.hydra.layers import merge_composition
from configlens.frameworks.hydra.renaming import placements, rename_refusal
from configlens.frameworks.hydra.selection import Subject
from configlens.frameworks.hydra.target_assistance import TargetAssistance
from configlens.resolution.context import Context
from configlens.resolution.resolution import Resolution
from configlens.resolution.secrets import mark
from configlens.resolution.values import Secrecy, Target, Value
from configlens.resolution.variable_secrecy import (
    variables_shown,
    variables_to_hide,
    variables_used_as_secrets,
)
from configlens.syntax.cursor import Cursor
from configlens.syntax.tree import Mapping

_MOST_COMPARED = 300


@dataclass(frozen=True, slots=True)
class HydraAssistance(Assistance):
    """Answers for one file in one composition."""

    cache: Cache
    subject: Subject
    composition: Composition
    context: Context

    @property
    def own_keys(self) -> Collection[str]:
        return ("defaults",)

    def explain(self, result: DocumentResult, cursor: Cursor, offset: int) -> Explanation | None:
        match self._within_file(cursor.path):
            case ("defaults", int(index), *_):
                return self._entries().explain(index, offset)
            case ("defaults", *_) | ():
                return None
        return self._targets(result).explain(cursor)

    def suggest(
        self, result: DocumentResult, path: Path, typed: str, *, for_key: bool
    ) -> Candidates | None:
        own_path = self._within_file(path)
        if own_path[:1] == ("defaults",):
            return self._entries().suggest(own_path[1:], typed, for_key=for_key)
        return self._targets(result).suggest(path, typed, for_key=for_key)

    def values_elsewhere(self, path: Path) -> Iterator[tuple[str, Value | None]]:
        compositions, own_path = self.subject.compositions, self._within_file(path)
        is_own = (*self._package_in(self.composition), *own_path) == path
        for other in compositions.holding(self.subject.config)[:_MOST_COMPARED]:
            if other is not self.composition and (root := self._root_of(other)):
                there = (*self._package_in(other), *own_path) if is_own else path
                with suppress(LimitError):
                    value = _value_at(there, root, self._context_of(other))
                    yield compositions.name_of(other), value

    def name_of(self, file: str) -> str | None:
        config = self.subject.compositions.tree.by_file.get(file)
        return f"{config.name.removesuffix('.yml')}.{file.rpartition('.')[2]}" if config else None

    def related_files(self) -> list[tuple[str, Path]]:
        parts = placements(self.subject.compositions)
        return [(part.config.file, part.package) for part in parts if part.config.file]

    def rename_refusal(self, paths: Collection[Path], new: str) -> str | None:
        return rename_refusal(self.cache, self.subject.compositions, paths, new)

    def _entries(self) -> EntryAssistance:
        tree = self.subject.compositions.tree
        return EntryAssistance(self.cache, tree, self.subject.config, self.composition.expansion)

    def _targets(self, result: DocumentResult) -> TargetAssistance:
        return TargetAssistance(self.cache, self.subject.compositions.tree.location, result)

    def _within_file(self, path: Path) -> Path:
        return path[len(self._package_in(self.composition)) :]

    def _package_in(self, composition: Composition) -> Path:
        parts = (part for part in composition.expansion.parts if part.config is self.subject.config)
        return next((part.package for part in parts), ())

    def _context_of(self, other: Composition) -> Context:
        """Return the context for another composition, whose own schema says what is secret."""
        file = other.primary.file if other.primary is not self.composition.primary else None
        sibling = sibling_schema(self.cache, file) if file else None
        pointer = SchemaPointer(sibling) if sibling else None
        schema = schema_of(self.cache, Settings(schema=pointer, offline=True))
        return replace(
            self.context, schema=schema or self.context.schema, may_be_supplied=lambda _: True
        )

    def _root_of(self, composition: Composition) -> Mapping | None:
        def compute(_: object) -> Mapping | None:
            start = start_of_file(self.subject.compositions.tree.location.folder)
            try:
                return merge_composition(self.cache, composition, self.context, start).root
            except LimitError:
                return None

        return self.cache.get_and_keep(("hydra root", composition), compute)


def _value_at(path: Path, root: Mapping, context: Context) -> Value | None:
    """Resolve one value, and mask it if it shows a variable that another key uses as a secret."""
    resolution = Resolution(root, context)
    found = resolution.look_up(path)
    if not isinstance(found, Target):
        return None
    if not variables_shown(found.value, context):
        return found.value
    secret = variables_used_as_secrets(resolution.resolve_all(), context)
    is_exposed = variables_to_hide(secret, found.value, context)
    return mark(found.value, Secrecy.DECLARED) if is_exposed else found.value
