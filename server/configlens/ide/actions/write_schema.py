"""The code action that writes an inferred schema beside a config that has none."""

import os
from collections.abc import Iterator

from configlens.core.findings import Code
from configlens.core.messages import escape_controls
from configlens.core.spans import span_in
from configlens.core.text import SourceText
from configlens.ide.actions.action import Action
from configlens.ide.edits import Edit
from configlens.ide.inference.infer_schema import infer_schema
from configlens.ide.inference.schema_yaml import schema_yaml
from configlens.project.analysis import Analysis


def write_schema(analysis: Analysis) -> Iterator[Action]:
    """Offer to write a schema, unless the file has one, is one, or cannot be parsed."""
    results = [result for view in analysis.views() for result in view.everywhere]
    is_broken = any(finding.code in (Code.SYNTAX, Code.LIMIT) for finding in analysis.findings)
    if not results or is_broken or analysis.is_env_file or not os.path.isabs(analysis.file):
        return
    is_schema = (
        "://json-schema.org/" in analysis.parsed.text.content
        or "schema." in os.path.basename(analysis.file)
    )
    if is_schema or any(
        result.settings.schema or result.framework.defines_keys for result in results
    ):
        return
    file = f"{os.path.splitext(results[0].layers[0].file)[0]}.schema.yaml"
    edit = Edit(span_in(SourceText(file, ""), 0, 0), schema_yaml(infer_schema(results)))
    yield Action(
        f"Write {escape_controls(os.path.basename(file))} from this config",
        (edit,),
        creates=(file,),
    )
