"""Which files are ours. An editor sends every YAML and JSON file, and most belong to others."""

import os
import re
from collections.abc import Collection
from enum import Enum

from configlens.core.messages import near_miss
from configlens.dialects.registry import dialect_named
from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.engine.modeline import Header, read_headers
from configlens.engine.settings import Settings
from configlens.frameworks.plain.detection import calls_omegaconf
from configlens.syntax import formats
from configlens.syntax.formats import format_of
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Mapping

_ANY_SIGN = re.compile(r"configlens:|\$schema|\$\{|\{[{%]")
_COMMENT = re.compile(r"(?:^|(?<=\s))#.*")
_FOREIGN = re.compile(
    r"\{\{|\{%"  # GitHub Actions, Helm, Jinja
    r"|\$\$\{[\w.]+\}"  # an escape in OpenTelemetry, Terraform and Compose
    r"|(?<!\\)\$\{(?:"
    r"\d+\}|"  # a group of a pattern
    r"(?:env:)?\w+:[-?+=]|[A-Z_][A-Z0-9_]*[-?+=]"  # shell, Compose, OpenTelemetry
    r"|\w+\(|env:\w+\s*,\s*[^\s=,}]+\s*\}"  # Serverless
    r")"
)
_TEMPLATED = re.compile(r"\{[{%]")
_CALL = re.compile(r"(?<!\\)\$\{\s*([\w.-]+)\s*:")
_REFERENCE = re.compile(r"(?<!\\)\$\{\s*([^\s.\[,}:$][^.\[,}:$\n]*)(?=[.\[,}])(?![\w.-]*\s*:)")
_OTHER_TOOLS_FILES = re.compile(r"serverless(\..*)?\.ya?ml", re.IGNORECASE)


class Claim(Enum):
    """Why a file is checked, or why it is not."""

    PROJECT_FILE = "it is a project file"
    PROJECT = "the project file lists it"
    MODELINE = "it has a modeline"
    SIBLING = "it has a schema beside it"
    ADOPTED = "it has an env: or oc. placeholder or points to a schema"
    READ = "a config reads its variables"
    FOREIGN = "it has the placeholders of another tool"
    UNCLAIMED = "it has no modeline, no schema beside it and no env: placeholder"

    @property
    def is_checked(self) -> bool:
        return self not in (Claim.FOREIGN, Claim.UNCLAIMED)


def sibling_schema(cache: Cache, file: str) -> str | None:
    if not os.path.isabs(file):
        return None
    stem = os.path.splitext(file)[0]
    # The stem of `.env.prod` is `.env`, but a schema of its own comes first.
    for base in (file, stem) if format_of(file) is formats.DOTENV else (stem,):
        for extension in ("yaml", "yml", "json"):
            if cache.exists(candidate := f"{base}.schema.{extension}"):
                return candidate
    return None


def claim_unlisted(cache: Cache, file: str, inherited: Settings, *, is_adopted: bool) -> Claim:
    """For a file that no project lists. `inherited` are the settings of the one above it."""
    if sibling_schema(cache, file):
        return Claim.SIBLING
    text = cache.read(file)
    # Most files, huge lock files among them, are turned down without being parsed.
    if text is None or format_of(file) is formats.JSON or not _ANY_SIGN.search(text.content):
        return Claim.UNCLAIMED
    parsed = parsed_file(cache, file)
    headers = read_headers(parsed) if parsed else []
    if any(header.modeline for header in headers):
        return Claim.MODELINE
    if is_adopted:
        return Claim.ADOPTED
    return (
        _claim_by_contents(parsed, headers, inherited.resolvers or ())
        if parsed
        else Claim.UNCLAIMED
    )


def _claim_by_contents(
    parsed: ParsedFile, headers: list[Header], resolvers: Collection[str]
) -> Claim:
    file = parsed.text.file
    if (format_of(file) or formats.YAML) is not formats.YAML:
        return Claim.UNCLAIMED
    pointers = [header.other_tool_schema.location for header in headers if header.other_tool_schema]
    content = _COMMENT.sub("", parsed.text.content)
    if calls_omegaconf(parsed.text) and not _TEMPLATED.search(content):
        return Claim.ADOPTED
    calls = set(_CALL.findall(content))
    known = {*dialect_named(None).resolvers, *resolvers, "ref"}
    meant = {name if name in known else near_miss(name, known) for name in calls}
    if (
        _FOREIGN.search(content)
        or None in meant
        or _OTHER_TOOLS_FILES.fullmatch(os.path.basename(file))
    ):
        return Claim.FOREIGN
    is_schema = any("://json-schema.org/" in each for each in pointers)
    if is_schema or not (pointers or "env" in meant):
        return Claim.UNCLAIMED
    keys = {k for d in parsed.documents if isinstance(d.root, Mapping) for k in d.root.entries}
    strangers = set(_REFERENCE.findall(content)) - keys
    # `${HOME}` is a shell's. Without a call of ours, `${var.x}` is more likely another tool's too.
    if any(name.isupper() or not (calls or near_miss(name, keys)) for name in strangers):
        return Claim.FOREIGN
    return Claim.ADOPTED
