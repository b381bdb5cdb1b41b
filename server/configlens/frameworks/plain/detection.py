"""Decides from its contents whether to check a YAML or TOML file that no setting mentions.

An editor sends every such file, and most belong to other tools, so any doubt means no.
"""

import os
import re
from itertools import islice

from configlens.core.messages import near_miss
from configlens.core.text import SourceText
from configlens.dialects.holoconf.detection import called_resolvers, referenced_top_level_keys
from configlens.dialects.omegaconf.detection import uses_omegaconf
from configlens.dialects.registry import dialect_named
from configlens.engine.cache import Cache
from configlens.engine.framework import Reason
from configlens.engine.inputs import parsed_file
from configlens.engine.schema_pointers import other_tool_schemas
from configlens.engine.settings import NO_FRAMEWORK, Settings
from configlens.resolution.call_patterns import REFERENCE_RESOLVER
from configlens.schema.documents import is_url
from configlens.syntax import formats
from configlens.syntax.cursor import cursor_at
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Mapping, Scalar

DETECTED = Reason("it has an env: or oc. placeholder or points to a schema")

_MOST_LOCATED = 50
_ANY_SIGN = re.compile(r"\$schema|#:schema|\$\{|\{[{%]")
# These patterns start with a fixed character, which makes a search several times faster.
_COMMENT = re.compile(r"#(?<!\S#)[^\r\n]*")
_OTHER_TOOLS_PLACEHOLDER = re.compile(
    r"\$(?:\$\{[\w.]+\}"  # an escape in OpenTelemetry, Terraform and Compose
    r"|(?<!\\\$)\{(?:"
    r"\d+\}|"  # a regular expression's capture group
    r"(?:env:)?\w+:[-?+=]|[A-Z_][A-Z0-9_]*[-?+=]"  # shell, Compose, OpenTelemetry
    r"|\w+\(|env:\w+\s*,\s*[^\s=,}]+\s*\}"  # Serverless
    r"))"
)
# A ConfigMap, a chart's values or an operator's resource has these further down.
_COLLECTOR_KEYS = [re.compile(rf"  {key}:\s") for key in ("pipelines", "receivers", "exporters")]
# GitHub Actions, Helm and Jinja write these.
_TEMPLATED = re.compile(r"\{[{%]")
_OTHER_TOOLS_FILES = re.compile(r"serverless(\..*)?\.ya?ml", re.IGNORECASE)

_OTHER_TOOLS_TOML = re.compile(
    r"/(?:\.cargo/config|\.?(?:Cargo|ruff|uv|hatch|poetry|pdm|pixi|mise|rustfmt|clippy|deny|taplo|tombi"
    r"|rust-toolchain|netlify|fly|wrangler|book|starship|bunfig|foundry|towncrier|typos|cliff"
    r"|telegraf|vector|(?:libs\.)?versions)(?:\.\w+)?)\.toml$",
    re.IGNORECASE,
)


def detect_by_contents(cache: Cache, text: SourceText, settings: Settings) -> Reason | None:
    """Say why to check the file or to skip it, or return None if its contents show neither."""
    # Most files, huge lock files among them, are rejected without being parsed.
    format = formats.format_of(text.file) or formats.YAML
    is_toml = format is formats.TOML and settings.framework != NO_FRAMEWORK
    if is_toml and _OTHER_TOOLS_TOML.search(text.file.replace(os.sep, "/")):
        return Reason("it is another tool's file", is_checked=False, belongs_to_another_tool=True)
    if not (is_toml or format is formats.YAML):
        return None
    parsed = parsed_file(cache, text.file) if _ANY_SIGN.search(text.content) else None
    if parsed is None:
        return None
    content = _COMMENT.sub(lambda comment: " " * len(comment[0]), text.content)
    template = _first_template(parsed, content, even_in_text=settings.framework == NO_FRAMEWORK)
    if uses_omegaconf(text) and template is None:
        return DETECTED
    calls = called_resolvers(content)
    known = {*dialect_named(None).resolvers, *(settings.resolvers or ()), REFERENCE_RESOLVER}
    # A misspelt resolver such as `${evn:X}` still counts as a configlens placeholder.
    meant = {name: name if name in known else near_miss(name, known) for name in calls}
    has_own = "env" in meant.values()
    unknown = sorted(name for name in calls if meant[name] is None)
    # Without a placeholder of ours, even `{{` within a sentence shows whose file it is.
    marks = (
        _OTHER_TOOLS_PLACEHOLDER.search(content),
        None if has_own else _TEMPLATED.search(content),
    )
    offsets = [mark.start() for mark in marks if mark] + ([] if template is None else [template])
    offsets += (_offset_of(content, name) for name in unknown[:_MOST_LOCATED])
    if offsets:
        return _another_tools(text, min(offsets))
    if _OTHER_TOOLS_FILES.fullmatch(os.path.basename(text.file)):
        return Reason("it is a Serverless file", is_checked=False, belongs_to_another_tool=True)
    if settings.framework != NO_FRAMEWORK and all(key.search(content) for key in _COLLECTOR_KEYS):
        reason = "it holds a config of the OpenTelemetry Collector for another tool"
        return Reason(reason, is_checked=False, belongs_to_another_tool=True)
    schemas = [pointer.location for pointer in other_tool_schemas(parsed) if pointer]
    # A TOML file that only names a published schema is nearly always the file of that tool.
    schemas = [location for location in schemas if not (is_toml and is_url(location))]
    is_itself_a_schema = any("://json-schema.org/" in location for location in schemas)
    if is_itself_a_schema or not (schemas or has_own):
        return None
    roots = (document.root for document in parsed.documents)
    keys = {key for root in roots if isinstance(root, Mapping) for key in root.entries}
    undefined = referenced_top_level_keys(content) - keys
    # `${HOME}` is a shell's. In a file that calls no resolver, `${var.x}` is probably Terraform's.
    others = [
        name for name in sorted(undefined) if name.isupper() or not (calls or near_miss(name, keys))
    ]
    offsets = [_offset_of(content, name) for name in others[:_MOST_LOCATED]]
    return _another_tools(text, min(offsets)) if offsets else DETECTED


def _first_template(parsed: ParsedFile, content: str, *, even_in_text: bool) -> int | None:
    """Find a template mark that makes a value, and is not within text such as `Hi {{ name }}`."""
    for mark in islice(_TEMPLATED.finditer(content), _MOST_LOCATED):
        cursor = cursor_at(parsed, mark.start() + 1)
        node = cursor.node if cursor and cursor.span is cursor.node else None
        text = (
            node.value.strip() if isinstance(node, Scalar) and isinstance(node.value, str) else ""
        )
        is_whole = text.startswith(("{{", "{%")) and text.endswith(("}}", "%}"))
        if even_in_text or not text or is_whole or content[mark.start() - 1] == "$":
            return mark.start()
    return None


def _offset_of(content: str, name: str) -> int:
    found = re.search(rf"\$\{{\s*{re.escape(name)}(?!\w)", content)
    return found.start() if found else 0


def _another_tools(text: SourceText, offset: int) -> Reason:
    why = f"line {text.position(offset)[0] + 1} has another tool's placeholder"
    return Reason(why, is_checked=False, belongs_to_another_tool=True)
