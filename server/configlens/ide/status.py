"""Describes how a file is checked, or why it is not, for the editor's status bar."""

import os
from dataclasses import dataclass

from configlens.core.messages import escape_controls, shorten
from configlens.core.redaction import mask_secrets
from configlens.engine.framework import Reason
from configlens.engine.settings import DEFAULT_ENVIRONMENT
from configlens.project.analysis import Analysis

_ENVIRONMENT_WIDTH = 60


@dataclass(frozen=True, slots=True)
class Status:
    """The status of one file: a short `summary` for the bar, and `details` to go with it."""

    checked: bool
    reason: str
    summary: str
    details: list[str]
    environment: str | None
    environments: list[str]


def status(
    analysis: Analysis | None, reason: Reason, preferred: tuple[str, ...], environments: list[str]
) -> Status:
    """Describe the file in its active environment. An unchecked file needs no analysis."""
    results = [view.active for view in analysis.views(preferred)] if analysis else []
    if not (analysis and reason.is_checked and results):
        details = [f"Not checked, as {reason.text}."]
        if not (reason.is_checked or reason.belongs_to_another_tool):
            details.append("To check it, add the comment `# configlens:` above its first value.")
        return Status(False, reason.text, "not checked", details, None, [])
    details = [f"Checked, as {reason.text}."]
    if analysis.is_project_file:
        return Status(True, reason.text, "Project file", details, None, [])
    result = results[0]
    schema, framework = result.schema, result.framework
    state = " (not loaded)" if schema and schema.root is None else ""
    location = mask_secrets(schema.location) if schema else None
    details += [
        *([f"Framework: {framework.title}"] if framework.title else []),
        f"Schema: {location or 'none, so nothing is coerced'}{state}",
        f"Coercion profile: {result.checker.coercer.profile.name}",
        f"Mode: {result.checker.mode}",
        f"Dialect: {result.resolution.context.dialect.name}",
        f"Environment: {result.environment}",
        f"Layers: {', '.join(layer.name or layer.file for layer in result.layers)}",
        f"Env files: {', '.join(result.settings.env_files or ()) or 'none'}",
    ]
    is_type = schema is not None and ".py:" in schema.location
    is_tools_own = framework.defines_keys and result.settings.schema is None and not is_type
    named = None if is_tools_own else location
    schema_name = named and os.path.basename(named.partition("#/")[0]) + state
    parts = [*filter(None, (framework.title, schema_name))] or ["No schema"]
    if result.environment != DEFAULT_ENVIRONMENT:
        parts.append(shorten(result.environment, _ENVIRONMENT_WIDTH))
    summary, details = escape_controls(" · ".join(parts)), [*map(escape_controls, details)]
    return Status(True, reason.text, summary, details, result.environment, environments)
