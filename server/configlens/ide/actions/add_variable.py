"""The quick fix that adds an unset variable to the env files of the environments that lack it."""

import json
import os
import re
from collections.abc import Iterator
from typing import Any

from configlens.core.findings import Finding
from configlens.core.messages import escape_controls, join
from configlens.core.text import SourceText
from configlens.engine.pipeline import DocumentResult
from configlens.ide.actions.action import Action
from configlens.ide.edits import new_lines
from configlens.project.workspace import Workspace
from configlens.syntax.parsed_file import VariableSyntax

_NAME = re.compile(r"[\w.-]+")


def add_variable(
    workspace: Workspace, results: list[DocumentResult], finding: Finding, name: str, sample: Any
) -> Iterator[Action]:
    """Offer to append `name`, set to `sample`, to one env file of each of the `results`."""
    chosen = {_last_env_file(workspace, result): result for result in results}
    syntaxes = {file: result.variables.syntax for file, result in chosen.items() if file}
    texts = {file: workspace.cache.read(file) for file in syntaxes}
    if (
        not texts
        or not _NAME.fullmatch(name)
        or any(text and text.unreadable for text in texts.values())
    ):
        return
    edits = tuple(
        new_lines(text, len(text.content), [assignment(name, sample, syntaxes[text.file])])
        for text in (text or SourceText(file, "") for file, text in texts.items())
    )
    places = escape_controls(join([os.path.basename(file) for file in texts], "and"))
    creates = tuple(file for file, text in texts.items() if text is None)
    yield Action(f"Add {name} to {places}", edits, (finding,), creates=creates)


def assignment(name: str, data: Any, syntax: VariableSyntax) -> str:
    """Return the line of an env file that sets `name` to `data`."""
    return f"{name}={syntax.write_value(as_text(data))}"


def as_text(data: Any) -> str:
    """Return the text that a variable or a default must have to be coerced to `data`.

    Null and collections give the empty string.
    """
    if data is None or isinstance(data, dict | list):
        return ""
    return data if isinstance(data, str) else json.dumps(data)


def _last_env_file(workspace: Workspace, result: DocumentResult) -> str | None:
    """Return the last env file that exists, or else the first that is configured.

    A later file that does not exist is usually somebody's optional override.
    """
    files = result.settings.env_files or ()
    existing = [file for file in files if workspace.cache.is_file(file)]
    return existing[-1] if existing else next(iter(files), None)
