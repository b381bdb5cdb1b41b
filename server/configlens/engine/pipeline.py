"""The whole pipeline for one document in one environment: merge, resolve, coerce, validate."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from configlens.core import work_budget
from configlens.core.findings import Code, Finding, LimitError, Related
from configlens.core.messages import escape_controls, quote
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.core.work_budget import Inputs, WorkBudget
from configlens.dialects.registry import dialect_named
from configlens.engine.cache import Cache
from configlens.engine.framework import Framework, ResolvedDocument
from configlens.engine.layers import Layer, roots_of
from configlens.engine.references import NamedReference, VariableReference, broken_references
from configlens.engine.settings import NO_FRAMEWORK, SchemaPointer, Settings
from configlens.resolution.context import Completeness, Context
from configlens.resolution.external_resolvers import deferred
from configlens.resolution.merging import removal_of
from configlens.resolution.resolution import Resolution
from configlens.resolution.reuse import PreviousResult
from configlens.resolution.secret_names import SecretNames
from configlens.resolution.values import Unknown, Value
from configlens.resolution.variables import NO_VARIABLES, Variables, collect_variables
from configlens.schema.loading import Schema
from configlens.schema.patterns import SlowPatternError
from configlens.schema.rules import Rule, Rules
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document, Node, make_mapping
from configlens.validation.checking import STRUCTURAL_CODES, Checked, Checker, checker_for
from configlens.validation.profiles import PROFILES, Mode

_REJECTIONS = (Code.COERCION_FAILED, Code.CONSTRAINT, Code.WRONG_STRUCTURE)
# The work budget's charge for each value of a later document in a single file. It is low because
# such a value may be an alias, which is shared instead of being built again.
_COST_TO_SHARE = 10


@dataclass(frozen=True, slots=True)
class DocumentStack:
    """The input of the pipeline: one document from each layer, with settings and framework."""

    layers: tuple[Layer, ...]
    settings: Settings
    framework: Framework


@dataclass(frozen=True, eq=False)
class DocumentResult:
    """The values and findings of one document in one environment."""

    environment: str
    layers: tuple[Layer, ...]
    settings: Settings
    framework: Framework
    checker: Checker
    resolution: Resolution
    # The values before coercion and defaults. The schema has only marked which are secret.
    resolved: Value
    checked: Checked
    findings: tuple[Finding, ...]
    references: Iterable[NamedReference]
    variable_references: tuple[VariableReference, ...] = ()
    # In results that share this, one path means one key, as in the compositions of a Hydra tree.
    namespace: str | None = None

    @property
    def value(self) -> Value:
        """Return the final value, as the application gets it."""
        return self.checked.value

    @property
    def variables(self) -> Variables:
        return self.resolution.context.variables

    @property
    def schema(self) -> Schema | None:
        return self.resolution.context.schema

    @property
    def is_complete(self) -> bool:
        """Say whether the layers are the whole config, so no tool merges in other files."""
        return self.resolution.context.is_complete

    def with_fields(self, **changes: object) -> "DocumentResult":
        """Like `dataclasses.replace`, but quick enough to call for each file at every edit."""
        result = object.__new__(DocumentResult)
        vars(result).update(vars(self), **changes)
        return result

    def mount_of(self, document: Document) -> Path:
        """Return the keys under which a document's values are placed."""
        return next((layer.mount for layer in self.layers if layer.document is document), ())

    def reads(self, file: str) -> bool:
        """Say whether the file is one of this result's layers or env files."""
        return file in (*(layer.file for layer in self.layers), *(self.settings.env_files or ()))

    def rejection_at(self, path: Path) -> Finding | None:
        """Return the finding in which the schema rejects the value at exactly this path."""
        findings = self.checked.findings
        return next(
            (
                finding
                for finding in findings
                if finding.path == path and finding.code in _REJECTIONS
            ),
            None,
        )

    def is_removed(self, path: Path) -> bool:
        """Say whether a null in a later layer removes the key at this path."""
        return removal_of(path, roots_of(self.layers), self.resolution.context.dialect) is not None

    def rules_at(self, path: Path) -> Rules:
        """Return the schema rules for this path, with unions narrowed by the value there."""
        return self._rules(self.checker.rules_at, path)

    def given_rules(self, path: Path) -> Rules:
        """Return the schema rules that the enclosing values give this path, whatever its value."""
        return self._rules(self.checker.given_rules, path)

    def _rules(self, find: Callable[[Value, Rule, Path], Rules], path: Path) -> Rules:
        if self.schema is None or self.schema.root is None:
            return ()
        try:
            return find(self.checked.validated, self.schema.root, path)
        except (SlowPatternError, LimitError, RecursionError):
            return ()


