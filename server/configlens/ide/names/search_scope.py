"""The configs and env files in which a name can occur."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from configlens.core.paths import Path
from configlens.engine.pipeline import Outcome
from configlens.ide.placeholder_uses import Mention, mentions_in
from configlens.project.analysis import Analysis
from configlens.project.workspace import Workspace
from configlens.resolution.resolver import Takes
from configlens.syntax.tree import Document, Node, ParsedFile
from configlens.syntax.walking import placed_nodes

# One document of a config, in each of its environments.
Stack = tuple[Outcome, ...]


@dataclass(slots=True)
class Reach:
    stacks: dict[Stack, None] = field(default_factory=dict)
    # Their layers and env files.
    files: dict[str, ParsedFile] = field(default_factory=dict)
    env_files: set[str] = field(default_factory=set)
    _nodes: dict[Document, list[tuple[Path, Node]]] = field(default_factory=dict)

    def add(self, analysis: Analysis) -> None:
        self.files[analysis.file] = analysis.parsed
        self.env_files.update([analysis.file] if analysis.is_env_file else [])
        for config in analysis.configs:
            documents = zip_longest(*(evaluation.outcomes for evaluation in config))
            self.stacks.update((tuple(filter(None, each)), None) for each in documents)
            self.files.update((each.text.file, each) for one in config for each in one.files)
        for outcome in analysis.outcomes:
            self.env_files.update(self.files.keys() & set(outcome.settings.env_files or ()))

    def nodes(self, document: Document) -> list[tuple[Path, Node]]:
        if document not in self._nodes:
            self._nodes[document] = list(placed_nodes(document))
        return self._nodes[document]

    def mentions(self, stack: Stack, takes: Takes, name: str) -> Iterator[Mention]:
        """Those that may name `name`, once for each environment and each place."""
        for outcome in stack:
            for layer in outcome.layers:
                for path, node in self.nodes(layer.document):
                    for mention in mentions_in(outcome, path, node):
                        literal = mention.subject.literal
                        if (literal is None or name in literal) and mention.takes is takes:
                            yield mention


def reach_of(analyses: Iterable[Analysis]) -> Reach:
    reach = Reach()
    for analysis in analyses:
        reach.add(analysis)
    return reach


def whole_reach(workspace: Workspace, analysis: Analysis, *, through_env_files: bool) -> Reach:
    """With every config that shares a layer, or also an env file, with one that is in it."""
    reach = reach_of([analysis])
    seen = {analysis.file}
    while unseen := reach.files.keys() - seen - (set() if through_env_files else reach.env_files):
        seen |= unseen
        for other in filter(None, map(workspace.analyse, sorted(unseen))):
            reach.add(other)
    return reach
