"""The whole pipeline for one document in one environment: merged, resolved, coerced, judged."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from configlens.core import work_budget
from configlens.core.findings import Code, Finding, LimitError, Related
from configlens.core.messages import escape_controls, quote
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.core.work_budget import Inputs, WorkBudget
from configlens.dialects.registry import dialect_named
from configlens.engine.cache import Cache
from configlens.engine.inputs import schema_of, variables_from
from configlens.engine.settings import SchemaPointer, Settings
from configlens.frameworks.hydra.detection import without_instructions
from configlens.resolution.context import Completeness, Context
from configlens.resolution.external_resolvers import deferred
from configlens.resolution.merging import merge, removal_of
from configlens.resolution.resolution import Resolution
from configlens.resolution.values import Unknown, Value
from configlens.resolution.variables import Variables, collect_variables
from configlens.schema.loading import Schema
from configlens.schema.patterns import SlowPatternError
from configlens.schema.rules import Rule, Rules
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document, Node, make_mapping
from configlens.validation.checking import STRUCTURAL_CODES, Checked, Checker, checker_for
from configlens.validation.profiles import PROFILES, Mode

_REJECTIONS = (Code.COERCION_FAILED, Code.CONSTRAINT, Code.WRONG_STRUCTURE)
# For a value of a later document, which may well be an alias, in the units of `effort`.
_TO_SHARE = 10


@dataclass(frozen=True, slots=True)
class Layer:
    parsed: ParsedFile
    document: Document

    @property
    def file(self) -> str:
        return self.parsed.text.file


@dataclass(frozen=True, slots=True, eq=False)
class DocumentResult:
    environment: str
    layers: tuple[Layer, ...]
    settings: Settings
    checker: Checker
    resolution: Resolution
    # Before the schema has a say, but for its secrets.
    resolved: Value
    checked: Checked
    findings: tuple[Finding, ...]

    @property
    def value(self) -> Value:
        """What the application gets."""
        return self.checked.value

    @property
    def variables(self) -> Variables:
        return self.resolution.context.variables

    @property
    def schema(self) -> Schema | None:
        return self.resolution.context.schema

    @property
    def is_whole(self) -> bool:
        """No tool such as Hydra adds other files to it."""
        return self.resolution.context.is_complete

    def reads(self, file: str) -> bool:
        """As a layer or as an env file."""
        return file in (*(layer.file for layer in self.layers), *(self.settings.env_files or ()))

    def rejection_at(self, path: Path) -> Finding | None:
        """The schema's objection to the value itself."""
        findings = self.checked.findings
        return next((f for f in findings if f.path == path and f.code in _REJECTIONS), None)

    def is_removed(self, path: Path) -> bool:
        """By a null in a later layer."""
        return removal_of(path, _roots(self.layers), self.resolution.context.dialect) is not None

    def rules_at(self, path: Path) -> Rules:
        return self._rules(self.checker.rules_at, path)

    def given_rules(self, path: Path) -> Rules:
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
    layers: tuple[Layer, ...],
    settings: Settings,
    context: Context,
    earlier: Iterable[DocumentResult] = (),
    budget: WorkBudget | None = None,
) -> DocumentResult:
    """The values of `earlier` outcomes are reused where they still hold."""
    budget = budget or WorkBudget(inputs_from(layer.parsed for layer in layers))
    previous_results = [
        each.resolution.previous_result for each in earlier if each.resolution.previous_result
    ]
    is_first = budget.documents == 0
    structural = context.structural
    checker = checker_of(settings)
    resolution = Resolution(_empty(layers[0]), context)
    start = layers[0].document.root.label
    checked = _unknown(layers[0].document.root)
    resolved = checked.value
    findings: list[Finding] = []
    try:
        with budget:
            work_budget.note_input(context.variables, context.variables.length)
            resolution = Resolution(merged_root(layers, context), context, previous_results)
            whole = resolution.resolve_all()
            if previous_results and any(
                f.code is Code.CIRCULAR_REFERENCE for f in resolution.findings
            ):
                # Which values a cycle spoils depends on where it is entered.
                return run_pipeline(environment, layers, settings, context, (), budget)
            if not is_first:
                # A layer that is lent to each document is merged and judged with each.
                rate = work_budget.COST_TO_VISIT if len(layers) > 1 else _TO_SHARE
                work_budget.spend(whole.size * rate, resolution.root)
            resolved = whole if context.is_complete else without_instructions(whole)
            checked = Checked(resolved, resolved, ())
            rule = context.schema.root if context.schema else None
            checked = checker.check(resolved, rule, None if structural else resolution)
    except (LimitError, SlowPatternError, RecursionError) as error:
        budget.note_exceeded()
        # Or each edit would get one allowance further than the last.
        resolution.previous_result = None
        if resolved.data is Unknown.FAILED:
            resolution.abandon()
        findings.append(limit_finding(error, start))
    budget.documents += 1
    findings += resolution.findings
    validated = (f for f in checked.findings if not structural or f.code in STRUCTURAL_CODES)
    findings += (_citing_removal(each, layers, context) for each in validated)
    if context.schema and settings.schema:
        findings += schema_findings(context.schema, settings.schema, start)
    return DocumentResult(
        environment, layers, settings, checker, resolution, resolved, checked, tuple(findings)
    )


