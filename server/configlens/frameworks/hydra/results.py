"""Evaluates one composition, and gathers its findings."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import cast

from configlens.core.findings import Code, Finding, Severity
from configlens.core.spans import Span, span_in
from configlens.engine.framework import Framework
from configlens.engine.inputs import parsed_file
from configlens.engine.layers import Layer
from configlens.engine.merged_files import MergedFiles, MergeRequest
from configlens.engine.pipeline import DocumentResult, DocumentStack, context_for, run_pipeline
from configlens.engine.schema_pointers import sibling_schema
from configlens.engine.settings import SchemaPointer, Settings
from configlens.frameworks.hydra.assistance import HydraAssistance
from configlens.frameworks.hydra.config_tree import variables_set_by_code
from configlens.frameworks.hydra.defaults_findings import defaults_findings
from configlens.frameworks.hydra.layers import ComposedTree, merge_composition
from configlens.frameworks.hydra.reference_findings import judge_reference, judge_unset_variables
from configlens.frameworks.hydra.selection import composition_of, subject_of
from configlens.frameworks.hydra.structured_schema import structured_schema
from configlens.frameworks.hydra.supplied_keys import is_supplied
from configlens.frameworks.hydra.target_findings import target_findings
from configlens.resolution.context import Completeness, Context
from configlens.schema.loading import Schema
from configlens.schema.rules import Rule
from configlens.validation.checking import STRUCTURAL_CODES
from configlens.validation.profiles import Mode

# Hydra refuses these while it reads a file.
_UNREADABLE = (Code.SYNTAX, Code.DUPLICATE_KEY, Code.INTERPOLATION_SYNTAX, Code.LIMIT)
_ABOUT_TYPES = (Code.COERCION_FAILED, Code.CONSTRAINT, Code.UNKNOWN_KEY, Code.WRONG_STRUCTURE)


class Results:
    """The composition that a plan stands for, with its values."""

    def __init__(self, request: MergeRequest, framework: Framework) -> None:
        self._request, self._framework, self._cache = request, framework, request.cache
        plan, overrides = request.plan, request.settings.overrides or ()
        files = filter(None, (parsed_file(self._cache, file) for file in plan.layers))
        self._own, *more = (Layer(parsed, parsed.documents[0]) for parsed in files)
        self._more = tuple(more)
        # A modeline may name the framework, and the project file lists the primaries.
        settings = replace(plan.settings, framework=request.settings.framework)
        self._subject = subject_of(self._cache, self._own.file, settings)
        is_exact = not request.options.finds_includers
        self._composition = composition_of(
            self._cache, self._subject, plan, overrides, is_exact=is_exact
        )
        self._is_asked_for = (
            is_exact or bool(overrides) or plan.environment == request.options.environment
        )
        self._tree = self._subject.compositions.tree

    def merged_files(self) -> MergedFiles:
        settings = self._settings()
        stack = DocumentStack((self._own,), settings, self._framework)
        options = self._request.options
        context = context_for(self._cache, stack, options.structural, options.secret_variables)
        start = span_in(self._own.parsed.text, 0, 0)
        composed = merge_composition(self._cache, self._composition, context, start, self._more)
        context = self._completed(context, composed)
        layers = composed.layers or (self._own,)
        earlier = [merged.whole for merged in self._request.earlier]
        result = run_pipeline(
            self._request.plan.environment,
            DocumentStack(layers, settings, self._framework),
            context,
            earlier,
            root=composed.root,
        )
        refusals = [*self._defaults_findings(), *composed.findings]
        findings = (*refusals, *self._value_findings(result))
        whole = result.with_fields(findings=findings, namespace=self._tree.location.folder)
        files = tuple(dict.fromkeys(layer.parsed for layer in layers))
        reading = (found for parsed in files for found in parsed.findings)
        stops = [*refusals, *(f for f in (*reading, *findings) if self._stops_hydra(f, whole))]
        return MergedFiles(
            (_with_hydras_section(whole),),
            whole,
            files,
            (),
            lambda _: None,
            assistance=HydraAssistance(self._cache, self._subject, self._composition, context),
            is_accepted=not any(finding.severity is Severity.ERROR for finding in stops),
            set_by_application=partial(variables_set_by_code, self._cache, self._tree.location),
        )

    def _settings(self) -> Settings:
        """Return the settings, with the primary's schema if the file has none of its own."""
        settings, primary = self._request.settings, self._composition.primary.file
        sibling = sibling_schema(self._cache, primary) if primary and not settings.schema else None
        return replace(settings, schema=SchemaPointer(sibling)) if sibling else settings

    def _completed(self, context: Context, composed: ComposedTree) -> Context:
        compositions, schema = self._subject.compositions, context.schema
        own = next((layer for layer in composed.layers if layer.file == self._own.file), self._own)
        if schema and self._request.settings.schema and not self._request.plan.settings.schema:
            schema = _mounted(schema, own)
        is_placed = bool(compositions.candidates_for(self._subject.config))
        findings = (found for layer in composed.layers for found in layer.parsed.findings)
        is_broken = any(finding.code is Code.SYNTAX for finding in findings)
        is_whole = not (self._composition.problems or composed.root.partial or is_broken)
        completeness = Completeness.COMPLETE if is_whole else Completeness.PARTIAL
        # Nothing but its own `defaults` list shows that a config with no application is a primary.
        location = self._tree.location
        is_named = location.entry_points or location.listed
        if not is_placed or not (is_named or self._composition.primary.outline.defaults):
            completeness = Completeness.PARTIAL
        return replace(
            context,
            schema=schema or structured_schema(self._cache, self._tree, self._composition),
            completeness=completeness,
            may_be_supplied=lambda path: is_supplied(self._cache, compositions, path),
        )

    def _defaults_findings(self) -> Iterator[Finding]:
        return defaults_findings(
            self._cache,
            self._subject.compositions,
            self._composition,
            is_asked_for=self._is_asked_for,
        )

    def _value_findings(self, result: DocumentResult) -> Iterator[Finding]:
        location, unset = self._tree.location, list[Finding]()
        for finding in result.findings:
            if finding.code is Code.BAD_REFERENCE:
                yield judge_reference(finding, result.resolution)
            elif finding.code is Code.ENV_UNSET:
                unset.append(finding)
            elif finding.code is Code.MISSING_KEY:
                # The command line can add the key.
                yield finding.as_warning()
            elif not (finding.code is Code.UNKNOWN_KEY and self._is_added(finding, result)):
                yield finding
        if unset:
            set_by_code = variables_set_by_code(self._cache, location)
            yield from judge_unset_variables(unset, result.variables, set_by_code)
        if self._request.settings.mode == Mode.DISABLED:
            return
        for finding in target_findings(self._cache, location, result.resolved):
            # A choice that configlens has made says nothing about the keys of other files.
            is_about_choice = finding.severity is Severity.WARNING and self._composition.texts
            is_kept = (
                self._is_asked_for or not is_about_choice or finding.span.file == self._own.file
            )
            if is_kept and (
                not self._request.options.structural or finding.code in STRUCTURAL_CODES
            ):
                yield finding

    def _is_added(self, finding: Finding, result: DocumentResult) -> bool:
        """Say whether a key comes from an override with `+`, or from a group that is added so."""
        overrides, path = self._composition.overrides, finding.path
        if any(one.prefix and _covers(one.span, finding.span) for one in overrides):
            return True
        is_guessed = self._composition.is_appended and not self._is_asked_for
        mount = result.mount_of(self._own.document)
        return is_guessed and bool(path) and mount[: len(path or ())] == path

    def _stops_hydra(self, finding: Finding, result: DocumentResult) -> bool:
        """Say whether Hydra fails before the application starts."""
        is_typed = result.schema is not None and result.settings.schema is None
        is_literal = finding.resolved_from is None
        return finding.code in _UNREADABLE or (
            is_typed and is_literal and finding.code in _ABOUT_TYPES
        )


def _covers(outer: Span, inner: Span) -> bool:
    return outer.fragment is inner.fragment and outer.low <= inner.low <= outer.high


def _with_hydras_section(whole: DocumentResult) -> DocumentResult:
    """Put back the `hydra` key, which the application does not get but the editor shows."""
    resolved = whole.resolution.previous_result
    section = resolved.root.child("hydra") if resolved else None
    if section is None or not isinstance(whole.value.data, dict):
        return whole.with_fields()
    value, validated = (
        root.with_children({"hydra": section}) for root in (whole.value, whole.checked.validated)
    )
    return whole.with_fields(checked=replace(whole.checked, value=value, validated=validated))


def _mounted(schema: Schema, layer: Layer) -> Schema:
    """Return a file's own schema, moved to the file's package."""
    root = schema.root
    if root is None or not layer.mount:
        return schema
    if (key := (_mounted, layer.mount)) not in root.memo:
        outer = root
        for step in reversed(layer.mount):
            outer = Rule(root.document, (), root.draft, {}, properties={str(step): outer})
        root.memo[key] = replace(schema, root=outer)
    return cast(Schema, root.memo[key])
