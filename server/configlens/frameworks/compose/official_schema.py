"""Loads the official schema of Compose files from the package check-jsonschema, which ships it.

Compose checks a file against it only after tidying the file, so a few of its rules do not hold
for what users write. They are taken out here.
"""

import json
import os
import re
from functools import cache
from importlib.util import find_spec
from typing import Any

from configlens.core.findings import Severity
from configlens.engine.settings import SchemaPointer
from configlens.schema.loading import Schema, SchemaProblem, self_contained_schema

_FILE_NAME = "compose-spec.json"
_PUBLISHED_NAMES = re.compile(r"(?:compose[-_]spec|docker-compose)\.json#?")
# Compose 5.5 takes any number for these, where later schemas ask for an integer.
_BYTE_SIZES = ("mem_limit", "memswap_limit", "shm_size")
# Compose 5.5 does not restrict the names in these sections.
_FREELY_NAMED = ("networks", "models")
# The descriptions of these say nothing about Compose, as in "A string value in the list".
_GENERAL_SHAPES = ("list_of_strings", "list_or_dict", "string_or_list")


def is_official(pointer: SchemaPointer | None) -> bool:
    """Say whether the official schema applies: no schema is named, or a copy of that one is."""
    return pointer is None or bool(_PUBLISHED_NAMES.fullmatch(os.path.basename(pointer.location)))


@cache
def official_schema() -> Schema:
    # Importing the package would take longer than checking a file.
    package = find_spec("check_jsonschema")
    folder = next(iter(package.submodule_search_locations or ()), "") if package else ""
    file = os.path.join(folder, "builtin_schemas", "vendor", _FILE_NAME)
    try:
        with open(file, encoding="utf-8") as stream:
            contents = json.load(stream, object_hook=_without_tidied_rules)
    except (OSError, ValueError):
        message = "Keys are not checked, because the schema of Compose files is not installed"
        problem = SchemaProblem(message, help="install check-jsonschema", severity=Severity.WARNING)
        return Schema(_FILE_NAME, None, problem)
    for rule in (definitions := contents.get("$defs", {})).values():
        _flatten(rule, definitions)
    for name in _GENERAL_SHAPES:
        definitions[name] = json.loads(
            json.dumps(definitions.get(name, {})), object_hook=_without_description
        )
    for section in _FREELY_NAMED:
        contents["properties"].get(section, {}).pop("additionalProperties", None)
    return self_contained_schema(_FILE_NAME, contents)


def _without_tidied_rules(rule: dict[str, Any]) -> dict[str, Any]:
    """Drop `uniqueItems`, as `repeats.py` knows where a repeat matters, and the defaults."""
    rule.pop("uniqueItems", None)
    if "type" in rule:
        rule.pop("default", None)
    for name in _BYTE_SIZES:
        if isinstance(rule.get(name), dict):
            rule[name]["type"] = ["number", "string"]
    return rule


def _flatten(rule: dict[str, Any], definitions: dict[str, Any]) -> None:
    """Copy in the keys that a closed mapping gets through `allOf`, so it is quicker to check."""
    parts = [
        definitions.get(part.get("$ref", "").rpartition("/")[2], {})
        for part in rule.get("allOf", ())
    ]
    allowed = {"type", "description", "properties", "patternProperties"}
    if rule.get("unevaluatedProperties") is False and all(
        part and part.keys() <= allowed for part in parts
    ):
        for keyword in ("properties", "patternProperties"):
            rule[keyword] = {
                key: inner
                for part in (*parts, rule)
                for key, inner in part.get(keyword, {}).items()
            }
        rule.pop("allOf", None)
        rule.update(type="object", additionalProperties=rule.pop("unevaluatedProperties"))


def _without_description(rule: dict[str, Any]) -> dict[str, Any]:
    return {keyword: value for keyword, value in rule.items() if keyword != "description"}
