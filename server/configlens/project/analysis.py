"""All that is known about one file: the configs that it is part of, in every environment."""

from dataclasses import dataclass
from functools import cached_property

from configlens.core.findings import Finding
from configlens.engine.environments import Evaluation
from configlens.engine.pipeline import DocumentResult
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document

# The environments that the user has picked, latest first.
Preferred = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class View:
    """One document of a config in the active environment, and in all of them."""

    active: DocumentResult
    everywhere: tuple[DocumentResult, ...]


@dataclass(frozen=True, eq=False)
class Analysis:
    """Its spans are good until the workspace is refreshed and asked again."""

    parsed: ParsedFile
    # For each config that reads the file, an evaluation for each environment.
    configs: tuple[tuple[Evaluation, ...], ...]
    # In any file: a config's findings land in its layers, its env files and its schema.
    findings: tuple[Finding, ...]
    is_project_file: bool = False

    @property
    def is_env_file(self) -> bool:
        return self.parsed.format.is_env_file

    @property
    def file(self) -> str:
        return self.parsed.text.file

    @property
    def results(self) -> list[DocumentResult]:
        return [each for config in self.configs for one in config for each in one.results]

    @cached_property
    def length(self) -> int:
        """Of all its layers and env files, in characters."""
        files = {each for config in self.configs for one in config for each in one.files}
        return sum(len(each.text.content) for each in files)

    @property
    def environments(self) -> list[str]:
        """Those that read this file."""
        readers = (each for each in self.results if each.reads(self.file))
        return list(dict.fromkeys(each.environment for each in readers))

    def views(self, preferred: Preferred = ()) -> list[View]:
        """One for each document of the first config."""
        if not self.configs:
            return []
        config, active = self.configs[0], self._active(self.configs[0], preferred)
        views = (self._view(config, active, index) for index in range(len(active.results)))
        return list(filter(None, views))

    def view_of(self, document: Document, preferred: Preferred = ()) -> View | None:
        """In the first config that has the document as a layer."""
        if document not in self._places:
            return None
        config, index = self._places[document]
        view = self._view(config, self._active(config, preferred), index)
        return view if view and any(x.document is document for x in view.active.layers) else None

    @cached_property
    def _places(self) -> dict[Document, tuple[tuple[Evaluation, ...], int]]:
        places: dict[Document, tuple[tuple[Evaluation, ...], int]] = {}
        for config in self.configs:
            for evaluation in config:
                for index, result in enumerate(evaluation.results):
                    for layer in result.layers:
                        places.setdefault(layer.document, (config, index))
        return places

    def _active(self, config: tuple[Evaluation, ...], preferred: Preferred) -> Evaluation:
        """Of the environments that read the file, the first is active until another is picked."""
        readers = [each for each in config if any(o.reads(self.file) for o in each.results)]
        by_name = {each.environment: each for each in readers or config}
        return by_name[next(name for name in (*preferred, *by_name) if name in by_name)]

    def _view(self, config: tuple[Evaluation, ...], active: Evaluation, index: int) -> View | None:
        others = (each.results[index] for each in config if index < len(each.results))
        return View(active.results[index], tuple(others)) if index < len(active.results) else None
