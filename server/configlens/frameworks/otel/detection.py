"""Tells the configs of the collector and of the SDKs by their top-level keys."""

import glob
import os
import re

from configlens.core.text import SourceText, with_line_feeds
from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.syntax import formats
from configlens.syntax.cursor import find
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Mapping, Node, Sequence

SECTIONS = ("receivers", "processors", "exporters", "connectors", "extensions")

_COLLECTOR_KEYS = frozenset({*SECTIONS, "service"})
_SDK_KEYS = frozenset(
    {"tracer_provider", "meter_provider", "logger_provider", "propagator", "resource"}
    | {"attribute_limits", "instrumentation/development", "distribution", "disabled", "log_level"}
)
_KEYS = "|".join([*SECTIONS, "service", "file_format"])
_FIRST_KEY = re.compile(rf"\ufeff?[\"']?(?:{_KEYS})[\"']?[ \t]*:")
_LATER_KEY = re.compile(rf"\n[\"']?(?:{_KEYS})[\"']?[ \t]*:")
_NAME_SHOWS_IT = re.compile(r"otel|opentelemetry|collector", re.IGNORECASE)
# Helm, Jinja or ERB must render such a file first. Within quotes, a mark may be the config's own.
_TEMPLATE_MARK = re.compile(r"(?m)^[^#\"'\r\n]*(?:\{[{%]|<%|%\{ ?(?:if|for) )")
_MOST_NEIGHBOURS = 200


def is_sdk_config(root: Node) -> bool:
    keys = root.entries.keys() if isinstance(root, Mapping) else frozenset[str]()
    return "file_format" in keys and not _SDK_KEYS.isdisjoint(keys)


def has_pipelines(root: Node) -> bool:
    found = find(root, ("service", "pipelines"))
    pipelines = found[1].entries.values() if found and isinstance(found[1], Mapping) else ()
    return any(find(entry.value, (key,)) for entry in pipelines for key in SECTIONS)


def has_collector_keys(root: Node) -> bool:
    """Say whether a document could be a collector's config, or a part to merge into one."""
    entries = root.entries if isinstance(root, Mapping) else {}
    names = {name.partition("::")[0] for name in entries}
    # Alertmanager has a list of receivers.
    has_list = any(isinstance(entry.value, Sequence) for entry in entries.values())
    return has_pipelines(root) or (bool(names) and names <= _COLLECTOR_KEYS and not has_list)


def candidate(cache: Cache, text: SourceText | None) -> ParsedFile | None:
    """Parse a file, unless its text rules it out."""
    if text is None or formats.format_of(text.file) is not formats.YAML:
        return None
    has_key = _FIRST_KEY.match(text.content) or _LATER_KEY.search(with_line_feeds(text.content))
    is_possible = has_key and not ("{" in text.content and _TEMPLATE_MARK.search(text.content))
    return parsed_file(cache, text.file) if is_possible else None


def is_collector_config(cache: Cache, parsed: ParsedFile) -> bool:
    """Detect a config by its pipelines, and a part of one by its name or by a config beside it."""
    root, file = parsed.documents[0].root, parsed.text.file
    if has_pipelines(root):
        return True
    if not has_collector_keys(root):
        return False
    has_both_ends = find(root, ("receivers",)) and find(root, ("exporters",))
    # Many an application's config has only the key `service`.
    is_telling = any(find(root, (key,)) or find(root, ("service", key)) for key in SECTIONS)
    is_telling = is_telling or find(root, ("service", "telemetry")) is not None
    return bool(has_both_ends) or (
        is_telling
        and (
            _NAME_SHOWS_IT.search(os.path.basename(file)) is not None
            or any(map(has_pipelines, configs_beside(cache, file)))
        )
    )


def configs_beside(cache: Cache, file: str) -> list[Node]:
    """Return the other documents in a file's folder that have a collector's keys."""
    pattern = os.path.join(glob.escape(os.path.dirname(file)), "*.y*ml")
    files = cache.glob(pattern)[:_MOST_NEIGHBOURS] if os.path.isabs(file) else ()
    parsed = (candidate(cache, cache.read(other)) for other in files if other != file)
    roots = (found.documents[0].root for found in parsed if found)
    return [root for root in roots if has_collector_keys(root)]
