"""The layers of a config: one document from each of its files, later ones overriding earlier."""

from collections.abc import Sequence
from dataclasses import dataclass

from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document, Node, make_mapping


@dataclass(frozen=True, slots=True)
class Layer:
    """One document of one file, which is merged with the config's other layers."""

    parsed: ParsedFile
    document: Document

    @property
    def file(self) -> str:
        return self.parsed.text.file


def roots_of(layers: Sequence[Layer]) -> list[Node]:
    """Return the trees to merge. If every layer is empty, that is one mapping with no keys."""
    roots = [layer.document.root for layer in layers if not layer.document.is_empty]
    return roots or [make_mapping(layers[0].document.root, [])]
