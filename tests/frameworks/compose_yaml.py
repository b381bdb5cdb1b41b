"""Writes generated Compose documents as YAML, with tags, anchors and aliases."""

import json
import re
from typing import Any, NamedTuple

_PLAIN = re.compile(r"(?!(true|false|null)$)(\.{0,2}/|[a-z$])[\w./${}=:-]*(?<!:)", re.IGNORECASE)


class Marked(NamedTuple):
    """A value after a tag or an anchor, such as `!reset` or `&base`."""

    mark: str
    value: Any


class Alias(NamedTuple):
    name: str


def yaml_text(documents: list[dict[str, Any]]) -> str:
    return "---\n".join(_after_colon(document, "").lstrip() + "\n" for document in documents)


def _after_colon(value: Any, indent: str) -> str:
    """Return what follows a key's colon or an item's dash."""
    deeper = indent + "  "
    match value:
        case Marked(mark, inner):
            return f" {mark}{_after_colon(inner, indent)}"
        case Alias(name):
            return f" *{name}"
        case dict() if value:
            return "".join(f"\n{indent}{key}:{_after_colon(value[key], deeper)}" for key in value)
        case list() if value:
            return "".join(f"\n{indent}-{_after_colon(item, deeper)}" for item in value)
        case str() if _PLAIN.fullmatch(value):
            return f" {value}"
    return f" {json.dumps(value, ensure_ascii=False)}"
