"""The layers of a config: one document from each of its files, later ones overriding earlier."""

from collections.abc import Sequence
from dataclasses import dataclass

from configlens.core.paths import Path
from configlens.syntax.cursor import find
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document, Entry, Node, make_mapping


@dataclass(frozen=True, slots=True)
class Layer:
    """One document of one file, which is merged with the config's other layers."""

    parsed: ParsedFile
    document: Document
    # The keys under which a framework places the document, as Hydra does with a package.
    mount: Path = ()
    # The name to show, where that of the file alone would be ambiguous.
    name: str | None = None
    # The file stands for the whole config, even if its own values are placed under `mount`.
    is_primary: bool = False

    def find(self, path: Path) -> tuple[Entry | None, Node] | None:
        """Return the entry and the node that the layer writes at a path of the whole config."""
        depth = len(self.mount)
        return find(self.document.root, path[depth:]) if path[:depth] == self.mount else None

    @property
    def file(self) -> str:
        return self.parsed.text.file


def roots_of(layers: Sequence[Layer]) -> list[Node]:
    """Return the trees to merge. If every layer is empty, that is one mapping with no keys."""
    roots = [layer.document.root for layer in layers if not layer.document.is_empty]
    return roots or [make_mapping(layers[0].document.root, [])]
