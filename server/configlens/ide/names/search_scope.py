"""Collects the configs and env files to search for a name."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace

from configlens.core.paths import Path
from configlens.engine.env_templates import env_file_of, is_template, template_beside
from configlens.engine.pipeline import DocumentResult
from configlens.ide.placeholder_uses import PlaceholderUse, placeholder_uses_in
from configlens.project.analysis import Analysis, results_by_document
from configlens.project.workspace import Workspace
from configlens.resolution.resolver import ArgumentKind
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document, Node
from configlens.syntax.walking import nodes_at_every_path

# These are the results for one document of a config, one for each environment.
EnvironmentResults = tuple[DocumentResult, ...]


@dataclass(slots=True)
class SearchScope:
    """The configs and files in which a name can occur."""

    document_results: dict[EnvironmentResults, None] = field(default_factory=dict)
    # These are the layers and env files of the configs, by path.
    files: dict[str, ParsedFile] = field(default_factory=dict)
    env_files: set[str] = field(default_factory=set)
    # An env file has more than one parse if tools with different rules read it.
    env_file_parses: set[ParsedFile] = field(default_factory=set)
    # These env files are only passed on to a program. No placeholder reads their variables.
    passed_env_files: set[str] = field(default_factory=set)
    # A framework may place a document at further mounts than those of the evaluated layers.
    further_mounts: list[tuple[str, Document, Path]] = field(default_factory=list)
    # These files may use the name, but they are not checked or cannot be read.
    unsearched_files: list[str] = field(default_factory=list)
    _frameworks_keys: dict[Document, Collection[str]] = field(default_factory=dict)
    _substituted_env_files: set[str] = field(default_factory=set)
    _nodes: dict[Document, list[tuple[Path, Node]]] = field(default_factory=dict)

    def add(self, analysis: Analysis) -> None:
        """Add an analysed file, and the configs that it belongs to."""
        self.files[analysis.file] = analysis.parsed
        self.env_files.update([analysis.file] if analysis.is_env_file else [])
        for config in analysis.configs:
            self.document_results.update(dict.fromkeys(results_by_document(config)))
            self.files.update(
                (parsed.text.file, parsed) for evaluation in config for parsed in evaluation.files
            )
            for merged in (evaluation.merged for evaluation in config):
                if merged and merged.assistance:
                    documents = (layer.document for layer in merged.whole.layers)
                    self._frameworks_keys |= dict.fromkeys(documents, merged.assistance.own_keys)
        self.env_file_parses.update([analysis.parsed] if analysis.is_env_file else [])
        for passed in analysis.passed_env_files:
            self.env_files.update(parsed.text.file for parsed in passed.variables.parsed_files)
            self.passed_env_files.update(passed.variables.files)
        for result in analysis.results:
            self.env_file_parses.update(result.variables.parsed_files)
            self.env_files.update(self.files.keys() & set(result.settings.env_files or ()))
            self._substituted_env_files.update(result.settings.env_files or ())
        self.passed_env_files -= self._substituted_env_files

    def add_templates(self, workspace: Workspace) -> None:
        """Add the template of each env file. Its variables are those of the file that it is for."""
        for env_file in sorted(
            self.env_files | self._substituted_env_files | self.passed_env_files
        ):
            template = None if is_template(env_file) else template_beside(workspace.cache, env_file)
            if template and (parsed := workspace.parsed(template)) and parsed.format.is_env_file:
                if template not in self.files:
                    self.env_file_parses.add(parsed)
                self.files.setdefault(template, parsed)
                self.env_files.add(template)
                self.passed_env_files.update(
                    [template] if env_file in self.passed_env_files else []
                )

    def nodes(self, document: Document) -> list[tuple[Path, Node]]:
        """Return every node of a document that gives values, with its path. This is cached."""
        if document not in self._nodes:
            skipped = self._frameworks_keys.get(document, ())
            nodes = nodes_at_every_path(document)
            self._nodes[document] = [
                (path, node) for path, node in nodes if not (path and path[0] in skipped)
            ]
        return self._nodes[document]

    def placeholder_uses(
        self, results: EnvironmentResults, argument_kind: ArgumentKind, name: str
    ) -> Iterator[PlaceholderUse]:
        """Yield the placeholders that may refer to `name`, once for each environment and path."""
        for result in results:
            for layer in result.layers:
                for path, node in self.nodes(layer.document):
                    for use in placeholder_uses_in(result, (*layer.mount, *path), node):
                        literal = use.subject.literal
                        may_match = literal is None or name in literal
                        if may_match and use.argument_kind is argument_kind:
                            yield use


def search_scope_of(analyses: Iterable[Analysis]) -> SearchScope:
    search_scope = SearchScope()
    for analysis in analyses:
        search_scope.add(analysis)
    return search_scope


def whole_search_scope(
    workspace: Workspace, analysis: Analysis, *, through_env_files: bool
) -> SearchScope:
    """Return the scope of a file and of all the configs linked to it by shared layers.

    With `through_env_files`, a shared env file links two configs too.
    """
    if through_env_files and analysis.is_env_file and (real := env_file_of(analysis.file)):
        own = analysis.configs if workspace.detect(analysis.file).is_checked else ()
        analysis = replace(analysis, configs=(*own, *workspace.evaluate_readers(real)))
    search_scope = search_scope_of([analysis])
    seen = {analysis.file}
    for view in analysis.views():
        for file, mount in view.assistance.related_files() if view.assistance else ():
            seen.add(file)
            is_checked = file == analysis.file or workspace.detect_config(file).is_checked
            if other := (workspace.analyse(file) if is_checked else None):
                search_scope.add(other)
                placed = view.active.namespace or "", other.parsed.documents[0], mount
                search_scope.further_mounts.append(placed)
            else:
                search_scope.unsearched_files.append(file)
    while (
        unseen := search_scope.files.keys()
        - seen
        - (set() if through_env_files else search_scope.env_files)
    ):
        seen |= unseen
        for other in filter(None, map(workspace.analyse, sorted(unseen))):
            search_scope.add(other)
    if through_env_files:
        search_scope.add_templates(workspace)
    return search_scope
