"""Which keys and steps of references are one name, and would have to change together.

Three things tie them: a path that several layers write, a key that overrides or is put elsewhere
by an alias or `<<`, and a reference, which may reach its key through other references.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from configlens.core.paths import Path
from configlens.ide.names.name_at_cursor import Name, Occurrence
from configlens.ide.names.search_scope import SearchScope, Stack
from configlens.resolution.resolver import ArgumentKind
from configlens.syntax.tree import Alias, Document, Mapping, Node, Scalar, Sequence
from configlens.syntax.walking import anchored, anchors_in

# A mapping of a config, whichever layers write it.
Holder = tuple[Stack, Path]


class KeyTies:
    """For one spelling, throughout a reach."""

    def __init__(self, search_scope: SearchScope, text: str) -> None:
        self._text = text
        self._ties: defaultdict[Hashable, set[Hashable]] = defaultdict(set)
        self._occurrences: dict[Hashable, Occurrence] = {}
        self._anchors: dict[Document, dict[str, list[Node]]] = {}
        self.holders: set[Holder] = set()
        for stack in search_scope.stacks:
            self._tie_keys(search_scope, stack)
            self._tie_references(search_scope, stack)
            self._tie_named_references(stack)

    def tied_to(self, name: Name) -> tuple[list[Occurrence], set[Holder]]:
        found: set[Hashable] = {name.span.place}
        queue = list(found)
        for each in queue:
            queue += self._ties[each] - found
            found |= self._ties[each]
        occurrences = [each for place, each in self._occurrences.items() if place in found]
        return sorted(occurrences, key=lambda each: each.span.place), self.holders & found

    def _tie_keys(self, search_scope: SearchScope, stack: Stack) -> None:
        for document in {layer.document for result in stack for layer in result.layers}:
            for path, node in search_scope.nodes(document):
                if isinstance(node, Mapping) and (
                    self._text in node.entries or "<<" in node.entries
                ):
                    for key in self._keys(document, node, set()):
                        self._tie((stack, path), _definition(key))

    def _tie_references(self, search_scope: SearchScope, stack: Stack) -> None:
        for use in search_scope.placeholder_uses(stack, ArgumentKind.PATH, self._text):
            for step in use.steps():
                if step.path[-1] != self._text:
                    continue
                holder = stack, step.path[:-1]
                self._tie(
                    holder,
                    Occurrence(step.span, is_computed=step.is_computed, is_in_placeholder=True),
                )
                value = use.result.checked.validated.at(step.path[:-1])
                if value and value.entries and self._text in value.entries:
                    self._tie(holder, _definition(value.entries[self._text].key))

    def _tie_named_references(self, stack: Stack) -> None:
        for reference in (reference for result in stack for reference in result.references):
            if reference.name == self._text and reference.target:
                place, key = reference.span.place, reference.target.place
                self._occurrences[place] = Occurrence(reference.span)
                self._ties[place].add(key)
                self._ties[key].add(place)

    def _keys(self, document: Document, node: Node | None, seen: set[Node]) -> Iterator[Scalar]:
        """The mapping's own, and those that it inherits, overridden or not."""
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

    def _tie(self, holder: Holder, occurrence: Occurrence) -> None:
        place = occurrence.span.place
        self.holders.add(holder)
        self._occurrences[place] = occurrence
        self._ties[holder].add(place)
        self._ties[place].add(holder)


def _definition(key: Scalar) -> Occurrence:
    return Occurrence(key, True, bool(key.anchor) or key.written.startswith("*"))
