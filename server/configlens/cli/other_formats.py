"""Refuses a named file that is in a format which configlens does not read."""

import os
import re

from configlens.core.messages import escape_controls
from configlens.project.detection import LISTED, MODELINE
from configlens.project.workspace import Workspace
from configlens.syntax import formats

_BY_EXTENSION = {".properties": "a Java properties file", ".ini": "an INI file"}
# YAML would read such a text as one long string, with any passwords in it.
_ASSIGNMENTS = re.compile(
    r"\ufeff?(?:\s|[#;!][^\r\n]*+)*+(?:\[[\w .:\"-]+\](?:\s|[#;][^\r\n]*+)++)*+"
    r"(?:export +)?[\w.-]+[ \t]*="
)


def refusal(workspace: Workspace, file: str) -> str | None:
    """Say why a file is not read, unless a modeline or the project file asks for it."""
    if formats.format_of(file):
        return None
    detection, text = workspace.detect_config(file), workspace.cache.read(file)
    if (
        text is None
        or detection.format is not formats.YAML
        or detection.reason in (LISTED, MODELINE)
    ):
        return None
    name = escape_controls(os.path.basename(file))
    reads = "configlens reads YAML, JSON, TOML and env files"
    if kind := _BY_EXTENSION.get(os.path.splitext(file)[1].lower()):
        return f"{name} is {kind}, and {reads}"
    if _ASSIGNMENTS.match(text.content):
        return (
            f"{name} has NAME=value lines, and its name does not say in which format: {reads}. "
            "End the name in .env or .toml, or pass an env file with --env-file"
        )
    return None
