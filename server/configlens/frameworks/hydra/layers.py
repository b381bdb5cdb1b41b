"""Turns the parts of a composition into layers, and those into one tree."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from configlens.core.findings import Finding
from configlens.core.spans import Span
from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.engine.layers import Layer
from configlens.frameworks.hydra.compositions import Composition
from configlens.frameworks.hydra.merging import Merger
from configlens.resolution.context import Context
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Entry, Mapping, Node, Opaque, Scalar, Sequence, Style

_PATH_TAGS = tuple(f"python/object/apply:pathlib.{name}Path" for name in ("", "Posix"))


@dataclass(frozen=True, slots=True)
class ComposedTree:
    """The merged tree of a composition, with the files that it was made from."""

    root: Mapping
    layers: tuple[Layer, ...]
    # The reasons why Hydra cannot merge them.
    findings: list[Finding]


def merge_composition(
    cache: Cache,
    composition: Composition,
    context: Context,
    start: Span,
    more: tuple[Layer, ...] = (),
) -> ComposedTree:
    """Merge the composition's configs, then the layers in `more`, and then apply its overrides."""
    merger, layers = Merger(start, context), list[Layer]()
    counts = Counter(part.config for part in composition.expansion.parts)
    for part in composition.expansion.parts:
        config = part.config
        parsed = parsed_file(cache, config.file) if config.file else None
        if parsed:
            name, is_primary = f"{config.name}.yaml", config is composition.primary
            layers.append(Layer(parsed, parsed.documents[0], part.package, name, is_primary))
            merger.add(_content_of(cache, parsed), part.package, is_repeated=counts[config] > 1)
        elif config.stored_node:
            merger.add(_without_defaults(config.stored_node), part.package)
        elif config.file:
            merger.add(Opaque(start.fragment, start.low, start.low), part.package)
    for layer in more:
        merger.add(_content_of(cache, layer.parsed), ())
    for override in composition.value_overrides:
        merger.apply(override)
    return ComposedTree(merger.root, (*layers, *more), merger.findings)


def _content_of(cache: Cache, parsed: ParsedFile) -> Node:
    """Return what a file adds to the tree. It is the same object for as long as the file is."""

    def compute(_: object) -> Node:
        current = parsed_file(cache, parsed.text.file) or parsed
        document = current.documents[0]
        root = document.root
        if document.is_empty:
            return Mapping(root.fragment, root.low, root.high, [], {})
        has_paths = "pathlib." in current.text.content
        return _without_defaults(_with_paths(root, {}) if has_paths else root)

    return cache.get(("hydra content", parsed.text.file), compute)


def _without_defaults(root: Node) -> Node:
    if not isinstance(root, Mapping) or "defaults" not in root.entries:
        return root
    entries = {name: entry for name, entry in root.entries.items() if name != "defaults"}
    return Mapping(
        root.fragment, root.low, root.high, list(entries.values()), entries, root.partial
    )


def _with_paths(node: Node, done: dict[Node, Node]) -> Node:
    """Replace each path that is written with a Python tag by its text."""
    if node not in done:
        done[node] = node
        if isinstance(node, Mapping):
            entries = {n: Entry(e.key, _with_paths(e.value, done)) for n, e in node.entries.items()}
            done[node] = replace(node, entries=entries)
        elif isinstance(node, Sequence):
            done[node] = replace(node, items=[_with_paths(item, done) for item in node.items])
        elif isinstance(node, Opaque) and (node.tag or "").endswith(_PATH_TAGS):
            items = node.content.items if isinstance(node.content, Sequence) else [node]
            steps = [str(item.value) for item in items if isinstance(item, Scalar)]
            if len(steps) == len(items):
                text = PurePosixPath(*steps).as_posix()
                done[node] = Scalar(node.fragment, node.low, node.high, text, Style.TYPED)
    return done[node]
