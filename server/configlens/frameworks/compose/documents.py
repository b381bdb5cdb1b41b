"""Resolves and checks each document of a Compose project by itself, reusing earlier results."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from configlens.core import work_budget
from configlens.core.findings import Finding
from configlens.core.paths import Path
from configlens.engine.framework import Framework
from configlens.engine.layers import Layer
from configlens.engine.merged_files import MergeRequest
from configlens.engine.pipeline import DocumentResult, DocumentStack, context_for, run_pipeline
from configlens.frameworks.compose.merge_tags import tagged_paths
from configlens.frameworks.compose.official_schema import is_official
from configlens.frameworks.compose.pass_through import PassThrough
from configlens.frameworks.compose.repeats import repeat_findings
from configlens.frameworks.compose.type_checks import TypeFinding, type_findings
from configlens.resolution.resolution import Resolution
from configlens.resolution.variables import Variables
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document


@dataclass(frozen=True, slots=True, eq=False)
class ComposeDocument:
    """One document with its own values, and the findings that do not depend on other files."""

    result: DocumentResult
    # The paths that have `!reset` or `!override`.
    tagged_paths: tuple[Path, ...]
    type_findings: tuple[TypeFinding, ...]
    repeat_findings: tuple[Finding, ...]

    @property
    def file(self) -> str:
        return self.result.layers[0].file


class Documents:
    """The documents that one evaluation of a project has read."""

    def __init__(
        self, request: MergeRequest, framework: Framework, first: Layer, variables: Variables
    ) -> None:
        """`variables` are those of the top project, before secrets are marked."""
        settings = request.settings
        if is_official(settings.schema):
            settings = replace(settings, schema=None, profile=settings.profile or "none")
        options = request.options
        stack = DocumentStack((first,), settings, framework)
        context = context_for(request.cache, stack, options.structural, options.secret_variables)
        self.context = replace(context, variables=variables.with_secrets(context.secret_names))
        self.settings = settings
        self._framework, self._environment = framework, request.plan.environment
        self._by_input: dict[tuple[Document, Variables], ComposeDocument] = {}
        self._by_place: dict[tuple[str, int], ComposeDocument] = {}
        self._earlier = [
            merged.reusable for merged in request.earlier if isinstance(merged.reusable, Documents)
        ]

    def of_file(self, parsed: ParsedFile, variables: Variables) -> list[ComposeDocument]:
        """Return the file's documents. Empty ones are left out, unless there is no other."""
        work_budget.note_input(parsed.text.file, len(parsed.text.content))
        marked = variables.with_secrets(self.context.secret_names)
        written = [document for document in parsed.documents if not document.is_empty]
        found = []
        for index, document in enumerate(written or parsed.documents[:1]):
            key, place = (document, marked), (parsed.text.file, index)
            if key not in self._by_input:
                self._by_input[key] = self._reuse(key) or self._evaluate(
                    Layer(parsed, document), marked, place
                )
                self._by_place[place] = self._by_input[key]
            found.append(self._by_input[key])
        return found

    def forget_earlier(self) -> None:
        """Drop the earlier evaluations, or each one would keep all those before it in memory."""
        self._earlier = []

    def _reuse(self, key: tuple[Document, Variables]) -> ComposeDocument | None:
        for earlier in self._earlier:
            found = earlier._by_input.get(key)
            if (
                found
                and found.result.resolution.previous_result
                and earlier.context.variables is self.context.variables
                and earlier.context.schema is self.context.schema
                and earlier.settings == self.settings
            ):
                return found
        return None

    def _evaluate(
        self, layer: Layer, variables: Variables, place: tuple[str, int]
    ) -> ComposeDocument:
        is_top = variables is self.context.variables
        context = self.context if is_top else replace(self.context, variables=variables)
        settings = self.settings if is_top else replace(self.settings, env_files=variables.files)
        earlier: Iterable[DocumentResult] = (
            other._by_place[place].result for other in self._earlier if place in other._by_place
        )
        stack = DocumentStack((layer,), settings, self._framework)
        result = run_pipeline(self._environment, stack, context, earlier, work_budget.current())
        resolution, value = result.resolution, result.value
        pass_through = PassThrough(
            resolution, resolution if is_top else Resolution(resolution.root, self.context)
        )
        filled = pass_through.fill_in(value)
        if pass_through.references:
            checked = replace(result.checked, value=filled, validated=filled)
            result = replace(
                result, checked=checked, variable_references=tuple(pass_through.references)
            )
        return ComposeDocument(
            result,
            tagged_paths(layer),
            tuple(type_findings(value, resolution)),
            tuple(repeat_findings(value)),
        )
