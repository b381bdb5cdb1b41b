"""Reads the files of a plan, and decides the settings and the framework of each document."""

import os
from collections.abc import Iterator
from dataclasses import replace

from configlens.core.findings import Finding
from configlens.core.trust import withheld_file_finding, withheld_link_finding
from configlens.engine.cache import Cache
from configlens.engine.env_files import folders_above
from configlens.engine.framework import Framework
from configlens.engine.inputs import parsed_file
from configlens.engine.layers import Layer
from configlens.engine.pipeline import DocumentStack
from configlens.engine.schema_pointers import sibling_schema
from configlens.engine.settings import Options, Plan, SchemaPointer, Settings
from configlens.frameworks.registry import framework_for
from configlens.project.modeline import Header, read_headers
from configlens.project.project_file import PROJECT_FILES
from configlens.resolution.context import Completeness
from configlens.schema.documents import python_name_in
from configlens.syntax.parsed_file import ParsedFile


def document_stacks_of(
    cache: Cache, plan: Plan, options: Options
) -> tuple[list[DocumentStack], list[Finding]]:
    """Return what to check, and the findings from reading the layers and their modelines.

    Layers pair up document by document. A layer with fewer documents repeats its last one.
    """
    # An edit of an env file evaluates each config again, and leaves this as it was.
    key = "document stacks", plan, options
    stacks, findings = cache.get(key, lambda _: _read_stacks(cache, plan, options))
    return stacks, list(findings)


def _read_stacks(
    cache: Cache, plan: Plan, options: Options
) -> tuple[list[DocumentStack], list[Finding]]:
    files = [parsed for file in plan.layers if (parsed := parsed_file(cache, file))]
    findings = [finding for parsed in files for finding in parsed.findings]
    columns: list[list[tuple[Layer, Header]]] = []
    for parsed in files:
        headers = read_headers(parsed)
        findings += [finding for header in headers for finding in header.findings]
        columns.append(_non_empty_documents(parsed, headers))
    siblings = (sibling_schema(cache, file) for file in plan.layers)
    sibling = next(filter(None, siblings), None) if plan.settings.schema is None else None
    # Choosing a framework scans whole files, so documents with equal settings share one choice.
    chosen: dict[Settings, tuple[Framework, Settings]] = {}
    stacks: list[DocumentStack] = []
    for index in range(max(map(len, columns), default=0)):
        row = [column[min(index, len(column) - 1)] for column in columns]
        written = plan.settings
        for _, header in row:
            written = header.modeline.over(written) if header.modeline else written
        written = options.settings.over(written)
        other_tools = (header.other_tool_schema for _, header in row if header.other_tool_schema)
        schema = written.schema or (SchemaPointer(sibling) if sibling else next(other_tools, None))
        # Only a Python type can decide the framework. Other schemas may differ by document.
        is_type = schema is not None and python_name_in(schema.location) is not None
        key = replace(written, schema=schema if is_type else None)
        if key not in chosen:
            chosen[key] = _choose_framework(cache, plan, options, files, key)
            findings += _withheld_findings(cache, plan, options, chosen[key][1], row[0][0])
        framework, settings = chosen[key]
        layers = tuple(layer for layer, _ in row)
        stacks.append(DocumentStack(layers, replace(settings, schema=schema), framework))
    return stacks, findings


def _choose_framework(
    cache: Cache, plan: Plan, options: Options, files: list[ParsedFile], written: Settings
) -> tuple[Framework, Settings]:
    """Choose the framework, and let it fill in the settings that the user left open."""
    name = written.framework or (None if written.dialect else plan.detected_framework)
    framework = framework_for(cache, name, files, written)
    settings = framework.complete_settings(cache, files, written)
    if settings.env_files is None:
        settings = replace(settings, env_files=framework.env_files(cache, plan, options))
    lacks_a_layer = plan.has_withheld_layers or any(map(cache.withholds, plan.layers))
    if lacks_a_layer and settings.completeness is not Completeness.NESTED:
        settings = replace(settings, completeness=Completeness.WITHHELD)
    return framework, settings


def _withheld_findings(
    cache: Cache, plan: Plan, options: Options, settings: Settings, first: Layer
) -> Iterator[Finding]:
    """Warn about the withheld files of a config that its project file does not name."""
    if not cache.is_confined:
        return
    above = (
        os.path.join(folder, name) for folder in folders_above(first.file) for name in PROJECT_FILES
    )
    yield from map(withheld_link_finding, filter(cache.withholds, filter(cache.is_file, above)))
    listed = plan.settings.env_files or ()
    found = (file for file in settings.env_files or () if file not in listed)
    env_files = options.settings.env_files or filter(cache.is_file, found)
    for file in filter(cache.withholds, (*plan.layers, *env_files)):
        yield withheld_file_finding(os.path.basename(file), first.document.root.label)


def _non_empty_documents(parsed: ParsedFile, headers: list[Header]) -> list[tuple[Layer, Header]]:
    """Leave out the empty documents that a stray `---` makes, but always keep at least one."""
    pairs = [
        (Layer(parsed, document), header)
        for document, header in zip(parsed.documents, headers, strict=True)
    ]
    return [pair for pair in pairs if not pair[0].document.is_empty] or pairs[:1]
