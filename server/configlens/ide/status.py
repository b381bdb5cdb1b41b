"""How a file is being checked, or why it is not: what a status bar shows."""

import os
from dataclasses import dataclass

from configlens.core.messages import escape_controls
from configlens.core.redaction import mask_url_passwords
from configlens.project.analysis import Analysis
from configlens.project.detection import Claim


@dataclass(frozen=True, slots=True)
class Status:
    checked: bool
    reason: str
    summary: str
    details: list[str]
    environment: str | None
    environments: list[str]


def status(analysis: Analysis | None, claim: Claim, preferred: tuple[str, ...]) -> Status:
    results = [view.active for view in analysis.views(preferred)] if analysis else []
    if not (analysis and claim.is_checked and results):
        details = [f"Not checked, as {claim.value}."]
        if not claim.is_checked:
            details.append("To check it, add the comment `# configlens:` above its first value.")
        return Status(False, claim.value, "not checked", details, None, [])
    if claim is Claim.PROJECT_FILE:
        return Status(True, claim.value, "project file", [f"Checked, as {claim.value}."], None, [])
    result = results[0]
    schema, settings = result.schema, result.settings
    location = mask_url_passwords(schema.location) if schema else None
    name = os.path.basename(location.partition("#/")[0]) if location else "no schema"
    state = " (not loaded)" if schema and schema.root is None else ""
    profile = result.checker.coercer.profile.name
    details = [
        f"Checked, as {claim.value}.",
        f"Schema: {location or 'none, so nothing is coerced'}{state}",
        f"Profile: {profile}",
        f"Mode: {result.checker.mode}",
        f"Dialect: {result.resolution.context.dialect.name}",
        f"Environment: {result.environment}",
        f"Layers: {', '.join(layer.file for layer in result.layers)}",
        f"Env files: {', '.join(settings.env_files or ()) or 'none'}",
    ]
    summary = escape_controls(f"{name}{state} · {profile} · {result.environment}")
    environments = analysis.environments
    return Status(
        True,
        claim.value,
        summary,
        [*map(escape_controls, details)],
        result.environment,
        environments,
    )
