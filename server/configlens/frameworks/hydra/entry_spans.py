"""Finds where the group and the options of a `defaults` entry are written."""

from dataclasses import dataclass
from typing import TypeGuard

from configlens.core.spans import Span
from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.frameworks.hydra.config_tree import Config
from configlens.syntax.cursor import find, label_of
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Mapping, Node, Scalar, Sequence, Style


@dataclass(frozen=True, slots=True)
class EntrySpans:
    """The parts of one entry, without quotes, keywords or a package."""

    whole: Span
    group: Span | None = None
    options: tuple[Span, ...] = ()

    @property
    def option_or_whole(self) -> Span:
        return self.options[0] if self.options else self.whole

    def option_named(self, path: str) -> Span:
        """Return the option that leads to a config's path."""
        names = ((span.written.removesuffix(".yaml").lstrip("/"), span) for span in self.options)
        matching = (span for name, span in names if f"/{path}".endswith(f"/{name}"))
        return next(matching, self.option_or_whole)


def spans_of(cache: Cache, config: Config, index: int) -> EntrySpans | None:
    """Locate an entry. An index of -1 stands for the list as a whole."""
    parsed = parsed_file(cache, config.file) if config.file else None
    root = parsed.documents[0].root if parsed else config.stored_node
    found = find(root, ("defaults", index) if index >= 0 else ("defaults",)) if root else None
    if found is None:
        return None
    node = found[1]
    if index < 0 or not parsed:
        return EntrySpans(label_of(*found))
    if isinstance(node, Mapping) and node.pairs:
        pair = next((pair for pair in node.pairs if pair.name != "optional"), node.pairs[0])
        values = pair.value.items if isinstance(pair.value, Sequence) else [pair.value]
        options = (_within(value, 0, len(str(value.value))) for value in values if _is_text(value))
        written = pair.name.partition("@")[0]
        return EntrySpans(
            pair.key, _within(pair.key, written.rfind(" ") + 1, len(written)), tuple(options)
        )
    if _is_text(node):
        return EntrySpans(node, None, (_within(node, 0, len(str(node.value).partition("@")[0])),))
    return EntrySpans(node.label)


def _is_text(node: Node) -> TypeGuard[Scalar]:
    return isinstance(node, Scalar) and isinstance(node.value, str)


def _within(scalar: Scalar, start: int, end: int) -> Span:
    return scalar if scalar.style is Style.TYPED else span_within(scalar, start, end)
