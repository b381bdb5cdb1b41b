"""Phase 1: reads and merges the layers, and checks their structure."""

import os
from dataclasses import replace

from configlens.core.findings import Code, Severity
from configlens.core.messages import count, escape_controls, join, quote
from configlens.engine.cache import Cache
from configlens.engine.merge_findings import in_order
from configlens.engine.pipeline import context_for, run_pipeline
from configlens.engine.settings import ConfigPlans, Options, Plan, Settings
from configlens.project.document_stacks import document_stacks_of
from configlens.project.project_file import is_project_file, project_above, project_at
from configlens.project.suppressions import read_suppressions
from configlens.project.workspace import Workspace
from configlens.runtime.errors import ConfigError, raise_errors
from configlens.runtime.reader import Reader
from configlens.runtime.resolvers import Calls, Resolvers
from configlens.schema.loading import Schema


def load(
    cache: Cache, plan: Plan, forced: Settings, schema: Schema | None, resolvers: Resolvers
) -> Reader:
    """`forced` and `schema` outrank what the files say."""
    require_files(cache, plan.layers)
    stacks, findings = document_stacks_of(cache, plan, Options(forced))
    if len(stacks) != 1:
        message = f"{escape_controls(plan.layers[-1])} has {count(len(stacks), 'document')}"
        raise_errors(findings)
        raise ConfigError(message, help="a config is one document")
    layers, settings = stacks[0].layers, stacks[0].settings
    # Nothing is composed here, so no other file will supply a key.
    settings = replace(settings, schema=None if schema else settings.schema, completeness=None)
    stack = replace(stacks[0], settings=settings)
    calls = Calls(resolvers)
    context = context_for(cache, stack, structural=True)
    context = replace(context, resolvers={**context.resolvers, **calls.blocking()})
    # Reads come from any thread, and the cache is for one.
    context = replace(context, schema=schema or context.schema, files=cache.host)
    structure = run_pipeline(plan.environment, stack, context)
    findings += [
        finding for parsed in context.variables.parsed_files for finding in parsed.findings
    ]
    # A mistake in a placeholder waits until its value is read.
    waiting = set(map(id, structure.resolution.findings))
    findings += [
        # Without its schema, the application would silently get uncoerced values.
        replace(each, severity=Severity.ERROR) if each.code is Code.SCHEMA else each
        for each in structure.findings
        if id(each) not in waiting
    ]
    suppressions = read_suppressions(layer.parsed for layer in layers)
    warnings = raise_errors(in_order(suppressions.apply(findings)))
    reader = Reader(structure, calls, suppressions)
    reader.log(warnings)
    return reader


def require_files(cache: Cache, files: tuple[str, ...]) -> None:
    for file in files:
        if not cache.is_file(file):
            raise ConfigError(f"There is no file {escape_controls(file)}", location=file)


def plan_in_project(workspace: Workspace, file: str, environment: str | None) -> Plan:
    """`file` is a layer, or a project file that has one config."""
    require_files(workspace.cache, (file,))
    find = project_at if is_project_file(file) else project_above
    project = find(workspace.cache, file)
    raise_errors(project.findings if project else ())
    if not is_project_file(file):
        configs = workspace.configs_of((file,))
    else:
        configs = list(project.configs) if project else []
    if len(configs) != 1:
        message = (
            f"{escape_controls(os.path.basename(file))} stands for {count(len(configs), 'config')}"
        )
        raise ConfigError(message, location=file, help="name a file that only one config has")
    return workspace.with_roots(_plan_for(configs[0], file, environment))


def _plan_for(config: ConfigPlans, file: str, environment: str | None) -> Plan:
    if environment is None:
        return next((plan for plan in config if file in plan.layers), config[0])
    plans = {plan.environment: plan for plan in config}
    if environment not in plans:
        help = f"use {escape_controls(join(list(plans)))}"
        raise ConfigError(f"There is no environment {quote(str(environment))}", help=help)
    return plans[environment]
