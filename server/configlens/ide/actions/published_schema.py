"""The code action that names the schema which SchemaStore lists for a file's name."""

import json
import os
from collections.abc import Iterator

from configlens.core.messages import escape_controls, shorten
from configlens.core.text import SourceText
from configlens.engine.inputs import is_offline
from configlens.engine.pipeline import DocumentResult
from configlens.ide.actions.action import Action
from configlens.ide.actions.comments import extend_modeline
from configlens.ide.edits import Edit, indent_at, insertion, line_bounds
from configlens.project.analysis import Analysis
from configlens.project.workspace import Workspace
from configlens.schema import schema_store
from configlens.syntax.parsed_file import Notation, ParsedFile
from configlens.syntax.tree import Mapping

_MOST_OFFERED = 3


def name_published_schema(workspace: Workspace, analysis: Analysis) -> Iterator[Action]:
    """Offer the catalogue's schemas. Call this only when asked, as it may fetch the catalogue."""
    results = [view.active for view in analysis.views()]
    if not (results and os.path.isabs(analysis.file)) or _edit(analysis.parsed, "") is None:
        return
    if not all(_lacks_schema(result, analysis.file) for result in results):
        return
    offline = any(result.settings.offline for result in results)
    offline = offline or is_offline(workspace.cache.environ)
    catalogue = workspace.cache.fetch(schema_store.CATALOGUE_URL, offline)
    if not isinstance(catalogue, SourceText):
        return
    for schema in schema_store.schemas_for(analysis.file, catalogue)[:_MOST_OFFERED]:
        if edit := _edit(analysis.parsed, schema.url):
            name = escape_controls(shorten(schema.name, 60))
            yield Action(f"Use SchemaStore's schema for {name}", (edit,))


def _lacks_schema(result: DocumentResult, file: str) -> bool:
    """Say whether the file is the first layer of a config whose keys nothing defines."""
    has_rules = result.settings.schema or result.schema or result.framework.title
    return result.layers[0].file == file and not has_rules


def _edit(parsed: ParsedFile, url: str) -> Edit | None:
    """Return the edit that names a schema, or None if the file has no place for one."""
    if parsed.format.is_env_file:
        return None
    if parsed.format.notation is not Notation.JSON:
        return extend_modeline(parsed, f" schema={url}")
    root, text = parsed.documents[0].root, parsed.text
    if not isinstance(root, Mapping) or not root.pairs or "$schema" in root.entries:
        return None
    start = root.pairs[0].key.start
    indent = indent_at(text, start)
    starts_line = line_bounds(text, start)[0] + len(indent) == start
    gap = f"\n{indent}" if starts_line else " "
    return insertion(text, start, f'"$schema": {json.dumps(url)},{gap}')
