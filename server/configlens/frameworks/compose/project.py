"""Loads and checks one Compose project in one environment, and gathers the results."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import quote
from configlens.engine.framework import Framework
from configlens.engine.inputs import parsed_file
from configlens.engine.layers import Layer
from configlens.engine.merged_files import MergedFiles, MergeRequest
from configlens.engine.pipeline import DocumentResult
from configlens.engine.references import LazyReferences, NamedReference
from configlens.frameworks.compose import consistency
from configlens.frameworks.compose.conflicts import conflict_findings
from configlens.frameworks.compose.containers import Containers
from configlens.frameworks.compose.documents import ComposeDocument, Documents
from configlens.frameworks.compose.extending import Extender
from configlens.frameworks.compose.folders import environment_name, has_default_name
from configlens.frameworks.compose.loading import Loader
from configlens.frameworks.compose.named_files import NamedFiles
from configlens.frameworks.compose.other_files import OtherFiles, has_unseen_base, may_be_a_fragment
from configlens.frameworks.compose.plans import listed_files
from configlens.frameworks.compose.programs import programs_of
from configlens.frameworks.compose.project_name import project_name_findings, with_project_name
from configlens.frameworks.compose.reading import Reader, Scope
from configlens.frameworks.compose.references import Declarations
from configlens.frameworks.compose.schema_findings import SchemaFindings
from configlens.frameworks.compose.values import entries_of, key_of, text_of
from configlens.frameworks.compose.variable_findings import (
    meant_for_the_container,
    template_notes,
    variable_findings,
)
from configlens.frameworks.compose.variables import read_variables
from configlens.resolution.context import Completeness
from configlens.validation.checking import STRUCTURAL_CODES, Checked
from configlens.validation.profiles import Mode


class Project:
    """A Compose project that has been loaded."""

    def __init__(self, request: MergeRequest, framework: Framework) -> None:
        cache, plan, settings = request.cache, request.plan, request.settings
        files = [parsed for file in plan.layers if (parsed := parsed_file(cache, file))]
        variables = read_variables(
            cache, settings.env_files or (), settings.process_env is not False
        )
        variables = with_project_name(cache, variables, files)
        self._folder = folder = os.path.dirname(files[0].text.file)

        # The results keep this object, which must not keep the earlier results in turn.
        self._request = replace(request, earlier=())
        self._first = Layer(files[0], files[0].documents[0])
        self._documents = Documents(request, framework, self._first, variables)
        self._named_files = NamedFiles(
            cache, request.options.falls_back_on_templates, may_be_a_fragment(plan, request.options)
        )
        self._reader = Reader(self._documents, self._named_files)
        self._extender = Extender(self._reader)
        self._loader = loader = Loader(self._reader, self._extender)
        self._value = loader.load(files, Scope(folder, variables))
        self._top = self._documents.of_file(files[0], variables)[0]
        self._documents.forget_earlier()
        self._services = entries_of(self._value.child("services"))
        self._containers = Containers(
            self._services, self._extender.definitions, self._documents.context.variables
        )
        self._containers.read_env_files(self._named_files, folder)
        lacks_a_file = not plan.has_all_layers or settings.completeness is Completeness.WITHHELD
        self._is_open = self._reader.is_open or lacks_a_file or has_unseen_base(plan)
        self._other_files = OtherFiles(self._request, {document.file for document in loader.merged})
        self._declarations = Declarations(self._value, self._other_files, is_open=self._is_open)

    def results(self) -> MergedFiles:
        loader = self._loader
        documents = list({**loader.merged, **self._extender.documents})
        schema_findings = SchemaFindings(self._value, self._other_files, is_open=self._is_open)
        checked = {
            document: self._in_mode(
                schema_findings.of_document(document, is_merged=document in loader.merged)
            )
            for document in documents
        }
        parts = {document: self._part(document, checked[document]) for document in documents}
        findings = (
            *self._resolution_findings(documents),
            *(finding for found in checked.values() for finding in found),
            *template_notes(document.result for document in (self._top, *documents)),
            *self._reader.findings,
            *self._named_files.findings,
            *self._listed_file_findings(),
            *self._in_mode(self._project_findings()),
        )
        rejections = (
            found
            for document in loader.merged
            for found in self._in_whole(document, checked[document])
        )
        whole = replace(
            parts[self._top],
            layers=tuple(document.result.layers[0] for document in loader.merged),
            resolved=self._value,
            checked=Checked(self._value, self._value, tuple(rejections)),
            findings=_once_per_place(findings),
            references=(),
            variable_references=(),
        )
        containers, files = self._containers, tuple(self._reader.files)
        programs = programs_of(
            self._request.cache,
            self._value,
            containers,
            files,
            self._folder,
            is_open=self._is_open,
            extended={reference.name for reference in self._extender.references},
        )
        return MergedFiles(
            tuple(parts.values()),
            whole,
            files,
            containers.passed_env_files,
            containers.variables_at,
            self._secret_variables(),
            self._documents,
            programs=tuple(programs),
        )

    def _secret_variables(self) -> frozenset[str]:
        """Return the variables that are Compose secrets, or are part of one in an env file."""
        secrets = entries_of(self._value.child("secrets")).values()
        names = {name for secret in secrets if (name := text_of(secret.child("environment")))}
        for variables in {passed.variables for passed in self._containers.passed_env_files}:
            names.update(*(variables.expansions.get(name, ()) for name in variables.secret))
        return frozenset(names)

    def _part(self, document: ComposeDocument, findings: list[Finding]) -> DocumentResult:
        result = document.result
        return result.with_fields(
            environment=self._request.plan.environment,
            checked=Checked(result.value, result.checked.validated, tuple(findings)),
            references=LazyReferences(partial(self._references, document)),
        )

    def _references(self, document: ComposeDocument) -> Iterator[NamedReference]:
        yield from self._declarations.references_in(
            document.result.value, is_merged=document in self._loader.merged
        )
        yield from self._declarations.references_in_resets(
            document.result.layers[0].document.root, document.tagged_paths
        )
        yield from self._references_to_files.get(document.file, ())

    @cached_property
    def _references_to_files(self) -> dict[str, list[NamedReference]]:
        """Return the references of `include`, `extends` and `env_file`, by their own file."""
        references: defaultdict[str, list[NamedReference]] = defaultdict(list)
        for reference in (*self._extender.references, *self._named_files.references()):
            references[reference.span.file].append(reference)
        return references

    def _in_whole(self, document: ComposeDocument, findings: list[Finding]) -> Iterator[Finding]:
        """Yield the findings whose path leads to the same value in the merged project."""
        for finding in findings:
            own, final = (
                root.at(finding.path or ()) for root in (document.result.value, self._value)
            )
            if own and final and own.node is final.node:
                yield finding

    def _resolution_findings(self, documents: list[ComposeDocument]) -> Iterator[Finding]:
        has_unset = any(document.result.resolution.findings for document in documents)
        reworded = meant_for_the_container(self._containers) if has_unset else {}
        may_be_set_elsewhere = has_unset and self._may_get_other_variables()
        for result in (document.result for document in documents if document.result.findings):
            from_schema = set(map(id, result.checked.findings))
            findings = [finding for finding in result.findings if id(finding) not in from_schema]
            yield from variable_findings(
                result, findings, reworded, may_be_set_elsewhere=may_be_set_elsewhere
            )

    def _may_get_other_variables(self) -> bool:
        """Say whether the files are for a particular environment, or are not a whole project."""
        plan = self._request.plan
        if not plan.is_guessed or (len(plan.layers) == 1 and has_default_name(plan.layers[0])):
            return False
        return environment_name(plan.layers[-1]) is not None or any(self._without_image())

    def _project_findings(self) -> Iterator[Finding]:
        yield from project_name_findings(
            self._documents.context.variables, self._first.document.root.label
        )
        yield from self._declarations.findings()
        yield from conflict_findings(self._services)
        for name, service in self._services.items():
            yield from consistency.service_findings(service, ("services", name))
        for finding in (*consistency.declaration_findings(self._value), *self._without_image()):
            section, name, *_ = map(str, finding.path or ())
            if finding.code is not Code.MISSING_KEY:
                yield finding
            elif not (self._is_open or self._other_files.declare(section, name)):
                # A base file that only its environments complete is never used alone.
                is_base = section == "services" and self._other_files.complete(name)
                yield finding.as_warning() if is_base else finding

    def _without_image(self) -> Iterator[Finding]:
        services = self._value.child("services")
        if services is None:
            return
        for name, service in self._services.items():
            key = key_of(services, name)
            if finding := consistency.missing_image_finding(service, ("services", name), key):
                yield finding

    def _listed_file_findings(self) -> Iterator[Finding]:
        variables, cache = self._documents.context.variables, self._request.cache
        listed = variables.from_files.get("COMPOSE_FILE")
        for file in () if self._request.plan.has_all_layers else listed_files(cache, variables):
            if listed and listed.span and not cache.withholds(file) and not cache.is_file(file):
                message = (
                    f"COMPOSE_FILE names {quote(os.path.basename(file))}, which does not exist"
                )
                yield Finding(
                    Code.PROJECT, message, listed.span, help="correct the path, or remove it"
                )

    def _in_mode(self, findings: Iterable[Finding]) -> list[Finding]:
        """Apply the `mode` setting and `--phase structural`, as the pipeline does for a schema."""
        mode = self._top.result.checker.mode
        if self._request.options.structural:
            findings = (finding for finding in findings if finding.code in STRUCTURAL_CODES)
        if mode is Mode.WARN_ONLY:
            findings = map(Finding.as_warning, findings)
        return [] if mode is Mode.DISABLED else list(findings)


def _once_per_place(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Report a mistake in an anchor or a base once, and not for each service that uses it."""
    kept: dict[object, Finding] = {}
    for finding in findings:
        key = finding.span.place, finding.code, finding.help or finding.message
        earlier = kept.setdefault(key, finding)
        if finding.severity is Severity.ERROR and earlier.severity is not Severity.ERROR:
            kept[key] = finding
    return tuple(kept.values())
