"""Reads SchemaStore's catalogue, which says which published schema a file of a given name has."""

import json
import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import PurePath

from configlens.core.text import SourceText
from configlens.schema.documents import is_url

CATALOGUE_URL = "https://www.schemastore.org/api/json/catalog.json"

_ALTERNATIVES = re.compile(r"\{([^{}]*)\}")
_MOST_GROUPS = 3
# The address is written into the user's file, so it must be one plain word.
_PLAIN_URL = re.compile(r"[\w:/.%+@?&=~#-]{1,500}", re.ASCII)


@dataclass(frozen=True, slots=True)
class PublishedSchema:
    """An entry of the catalogue. A pattern that starts with `!` excludes files."""

    name: str
    url: str
    patterns: tuple[str, ...]


@lru_cache(maxsize=1)
def read_catalogue(text: SourceText) -> tuple[PublishedSchema, ...]:
    """Return the entries that name files. There are none if the text is no catalogue."""
    try:
        listed = json.loads(text.content.removeprefix("\ufeff"))["schemas"]
    except (ValueError, RecursionError, LookupError, TypeError):
        return ()
    found: list[PublishedSchema] = []
    for entry in listed if isinstance(listed, list) else ():
        match entry:
            case {"name": str(name), "url": str(url), "fileMatch": list(patterns)}:
                if is_url(url) and _PLAIN_URL.fullmatch(url):
                    usable = tuple(pattern for pattern in patterns if isinstance(pattern, str))
                    found.append(PublishedSchema(name, url, usable))
    return tuple(found)


def schemas_for(file: str, catalogue: SourceText) -> list[PublishedSchema]:
    """Return the schemas whose patterns match a file, the one with the longest pattern first."""
    path = PurePath(file).parts
    lengths: dict[PublishedSchema, int] = {}
    for schema in read_catalogue(catalogue):
        matching = [p for p in schema.patterns if _matches(path, p.removeprefix("!"))]
        if matching and not any(pattern.startswith("!") for pattern in matching):
            lengths[schema] = max(len(pattern.replace("*", "")) for pattern in matching)
    return sorted(lengths, key=lengths.__getitem__, reverse=True)


def _matches(path: tuple[str, ...], pattern: str) -> bool:
    """Match a pattern against the end of a path. `**` stands for any number of folders."""
    if group := _ALTERNATIVES.search(pattern):
        start, end = pattern[: group.start()], pattern[group.end() :]
        is_small = pattern.count("{") <= _MOST_GROUPS
        return is_small and any(_matches(path, start + part + end) for part in group[1].split(","))
    # Each of these is a number of the path's parts that are still to be matched.
    remaining = {len(path)}
    for part in reversed(pattern.removeprefix("./").strip("/").split("/")):
        if part == "**":
            remaining = set(range(max(remaining) + 1))
        else:
            remaining = {n - 1 for n in remaining if n and fnmatchcase(path[n - 1], part)}
        if not remaining:
            return False
    return True
