"""Loading, the library's first phase: reads and merges the layers and checks their structure.

The second phase, in `reader.py`, resolves and checks each value when it is read.
"""

from collections.abc import Iterable
from dataclasses import replace

from configlens.core.findings import Code, Severity
from configlens.core.messages import count, escape_controls
from configlens.engine.cache import Cache
from configlens.engine.merge_findings import sorted_findings
from configlens.engine.merged_files import MergingFramework
from configlens.engine.pipeline import DocumentResult, context_for, run_pipeline
from configlens.engine.settings import Options, Plan, Settings
from configlens.project.document_stacks import document_stacks_of
from configlens.project.suppressions import read_suppressions
from configlens.resolution.variable_secrecy import variables_to_hide, variables_used_as_secrets
from configlens.runtime.errors import ConfigError, raise_errors
from configlens.runtime.reader import Reader
from configlens.runtime.resolver_calls import Read, ResolverCalls
from configlens.schema.loading import Schema


def load(
    cache: Cache,
    plan: Plan,
    overrides: Settings,
    schema: Schema | None,
    calls: ResolverCalls,
    logged: Iterable[str] = (),
) -> Reader:
    """Load the config in `plan`. `overrides` and `schema` outrank the files' own settings.

    The warnings in `logged` are not logged again.
    """
    require_files(cache, plan.layers)
    stacks, findings = document_stacks_of(cache, plan, Options(overrides))
    if stacks and isinstance(framework := stacks[0].framework, MergingFramework):
        message = f"The library does not load {framework.title} files"
        raise ConfigError(message, location=plan.layers[0], help="use configlens resolve")
    if len(stacks) != 1:
        message = f"{escape_controls(plan.layers[-1])} has {count(len(stacks), 'document')}"
        raise_errors(findings)
        raise ConfigError(message, help="a config must be exactly one document")
    layers, settings = stacks[0].layers, stacks[0].settings
    # The library loads only these layers, so no other file can supply a missing key.
    settings = replace(settings, schema=None if schema else settings.schema, completeness=None)
    stack = replace(stacks[0], settings=settings)

    def check_structure(secret_variables: frozenset[str]) -> DocumentResult:
        context = context_for(cache, stack, True, secret_variables)
        context = replace(context, resolvers={**context.resolvers, **calls.for_engine(Read)})
        if overrides.file_roots is not None:
            help = 'pass its folder to Config.load, as in file_roots=["/run/secrets"]'
            context = replace(context, how_to_add_file_root=help)
        # Values may be read from any thread and the cache is not thread-safe, so bypass it.
        context = replace(context, schema=schema or context.schema, files=cache.host)
        return run_pipeline(plan.environment, stack, context)

    structure = check_structure(frozenset())
    context = structure.resolution.context
    secret = variables_used_as_secrets(structure.resolved, context)
    if exposed := variables_to_hide(secret, structure.resolved, context):
        structure = check_structure(exposed)
    findings += [
        finding for parsed in context.variables.parsed_files for finding in parsed.findings
    ]
    # An error in a placeholder is raised only when its value is read.
    deferred = set(map(id, structure.resolution.findings))
    findings += [
        # Without its schema, the application would silently get uncoerced values.
        replace(finding, severity=Severity.ERROR) if finding.code is Code.SCHEMA else finding
        for finding in structure.findings
        if id(finding) not in deferred
    ]
    suppressions = read_suppressions(layer.parsed for layer in layers)
    warnings = raise_errors(sorted_findings(suppressions.apply(findings)))
    reader = Reader(structure, calls, suppressions)
    reader.logged.update(logged)
    reader.log(warnings)
    return reader


def require_files(cache: Cache, files: tuple[str, ...]) -> None:
    for file in files:
        if not cache.is_file(file):
            raise ConfigError(f"There is no file {escape_controls(file)}", location=file)
