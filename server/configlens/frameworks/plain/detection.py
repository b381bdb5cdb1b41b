"""Decides from its contents whether to check a YAML file that no setting mentions.

An editor sends every YAML file, and most belong to other tools, so any doubt means no.
"""

import os
import re
from collections.abc import Collection

from configlens.core.messages import near_miss
from configlens.core.text import SourceText
from configlens.dialects.holoconf.detection import called_resolvers, referenced_top_level_keys
from configlens.dialects.omegaconf.detection import uses_omegaconf
from configlens.dialects.registry import dialect_named
from configlens.engine.cache import Cache
from configlens.engine.framework import Reason
from configlens.engine.inputs import parsed_file
from configlens.engine.schema_pointers import other_tool_schemas
from configlens.resolution.call_patterns import REFERENCE_RESOLVER
from configlens.syntax import formats
from configlens.syntax.tree import Mapping

DETECTED = Reason("it has an env: or oc. placeholder or points to a schema")
ANOTHER_TOOLS = Reason(
    "it has the placeholders of another tool", is_checked=False, belongs_to_another_tool=True
)

_ANY_SIGN = re.compile(r"\$schema|\$\{|\{[{%]")
_COMMENT = re.compile(r"(?:^|(?<=\s))#.*")
_OTHER_TOOLS_PLACEHOLDER = re.compile(
    r"\{\{|\{%"  # GitHub Actions, Helm, Jinja
    r"|\$\$\{[\w.]+\}"  # an escape in OpenTelemetry, Terraform and Compose
    r"|(?<!\\)\$\{(?:"
    r"\d+\}|"  # a regular expression's capture group
    r"(?:env:)?\w+:[-?+=]|[A-Z_][A-Z0-9_]*[-?+=]"  # shell, Compose, OpenTelemetry
    r"|\w+\(|env:\w+\s*,\s*[^\s=,}]+\s*\}"  # Serverless
    r")"
)
_TEMPLATED = re.compile(r"\{[{%]")
_OTHER_TOOLS_FILES = re.compile(r"serverless(\..*)?\.ya?ml", re.IGNORECASE)


def detect_by_contents(cache: Cache, text: SourceText, resolvers: Collection[str]) -> Reason | None:
    """Say why to check the file or to skip it, or return None if its contents show neither.

    `resolvers` names the application's own resolvers.
    """
    # Most files, huge lock files among them, are rejected without being parsed.
    if (formats.format_of(text.file) or formats.YAML) is not formats.YAML:
        return None
    parsed = parsed_file(cache, text.file) if _ANY_SIGN.search(text.content) else None
    if parsed is None:
        return None
    content = _COMMENT.sub("", text.content)
    if uses_omegaconf(text) and not _TEMPLATED.search(content):
        return DETECTED
    calls = called_resolvers(content)
    known = {*dialect_named(None).resolvers, *resolvers, REFERENCE_RESOLVER}
    # A misspelt resolver such as `${evn:X}` still counts as a configlens placeholder.
    meant = {name if name in known else near_miss(name, known) for name in calls}
    if (
        _OTHER_TOOLS_PLACEHOLDER.search(content)
        or None in meant
        or _OTHER_TOOLS_FILES.fullmatch(os.path.basename(text.file))
    ):
        return ANOTHER_TOOLS
    schemas = [pointer.location for pointer in other_tool_schemas(parsed) if pointer]
    is_itself_a_schema = any("://json-schema.org/" in location for location in schemas)
    if is_itself_a_schema or not (schemas or "env" in meant):
        return None
    roots = (document.root for document in parsed.documents)
    keys = {key for root in roots if isinstance(root, Mapping) for key in root.entries}
    undefined = referenced_top_level_keys(content) - keys
    # `${HOME}` is a shell's. In a file that calls no resolver, `${var.x}` is probably Terraform's.
    if any(name.isupper() or not (calls or near_miss(name, keys)) for name in undefined):
        return ANOTHER_TOOLS
    return DETECTED