def run_pipeline(
    environment: str,
    stack: DocumentStack,
    context: Context,
    earlier: Iterable[DocumentResult] = (),
    budget: WorkBudget | None = None,
    root: Node | None = None,
) -> DocumentResult:
    """Run every stage on one document, reusing the values of `earlier` results that still hold.

    A framework that has merged the layers itself passes the result as `root`.
    """
    layers, settings, framework = stack.layers, stack.settings, stack.framework
    budget = budget or WorkBudget(inputs_from(layer.parsed for layer in layers))
    previous = [*filter(None, (result.resolution.previous_result for result in earlier))]
    checker, first_root = checker_of(settings, context.schema), layers[0].document.root
    resolution = Resolution(make_mapping(first_root, []), context)
    checked = _failed_result(first_root)
    resolved = checked.value
    references: tuple[NamedReference, ...] = ()
    try:
        with budget:
            work_budget.note_input(context.variables, context.variables.length)
            tree = root or framework.compose(layers, context)
            for resolution in _attempts(tree, context, previous):
                try:
                    whole = resolution.resolve_all()
                except LimitError:
                    if not resolution.may_differ_from_fresh:
                        raise
            if budget.documents:
                # A layer that many documents share is merged and validated again with each.
                rate = work_budget.COST_TO_VISIT if len(layers) > 1 else _COST_TO_SHARE
                work_budget.spend(whole.size * rate, resolution.root)
            resolved = framework.application_value(whole, context)
            checked = Checked(resolved, resolved, ())
            rule = context.schema.root if context.schema else None
            checked = checker.check(resolved, rule, None if context.structural else resolution)
            document = ResolvedDocument(layers, context, resolution.root, checked.value)
            references = tuple(framework.references(document))
            findings = [*resolution.findings, *_validation_findings(checked, layers, context)]
            if settings.framework == NO_FRAMEWORK:
                findings = [found for found in findings if found.code is not Code.POSSIBLE_TYPO]
            findings = framework.check(document, [*findings, *broken_references(references)])
    except (LimitError, SlowPatternError, RecursionError) as error:
        budget.note_exceeded()
        # Discard partial results, or successive edits would add up to more than the budget allows.
        resolution.previous_result = None
        if resolved.data is Unknown.FAILED:
            resolution.abandon()
        findings = [limit_finding(error, first_root.label), *resolution.findings]
    budget.documents += 1
    if context.schema and settings.schema:
        findings += schema_findings(context.schema, settings.schema, first_root.label)
    return DocumentResult(
        environment,
        layers,
        settings,
        framework,
        checker,
        resolution,
        resolved,
        checked,
        tuple(findings),
        references,
    )


def _attempts(root: Node, context: Context, previous: list[PreviousResult]) -> Iterator[Resolution]:
    """Yield resolutions for the caller to run, until one enters its cycles as a fresh one does.

    A failed value is never reused, so only a new cycle needs a second attempt.
    """
    for _ in range(2):
        yield (resolution := Resolution(root, context, previous))
        if not resolution.may_differ_from_fresh:
            return
        previous = [resolution.previous_result] if resolution.previous_result else []
    yield Resolution(root, context)


def inputs_from(files: Iterable[ParsedFile]) -> Inputs:
    """Measure the files' total length, from which the size of a work budget is derived."""
    return Inputs(sum(len(parsed.text.content) for parsed in set(files)))


def checker_of(settings: Settings, schema: Schema | None = None) -> Checker:
    """Return the checker for the settings' coercion profile, mode and dialect."""
    dialect = dialect_named(settings.dialect)
    of_schema = schema.coercion_profile if schema else None
    profile = PROFILES[settings.profile or of_schema or dialect.coercion_profile]
    return checker_for(profile, Mode(settings.mode or Mode.ENABLED), dialect.help_phrases)


def context_for(
    cache: Cache,
    stack: DocumentStack,
    structural: bool,
    secret_variables: frozenset[str] = frozenset(),
) -> Context:
    """Gather everything outside a document that resolving it needs."""
    settings, framework = stack.settings, stack.framework
    process_env = settings.process_env is not False
    env_layers = [layer.parsed for layer in stack.layers if layer.parsed.format.is_env_file]
    names = SecretNames(settings.secrets or (), settings.not_secrets or (), secret_variables)
    own_variables = collect_variables(env_layers, cache.environ if process_env else {})
    return Context(
        framework.dialect(settings),
        framework.variables(cache, settings.env_files or (), process_env).with_secrets(names),
        cache,
        framework.schema(cache, settings),
        settings.file_roots or (),
        {name: deferred() for name in settings.resolvers or ()},
        {stub.name: stub for stub in settings.stubs or ()},
        own_variables.with_secrets(names) if env_layers else NO_VARIABLES,
        structural,
        settings.completeness or Completeness.COMPLETE,
    )


def _validation_findings(
    checked: Checked, layers: tuple[Layer, ...], context: Context
) -> Iterator[Finding]:
    for finding in checked.findings:
        if not context.structural or finding.code in STRUCTURAL_CODES:
            yield _explain_removed_key(finding, layers, context)


def _explain_removed_key(finding: Finding, layers: tuple[Layer, ...], context: Context) -> Finding:
    """Point a `missing-key` finding at the null that removed the key, if one did.

    Otherwise the finding could call a key missing that is written right where it is shown.
    """
    if finding.code is not Code.MISSING_KEY or not finding.path:
        return finding
    entry = removal_of(finding.path, roots_of(layers), context.dialect)
    if entry is None:
        return finding
    key, file = quote(str(entry.key.value)), escape_controls(os.path.basename(entry.key.file))
    related = Related(entry.key, f"this null removes {key}")
    help = f"a null in {file} removes {key}: give it a value there"
    return replace(finding, help=help, fix=None, related=(related, *finding.related))


def schema_findings(schema: Schema, pointer: SchemaPointer, start: Span) -> list[Finding]:
    """Report a schema that is invalid or cannot be read.

    A mistake is reported in the schema's own file. The place that names the schema, or else
    `start`, becomes a secondary location, so that an editor also marks the affected config.
    """
    if schema.problem is None:
        return []
    named = pointer.span or start
    finding = schema.problem.finding(named)
    return [finding if finding.span is named else replace(finding, secondary_spans=(named,))]


def limit_finding(error: LimitError | SlowPatternError | RecursionError, start: Span) -> Finding:
    """Turn the error that stopped a stage into a finding, at `start` if it has no location."""
    if isinstance(error, LimitError):
        return error.finding
    if isinstance(error, SlowPatternError):
        return error.finding(start)
    return Finding(Code.LIMIT, "The config and its schema nest too deeply to check", start)


def _failed_result(node: Node) -> Checked:
    value = Value(Unknown.FAILED, node)
    return Checked(value, value, ())
