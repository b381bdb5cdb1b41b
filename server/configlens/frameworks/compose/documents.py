"""Resolves and checks each document of a Compose project by itself, reusing earlier results."""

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
from configlens.frameworks.compose.variables import variables_mentioned
from configlens.frameworks.compose.yaml_findings import yaml_findings
from configlens.resolution.context import Context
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
    yaml_findings: tuple[Finding, ...]
    # Every variable that the document may read, whether in a default or by its bare name.
    variable_names: frozenset[str]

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
        # The variables are given, so the context need not read any.
        stack = DocumentStack((first,), replace(settings, env_files=()), framework)
        context = context_for(request.cache, stack, options.structural, options.secret_variables)
        self.context = replace(context, variables=variables.with_secrets(context.secret_names))
        self.settings = settings
        self._framework, self._environment = framework, request.plan.environment
        self._by_input: dict[tuple[Document, Variables], ComposeDocument] = {}
        self._by_place: dict[tuple[str, int], ComposeDocument] = {}
        self._earlier = [
            other
            for other in (merged.reusable for merged in request.earlier)
            if isinstance(other, Documents)
            and other.settings == settings
            and other.context.schema is context.schema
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
                earlier = [
                    other._by_place[place] for other in self._earlier if place in other._by_place
                ]
                layer = Layer(parsed, document)
                evaluated = self._reuse(layer, marked, place) or self._evaluate(
                    layer, marked, earlier
                )
                self._by_input[key] = self._by_place[place] = evaluated
            found.append(self._by_input[key])
        return found

    def forget_earlier(self) -> None:
        """Drop the earlier evaluations, or each one would keep all those before it in memory."""
        self._earlier = []

    def _reuse(
        self, layer: Layer, variables: Variables, place: tuple[str, int]
    ) -> ComposeDocument | None:
        """Return an earlier result of the document, if the variables that it reads are the same."""
        for earlier in self._earlier:
            found = earlier._by_input.get((layer.document, variables)) or earlier._by_place.get(
                place
            )
            if found is None or found.result.layers[0].document is not layer.document:
                continue
            result = found.result
            pairs = (
                (result.variables, variables),
                (earlier.context.variables, self.context.variables),
            )
            if result.resolution.previous_result and all(
                _agree(old, new, found) for old, new in set(pairs)
            ):
                if result.variables is variables:
                    return found
                resolution = result.resolution.with_context(self._context_with(variables))
                return ComposeDocument(
                    result.with_fields(resolution=resolution),
                    found.tagged_paths,
                    found.type_findings,
                    found.repeat_findings,
                    found.yaml_findings,
                    found.variable_names,
                )
        return None

    def _context_with(self, variables: Variables) -> Context:
        return (
            self.context
            if variables is self.context.variables
            else replace(self.context, variables=variables)
        )

    def _evaluate(
        self, layer: Layer, variables: Variables, earlier: list[ComposeDocument]
    ) -> ComposeDocument:
        is_top, context = variables is self.context.variables, self._context_with(variables)
        settings = self.settings if is_top else replace(self.settings, env_files=variables.files)
        stack = DocumentStack((layer,), settings, self._framework)
        result = run_pipeline(
            self._environment,
            stack,
            context,
            (other.result for other in earlier),
            work_budget.current(),
        )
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
        names = variables_mentioned(layer.parsed.text.content)
        types, repeats = tuple(type_findings(value, resolution)), tuple(repeat_findings(value))
        return ComposeDocument(
            result,
            tagged_paths(layer),
            types,
            repeats,
            tuple(yaml_findings(layer)),
            names | pass_through.names,
        )


def _agree(old: Variables, new: Variables, document: ComposeDocument) -> bool:
    """Say whether the document would get the same values and findings from both."""
    return old is new or (
        # A finding about an unset variable suggests the others that are set.
        not document.result.resolution.findings
        and (old.files, old.partial, old.has_hidden) == (new.files, new.partial, new.has_hidden)
        and [*map(old.get, document.variable_names)] == [*map(new.get, document.variable_names)]
    )