def inputs_from(files: Iterable[ParsedFile]) -> Inputs:
    return Inputs(sum(len(each.text.content) for each in set(files)))


def checker_of(settings: Settings) -> Checker:
    dialect = dialect_named(settings.dialect)
    profile = PROFILES[settings.profile or dialect.coercion_profile]
    return checker_for(profile, Mode(settings.mode or Mode.ENABLED), dialect.help_phrases)


def context_for(
    cache: Cache, layers: tuple[Layer, ...], settings: Settings, structural: bool
) -> Context:
    process_env = settings.process_env is not False
    dotenv_layers = [layer.parsed for layer in layers if layer.parsed.format.is_env_file]
    assigned = collect_variables(dotenv_layers, cache.environ if process_env else {})
    return Context(
        dialect_named(settings.dialect),
        variables_from(cache, settings.env_files or (), process_env),
        cache,
        schema_of(cache, settings),
        settings.file_roots or (),
        {name: deferred() for name in settings.resolvers or ()},
        {stub.name: stub for stub in settings.stubs or ()},
        assigned.assigned,
        structural,
        settings.completeness or Completeness.COMPLETE,
    )


def merged_root(layers: tuple[Layer, ...], context: Context) -> Node:
    """An empty layer adds nothing, and a config with only such layers has no keys."""
    return merge(_roots(layers) or [_empty(layers[0])], context.dialect)


def _citing_removal(finding: Finding, layers: tuple[Layer, ...], context: Context) -> Finding:
    """A key that a later layer removes may stand right under the finding that calls it missing."""
    if finding.code is not Code.MISSING_KEY or not finding.path:
        return finding
    entry = removal_of(finding.path, _roots(layers), context.dialect)
    if entry is None:
        return finding
    key, file = quote(str(entry.key.value)), escape_controls(os.path.basename(entry.key.file))
    related = Related(entry.key, f"this null removes {key}")
    help = f"a null in {file} removes {key}: give it a value there"
    return replace(finding, help=help, fix=None, related=(related, *finding.related))


def schema_findings(schema: Schema, pointer: SchemaPointer, start: Span) -> list[Finding]:
    """A flaw is in the schema's file. An editor also marks the config that it leaves unchecked."""
    if schema.problem is None:
        return []
    named = pointer.span or start
    finding = schema.problem.finding(named)
    return [finding if finding.span is named else replace(finding, secondary_spans=(named,))]


def limit_finding(error: LimitError | SlowPatternError | RecursionError, start: Span) -> Finding:
    if isinstance(error, LimitError):
        return error.finding
    if isinstance(error, SlowPatternError):
        return error.finding(start)
    return Finding(Code.LIMIT, "The config and its schema nest too deeply to check", start)


def _roots(layers: tuple[Layer, ...]) -> list[Node]:
    return [layer.document.root for layer in layers if not layer.document.is_empty]


def _empty(layer: Layer) -> Node:
    return make_mapping(layer.document.root, [])


def _unknown(node: Node) -> Checked:
    value = Value(Unknown.FAILED, node)
    return Checked(value, value, ())
