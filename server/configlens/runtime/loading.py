"""Loading, the library's first phase: reads and merges the layers and checks their structure.

The second phase, in `reader.py`, resolves and checks each value when it is read.
"""

import os
from dataclasses import replace

from configlens.core.findings import Code, Severity
from configlens.core.messages import count, escape_controls, join, quote
from configlens.engine.cache import Cache
from configlens.engine.merge_findings import sorted_findings
from configlens.engine.merged_files import MergingFramework
from configlens.engine.pipeline import DocumentResult, context_for, run_pipeline
from configlens.engine.settings import ConfigPlans, Options, Plan, Settings
from configlens.project.document_stacks import document_stacks_of
from configlens.project.project_file import is_project_file, project_above, project_at
from configlens.project.suppressions import read_suppressions
from configlens.project.workspace import Workspace
from configlens.resolution.variable_secrecy import variables_to_hide, variables_used_as_secrets
from configlens.runtime.errors import ConfigError, raise_errors
from configlens.runtime.reader import Reader
from configlens.runtime.resolvers import ResolverCalls, Resolvers
from configlens.schema.loading import Schema


def load(
    cache: Cache, plan: Plan, overrides: Settings, schema: Schema | None, resolvers: Resolvers
) -> Reader:
    """Load the config in `plan`. `overrides` and `schema` outrank the files' own settings."""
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
    calls = ResolverCalls(resolvers)

    def check_structure(secret_variables: frozenset[str]) -> DocumentResult:
        context = context_for(cache, stack, True, secret_variables)
        context = replace(context, resolvers={**context.resolvers, **calls.blocking()})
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
    reader.log(warnings)
    return reader


def require_files(cache: Cache, files: tuple[str, ...]) -> None:
    for file in files:
        if not cache.is_file(file):
            raise ConfigError(f"There is no file {escape_controls(file)}", location=file)


def plan_in_project(workspace: Workspace, file: str, environment: str | None) -> Plan:
    """Return the plan for an environment. `file` is a layer, or a project file with one config."""
    require_files(workspace.cache, (file,))
    find = project_at if is_project_file(file) else project_above
    project = find(workspace.cache, file)
    raise_errors(project.findings if project else ())
    if not is_project_file(file):
        configs = workspace.configs_of((file,))
    else:
        configs = list(project.configs) if project else []
    if len(configs) != 1:
        name = escape_controls(os.path.basename(file))
        verb = "defines" if is_project_file(file) else "belongs to"
        message = f"{name} {verb} {count(len(configs), 'config')}"
        help = "pass a file that belongs to exactly one config"
        raise ConfigError(message, location=file, help=help)
    return workspace.with_roots(_plan_for(configs[0], file, environment))


def _plan_for(config: ConfigPlans, file: str, environment: str | None) -> Plan:
    if environment is None:
        return next((plan for plan in config if file in plan.layers), config[0])
    plans = {plan.environment: plan for plan in config}
    if environment not in plans:
        help = f"use {escape_controls(join(list(plans)))}"
        raise ConfigError(f"There is no environment {quote(str(environment))}", help=help)
    return plans[environment]
