"""Links each program that a config starts to the class that reads its variables."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import escape_controls
from configlens.core.spans import Span
from configlens.engine.cache import Cache
from configlens.engine.consumers import Consumer, Consumption, EnvironmentCheck
from configlens.engine.environments import Evaluation
from configlens.engine.programs import Program
from configlens.engine.settings import DEFAULT_ENVIRONMENT, Options, Settings, locate_schema
from configlens.frameworks.registry import TOOL_FRAMEWORKS
from configlens.project.variables.link_findings import link_findings
from configlens.resolution.context import Context
from configlens.resolution.variable_names import named
from configlens.schema.documents import python_name_in
from configlens.schema.loading import SchemaProblem
from configlens.validation.profiles import Mode

_DEPLOYMENT = re.compile("prod|stag|deploy|live|release|dev|local|test|qa|ci", re.IGNORECASE)
_NO_CLASS = "none"
_FORM = "write a file and a class, as in settings=api/conf.py:Conf, or settings=none"


def with_links(
    cache: Cache, config: Iterable[Evaluation], options: Options
) -> tuple[Evaluation, ...]:
    """Return a config's evaluations with what each linked class makes of its variables."""
    return _without_partial_environments([_linked(cache, run, options) for run in config])


def _linked(cache: Cache, evaluation: Evaluation, options: Options) -> Evaluation:
    merged = evaluation.merged
    if merged is None or not merged.programs:
        return evaluation
    settings = merged.whole.settings
    findings: list[Finding] = []
    checks: list[tuple[Consumption, EnvironmentCheck]] = []
    for program in merged.programs:
        consumer = _consumer_for(cache, program, settings)
        if isinstance(consumer, Finding):
            findings.append(consumer)
        elif consumer:
            checks += _checks(consumer, program, settings, options)
    if not (checks or findings):
        return evaluation
    # `resolve` prints what the tool makes of the config, whatever the programs then do with it.
    if options.finds_includers and not options.structural and settings.mode != Mode.DISABLED:
        findings += link_findings(checks)
    else:
        findings = []
    if settings.mode == Mode.WARN_ONLY:
        findings = [finding.as_warning() for finding in findings]
    merged = replace(
        merged,
        consumptions=tuple(consumption for consumption, _ in checks),
        secret_variables=merged.secret_variables.union(
            *(_secret_in(one, merged.whole.resolution.context) for one, _ in checks)
        ),
    )
    return replace(evaluation, findings=(*evaluation.findings, *findings), merged=merged)


def consumers_in(cache: Cache, folder: str, settings: Settings) -> list[Consumer]:
    """Return the classes in or below a folder that read variables, by any framework's rules."""
    return [
        found for tool in TOOL_FRAMEWORKS for found in tool.consumers_in(cache, folder, settings)
    ]


def _consumer_for(cache: Cache, program: Program, settings: Settings) -> Consumer | Finding | None:
    if program.named_class:
        return _named_consumer(cache, program.named_class, settings)
    folder = program.source_folder
    if folder is None or cache.withholds(folder):
        return None
    found = [
        consumer for consumer in consumers_in(cache, folder, settings) if not consumer.is_nested
    ]
    return found[0] if len(found) == 1 and program.image().has_source(found[0].file) else None


def _named_consumer(cache: Cache, span: Span, settings: Settings) -> Consumer | Finding | None:
    if span.written == _NO_CLASS:
        return None
    name = python_name_in(locate_schema(span.written, os.path.dirname(span.file)))
    if name is None:
        return Finding(Code.PROJECT, "This does not name a class", span, help=_FORM)
    answers = (tool.consumer_named(cache, name, settings) for tool in TOOL_FRAMEWORKS)
    found = next(filter(None, answers), None)
    if isinstance(found, SchemaProblem):
        return Finding(Code.SCHEMA, found.message, span, found.severity, help=found.help)
    message = f"{escape_controls(name.attribute)} is not a settings class that can be read"
    help = "name a subclass of BaseSettings whose base classes are installed"
    return found or Finding(Code.SCHEMA, message, span, Severity.WARNING, help=help)


def _checks(
    outer: Consumer, program: Program, settings: Settings, options: Options
) -> Iterator[tuple[Consumption, EnvironmentCheck]]:
    provided, consumers = program.variables(), (outer, *outer.nested)
    passes_one = any(consumer.fields_reading(name) for consumer in consumers for name in provided)
    is_linked = passes_one or program.named_class is not None
    for consumer in consumers:
        check = (
            consumer.check(program, provided, settings, options)
            if is_linked
            else EnvironmentCheck()
        )
        yield (
            Consumption(consumer, check.received.get, program, provided, is_linked, check.secret),
            check,
        )


def _secret_in(consumption: Consumption, context: Context) -> Iterator[str]:
    """Yield the project's variables that supply a secret field, whether or not they are set."""
    for variable in filter(None, map(consumption.provided.get, consumption.secret)):
        yield from named(variable.value, context) if variable.value else ()
        if variable.listed_at:
            yield variable.name


def _without_partial_environments(evaluations: list[Evaluation]) -> tuple[Evaluation, ...]:
    """Report no missing field in an environment that is probably only used with more files.

    That is a base that several overlays all complete, or an add-on such as `compose.gpu.yaml`.
    """
    missing = [
        {f.span.place for f in run.findings if f.code is Code.MISSING_KEY and f.path is None}
        for run in evaluations
    ]
    kept: list[Evaluation] = []
    for index, (run, own) in enumerate(zip(evaluations, missing, strict=True)):
        if index == 0:
            has_one_file = run.merged is not None and len(run.merged.whole.layers) == 1
            is_base = has_one_file and run.environment == DEFAULT_ENVIRONMENT and len(missing) > 2
            excused = own.difference(*missing[1:]) if is_base else set()
        else:
            excused = set() if _DEPLOYMENT.search(run.environment) else own - missing[0]
        findings = (
            f for f in run.findings if f.code is not Code.MISSING_KEY or f.span.place not in excused
        )
        kept.append(replace(run, findings=tuple(findings)) if excused else run)
    return tuple(kept)
