"""The settings of the project file, defined once. Its JSON Schema and its manual derive from it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from configlens.project.choices import CHOICES


class Scope(StrEnum):
    TOP = "top level"
    CONFIG = "config"
    ENVIRONMENT = "environment"


@dataclass(frozen=True, slots=True)
class Setting:
    name: str
    scopes: tuple[Scope, ...]
    rule: dict[str, Any]
    description: str


_TEXT = {"type": "string", "minLength": 1}
_TEXTS = {"type": "array", "items": _TEXT}
_FLAG = {"type": "boolean"}
_STUBS = {
    "type": "object",
    "additionalProperties": {"type": ["string", "number", "boolean"], "writeOnly": True},
}
_ANYWHERE = tuple(Scope)
_SHARED = (Scope.TOP, Scope.CONFIG)
_LAYERED = (Scope.CONFIG, Scope.ENVIRONMENT)

SETTINGS = (
    Setting(
        "config",
        (Scope.TOP,),
        {"type": "array", "items": {"$ref": "#/$defs/config"}},
        "One `[[config]]` table for each config.",
    ),
    Setting("files", _LAYERED, _TEXTS, "The layers, lowest first. Globs are allowed."),
    Setting("optional-files", _LAYERED, _TEXTS, "Layers above `files` that need not exist."),
    Setting(
        "each",
        (Scope.CONFIG,),
        _TEXT,
        "A glob. Every match is a config of its own, on top of any `files`.",
    ),
    Setting("schema", (Scope.CONFIG,), _TEXT, "The schema's path or URL."),
    Setting(
        "environments",
        (Scope.CONFIG,),
        {"type": "object", "additionalProperties": {"$ref": "#/$defs/environment"}},
        "One table for each environment. The first is active until another is picked.",
    ),
    Setting(
        "env-files",
        _ANYWHERE,
        _TEXTS,
        "Where variables are read. Later ones win, and none needs to exist. "
        "The default is the nearest `.env`.",
    ),
    Setting(
        "process-env",
        _ANYWHERE,
        _FLAG,
        "Whether the process environment is read. It is by default, and wins over env files.",
    ),
    Setting(
        "stubs",
        _ANYWHERE,
        _STUBS,
        'Values for deferred placeholders, as in `"ssm:/db/port" = "5432"`.',
    ),
    Setting(
        "resolvers",
        _SHARED,
        _TEXTS,
        "The application's own resolvers. Their values are unknown until it runs.",
    ),
    Setting("file-roots", _SHARED, _TEXTS, "More folders that `file:` may read."),
    Setting("profile", _SHARED, {"enum": [*CHOICES["profile"]]}, "How values are coerced."),
    Setting("mode", _SHARED, {"enum": [*CHOICES["mode"]]}, "How strictly values are checked."),
    Setting("dialect", _SHARED, {"enum": [*CHOICES["dialect"]]}, "How placeholders are written."),
    Setting(
        "framework",
        _SHARED,
        {"enum": [*CHOICES["framework"]]},
        "The tool whose rules the files follow. It is detected by default, and `none` stops that.",
    ),
    Setting("offline", _SHARED, _FLAG, "Whether remote schemas come only from the cache."),
)


def project_schema(*, in_pyproject: bool = False) -> dict[str, Any]:
    top = _table(Scope.TOP)
    if in_pyproject:
        top = {"properties": {"tool": {"properties": {"configlens": top}}}}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "The configlens project file",
        **top,
        "$defs": {scope.value: _table(scope) for scope in _LAYERED},
    }


def _table(scope: Scope) -> dict[str, Any]:
    settings = (each for each in SETTINGS if scope in each.scopes)
    return {
        "type": "object",
        "properties": {s.name: {"description": s.description, **s.rule} for s in settings},
        "additionalProperties": False,
    }
