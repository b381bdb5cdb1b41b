"""Describes what becomes of one file's value when a framework merges it with other files.

The merge rules are the framework's, so this only looks at which values reach the whole.
"""

from itertools import takewhile

from configlens.core.paths import Path
from configlens.engine.merged_files import MergedFiles
from configlens.engine.pipeline import DocumentResult
from configlens.ide.markup import Code, Line, Link, dotted
from configlens.resolution.display import show
from configlens.resolution.values import Value
from configlens.syntax.cursor import find, label_of
from configlens.syntax.tree import Document, Node, Opaque, Scalar


def keeps_its_path(whole: DocumentResult, path: Path, document: Document | None) -> bool:
    """Say whether the document's value at `path` is at the same path in the merged config."""
    is_layer = any(layer.document is document for layer in whole.layers)
    return is_layer and all(isinstance(step, str) for step in path)


def describe_merge(merged: MergedFiles, path: Path, document: Document | None) -> Line:
    """Say what the scalar that `document` writes at `path` overrides, and what overrides it."""
    whole = merged.whole
    documents = [layer.document for layer in whole.layers]
    own = find(document.root, path) if document in documents and document else None
    if document is None or own is None or not isinstance(own[1], Scalar | Opaque):
        return []
    index, keys = (
        documents.index(document),
        tuple(takewhile(lambda step: isinstance(step, str), path)),
    )
    final = whole.value.at(keys)
    phrases: list[Line] = []
    earlier = filter(None, (find(other.root, path) for other in reversed(documents[:index])))
    if keys == path and (below := next(earlier, None)):
        phrases.append(["overrides " if final else "removes ", Link.to(label_of(*below))])
    later = next(filter(None, (find(other.root, keys) for other in documents[:index:-1])), None)
    if later and not (final and _holds(final, own[1])):
        phrase: Line = ["overridden by " if final else "removed by ", Link.to(label_of(*later))]
        if final and not final.is_collection:
            phrase += [" with ", Code(show(final))]
        phrases.append(phrase)
    return dotted(phrases)


def _holds(value: Value, node: Node) -> bool:
    return any(inner.node.place == node.place for _, inner in value.walk())
