"""The configs and env files in which a name can occur."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from configlens.core.paths import Path
from configlens.engine.pipeline import DocumentResult
from configlens.ide.placeholder_uses import PlaceholderUse, placeholder_uses_in
from configlens.project.analysis import Analysis
from configlens.project.workspace import Workspace
from configlens.resolution.resolver import ArgumentKind
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document, Node
from configlens.syntax.walking import placed_nodes

# One document of a config, in each of its environments.
Stack = tuple[DocumentResult, ...]


@dataclass(slots=True)
class SearchScope:
    stacks: dict[Stack, None] = field(default_factory=dict)
    # Their layers and env files.
    files: dict[str, ParsedFile] = field(default_factory=dict)
    env_files: set[str] = field(default_factory=set)
    # An env file has more than one parse if tools with different rules read it.
    env_file_parses: set[ParsedFile] = field(default_factory=set)
    _nodes: dict[Document, list[tuple[Path, Node]]] = field(default_factory=dict)

    def add(self, analysis: Analysis) -> None:
        self.files[analysis.file] = analysis.parsed
        self.env_files.update([analysis.file] if analysis.is_env_file else [])
        for config in analysis.configs:
            documents = zip_longest(*(evaluation.results for evaluation in config))
            self.stacks.update((tuple(filter(None, each)), None) for each in documents)
            self.files.update((each.text.file, each) for one in config for each in one.files)
        self.env_file_parses.update([analysis.parsed] if analysis.is_env_file else [])
        for result in analysis.results:
            self.env_file_parses.update(result.variables.parsed_files)
            self.env_files.update(self.files.keys() & set(result.settings.env_files or ()))

    def nodes(self, document: Document) -> list[tuple[Path, Node]]:
        if document not in self._nodes:
            self._nodes[document] = list(placed_nodes(document))
        return self._nodes[document]

    def placeholder_uses(
        self, stack: Stack, argument_kind: ArgumentKind, name: str
    ) -> Iterator[PlaceholderUse]:
        """Those that may name `name`, once for each environment and each place."""
        for result in stack:
            for layer in result.layers:
                for path, node in self.nodes(layer.document):
                    for use in placeholder_uses_in(result, path, node):
                        literal = use.subject.literal
                        if (
                            literal is None or name in literal
                        ) and use.argument_kind is argument_kind:
                            yield use


def search_scope_of(analyses: Iterable[Analysis]) -> SearchScope:
    search_scope = SearchScope()
    for analysis in analyses:
        search_scope.add(analysis)
    return search_scope


def whole_search_scope(
    workspace: Workspace, analysis: Analysis, *, through_env_files: bool
) -> SearchScope:
    """With every config that shares a layer, or also an env file, with one that is in it."""
    search_scope = search_scope_of([analysis])
    seen = {analysis.file}
    while (
        unseen := search_scope.files.keys()
        - seen
        - (set() if through_env_files else search_scope.env_files)
    ):
        seen |= unseen
        for other in filter(None, map(workspace.analyse, sorted(unseen))):
            search_scope.add(other)
    return search_scope
