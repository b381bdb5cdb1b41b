"""The result of analysing one file: the configs that it is part of, in every environment."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

from configlens.core.findings import Finding
from configlens.engine.assistance import Assistance
from configlens.engine.consumers import Consumption
from configlens.engine.environments import Evaluation
from configlens.engine.merged_files import MergedFiles, PassedEnvFiles
from configlens.engine.pipeline import DocumentResult
from configlens.syntax.cursor import Cursor, cursor_at
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document

# The environments that the user has picked, latest first.
PreferredEnvironments = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class View:
    """One document of a config in the active environment, and in all of them."""

    active: DocumentResult
    everywhere: tuple[DocumentResult, ...]
    # If the framework merges files itself, these are its results in the same environments.
    merged: MergedFiles | None = None
    merged_everywhere: tuple[MergedFiles, ...] = ()

    @property
    def assistance(self) -> Assistance | None:
        return self.merged.assistance if self.merged else None

    @property
    def whole(self) -> "View":
        """Return the view of the merged config that this document is a part of."""
        if self.merged is None:
            return self
        everywhere = tuple(merged.whole for merged in self.merged_everywhere)
        return replace(self, active=self.merged.whole, everywhere=everywhere)


def results_by_document(config: tuple[Evaluation, ...]) -> list[tuple[DocumentResult, ...]]:
    """Group a config's results so that each group has one document in all its environments."""
    groups: dict[object, list[DocumentResult]] = {}
    for evaluation in config:
        for index, result in enumerate(evaluation.results):
            key = result.layers[0].document if evaluation.merged else index
            groups.setdefault(key, []).append(result)
    return list(map(tuple, groups.values()))


@dataclass(frozen=True, eq=False)
class Analysis:
    """A parsed file, with the values and findings of every config that reads it.

    Its spans are valid until the workspace is refreshed and analyses again, because the parser then
    moves the fragments that it reuses.
    """

    parsed: ParsedFile
    # For each config that reads the file, an evaluation for each environment.
    configs: tuple[tuple[Evaluation, ...], ...]
    # These may be located in other files: the configs' layers, env files and schemas.
    findings: tuple[Finding, ...]
    is_project_file: bool = False
    # The variables that these configs, or those near them, use as secrets.
    secret_variables: frozenset[str] = frozenset()

    def is_same_as(self, other: "Analysis") -> bool:
        """Return whether both hold the very same results, so that one can stand for the other."""
        return all(getattr(self, part.name) == getattr(other, part.name) for part in fields(self))

    @property
    def is_env_file(self) -> bool:
        return self.parsed.format.is_env_file

    @property
    def has_own_schema(self) -> bool:
        """Say whether the file is a layer of a config that has a schema."""
        own = (result for result in self.results if result.layers[0].file == self.file)
        return any(result.schema for result in own)

    @property
    def file(self) -> str:
        return self.parsed.text.file

    @property
    def results(self) -> list[DocumentResult]:
        """Return the result of every document, in every config and environment."""
        return [
            result
            for config in self.configs
            for evaluation in config
            for result in evaluation.results
        ]

    @property
    def passed_env_files(self) -> list[PassedEnvFiles]:
        """Return the env files that any of the configs passes on to a program."""
        merges = (evaluation.merged for config in self.configs for evaluation in config)
        return [files for merged in merges if merged for files in merged.passed_env_files]

    @property
    def consumptions(self) -> list[Consumption]:
        """Return what each class gets, from these files or from a program that they start."""
        merges = (evaluation.merged for config in self.configs for evaluation in config)
        return [found for merged in merges if merged for found in merged.consumptions]

    @cached_property
    def length(self) -> int:
        """Return the total length of all the layers and env files, in characters."""
        files = {
            parsed
            for config in self.configs
            for evaluation in config
            for parsed in evaluation.files
        }
        return sum(len(parsed.text.content) for parsed in files)

    @property
    def environments(self) -> list[str]:
        """Return the names of the environments that read this file."""
        evaluations = (evaluation for config in self.configs for evaluation in config)
        return list(dict.fromkeys(run.environment for run in evaluations if run.reads(self.file)))

    def views(self, preferred: PreferredEnvironments = ()) -> list[View]:
        """Return a view for each document of the first config, or one if they are merged."""
        if not self.configs:
            return []
        config, active = self.configs[0], self._active(self.configs[0], preferred)
        if active.merged:
            return [_merged_view(config, active.merged, active.merged.whole, ()).whole]
        views = (self._view(config, active, index) for index in range(len(active.results)))
        return list(filter(None, views))

    def view_of(self, document: Document, preferred: PreferredEnvironments = ()) -> View | None:
        """Return the document's view in the first config that has it as a layer."""
        if document not in self._config_and_index_by_document:
            return None
        config, index = self._config_and_index_by_document[document]
        active = self._active(config, preferred)
        if active.merged:
            return _view_of_part(config, active.merged, document)
        view = self._view(config, active, index)
        return (
            view
            if view and any(layer.document is document for layer in view.active.layers)
            else None
        )

    def locate(
        self, offset: int, preferred: PreferredEnvironments = ()
    ) -> tuple[Cursor | None, View | None]:
        """Return what is at an offset, with its path in the whole config, and its view."""
        cursor = cursor_at(self.parsed, offset)
        view = self.view_of(cursor.document, preferred) if cursor else None
        if cursor and view and (mount := view.active.mount_of(cursor.document)):
            cursor = replace(cursor, path=(*mount, *cursor.path))
        return cursor, view

    @cached_property
    def _config_and_index_by_document(self) -> dict[Document, tuple[tuple[Evaluation, ...], int]]:
        places: dict[Document, tuple[tuple[Evaluation, ...], int]] = {}
        for config in self.configs:
            for evaluation in config:
                for index, result in enumerate(evaluation.results):
                    for layer in result.layers:
                        places.setdefault(layer.document, (config, index))
        return places

    def _active(
        self, config: tuple[Evaluation, ...], preferred: PreferredEnvironments
    ) -> Evaluation:
        """Choose the latest picked environment that reads the file, or else the first that does."""
        readers = [evaluation for evaluation in config if evaluation.reads(self.file)]
        by_name = {evaluation.environment: evaluation for evaluation in readers or config}
        return by_name[next(name for name in (*preferred, *by_name) if name in by_name)]

    def _view(self, config: tuple[Evaluation, ...], active: Evaluation, index: int) -> View | None:
        others = (
            evaluation.results[index] for evaluation in config if index < len(evaluation.results)
        )
        return View(active.results[index], tuple(others)) if index < len(active.results) else None


def _view_of_part(
    config: tuple[Evaluation, ...], merged: MergedFiles, document: Document
) -> View | None:
    results = (result for evaluation in config for result in evaluation.results)
    everywhere = tuple(
        result for result in results if any(layer.document is document for layer in result.layers)
    )
    active = next((result for result in everywhere if result in merged.parts), None)
    return _merged_view(config, merged, active, everywhere) if active else None


def _merged_view(
    config: tuple[Evaluation, ...],
    merged: MergedFiles,
    active: DocumentResult,
    everywhere: tuple[DocumentResult, ...],
) -> View:
    merges = tuple(evaluation.merged for evaluation in config if evaluation.merged)
    return View(active, everywhere, merged, merges)
