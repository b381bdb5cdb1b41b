"""Finds the keys and reference steps that are the same name and must be renamed together.

Three things link them: a path that several layers write; an alias or `<<` that copies a key
elsewhere, where it may be overridden; and a reference, which may reach its key through other
references.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from configlens.core.paths import Path
from configlens.ide.names.name_at_cursor import Name, Occurrence
from configlens.ide.names.search_scope import EnvironmentResults, SearchScope
from configlens.resolution.resolver import ArgumentKind
from configlens.syntax.tree import Alias, Document, Mapping, Node, Scalar, Sequence, Style
from configlens.syntax.walking import anchored, anchors_in

# This identifies a mapping in a config, no matter which layers write it.
ConfigMapping = tuple[EnvironmentResults | str, Path]


class LinkedKeys:
    """A graph of the keys and references in a search scope that have the name `text`.

    Each occurrence is linked to the mappings that it belongs to. Occurrences that are connected
    must be renamed together.
    """

    def __init__(self, search_scope: SearchScope, text: str) -> None:
        self._text = text
        self._links: defaultdict[Hashable, set[Hashable]] = defaultdict(set)
        self._occurrences: dict[Hashable, Occurrence] = {}
        self._anchors: dict[Document, dict[str, list[Node]]] = {}
        self.mappings: set[ConfigMapping] = set()
        for results in search_scope.document_results:
            layers = (layer for result in results for layer in result.layers)
            for document, mount in {(layer.document, layer.mount) for layer in layers}:
                self._link_keys(search_scope, _owner(results), document, mount)
            self._link_references(search_scope, results)
        for namespace, document, mount in search_scope.further_mounts:
            self._link_keys(search_scope, namespace, document, mount)
        # These come last, because a key that is a reference must not count as a definition.
        for results in search_scope.document_results:
            self._link_named_references(results)

    def linked_to(self, name: Name) -> tuple[list[Occurrence], set[ConfigMapping]]:
        """Return the occurrences connected to `name`, in order, and the mappings that hold them."""
        found: set[Hashable] = {name.span.place}
        queue = list(found)
        for vertex in queue:
            queue += self._links[vertex] - found
            found |= self._links[vertex]
        occurrences = [
            occurrence for place, occurrence in self._occurrences.items() if place in found
        ]
        occurrences.sort(key=lambda occurrence: occurrence.span.place)
        return occurrences, self.mappings & found

    def _link_keys(
        self,
        search_scope: SearchScope,
        owner: EnvironmentResults | str,
        document: Document,
        mount: Path,
    ) -> None:
        for path, node in search_scope.nodes(document):
            if isinstance(node, Mapping) and (self._text in node.entries or "<<" in node.entries):
                for key in self._keys(document, node, set()):
                    self._link((owner, (*mount, *path)), _definition(key))

    def _link_references(self, search_scope: SearchScope, results: EnvironmentResults) -> None:
        for use in search_scope.placeholder_uses(results, ArgumentKind.PATH, self._text):
            for step in use.steps():
                if step.path[-1] != self._text:
                    continue
                mapping = _owner(results), step.path[:-1]
                self._link(
                    mapping,
                    Occurrence(step.span, is_computed=step.is_computed, is_in_placeholder=True),
                )
                value = use.result.checked.validated.at(step.path[:-1])
                entry = value.entries.get(self._text) if value and value.entries else None
                if entry and entry.key.style is not Style.TYPED:
                    self._link(mapping, _definition(entry.key))

    def _link_named_references(self, results: EnvironmentResults) -> None:
        for reference in (reference for result in results for reference in result.references):
            if reference.name == self._text and reference.target:
                place, key = reference.span.place, reference.target.place
                is_computed = reference.computed_name is not None
                self._occurrences[place] = Occurrence(
                    reference.span, reference.is_declaration, is_computed
                )
                self._links[place].add(key)
                self._links[key].add(place)

    def _keys(self, document: Document, node: Node | None, seen: set[Node]) -> Iterator[Scalar]:
        """Yield a mapping's keys of this name, its own and inherited ones, even if overridden."""
        if node is None or node in seen:
            return
        seen.add(node)
        if isinstance(node, Alias):
            if document not in self._anchors:
                self._anchors[document] = anchors_in(document)
            target = anchored(self._anchors[document], node.name, node.start)
            yield from self._keys(document, target, seen)
        elif isinstance(node, Sequence):
            yield from (key for item in node.items for key in self._keys(document, item, seen))
        elif isinstance(node, Mapping):
            if self._text in node.entries:
                yield node.entries[self._text].key
            for pair in node.pairs:
                if pair.is_merge:
                    yield from self._keys(document, pair.value, seen)
                elif pair.name == self._text:
                    yield pair.key

    def _link(self, mapping: ConfigMapping, occurrence: Occurrence) -> None:
        place = occurrence.span.place
        self.mappings.add(mapping)
        self._occurrences[place] = occurrence
        self._links[mapping].add(place)
        self._links[place].add(mapping)


def _owner(results: EnvironmentResults) -> EnvironmentResults | str:
    return results[0].namespace or results


def _definition(key: Scalar) -> Occurrence:
    return Occurrence(
        key, is_definition=True, is_computed=bool(key.anchor) or key.written.startswith("*")
    )
