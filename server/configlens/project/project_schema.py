"""Defines the project file's settings. Its JSON Schema and the manual's table follow this list."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from configlens.project.choices import CHOICES


class Scope(StrEnum):
    """A kind of table in the project file, in which a setting may be written."""

    TOP = "top level"
    CONFIG = "config"
    ENVIRONMENT = "environment"


@dataclass(frozen=True, slots=True)
class Setting:
    """One key of the project file. `rule` is its JSON Schema, and hover shows `description`."""

    name: str
    scopes: tuple[Scope, ...]
    rule: dict[str, Any]
    description: str


_STRING = {"type": "string", "minLength": 1}
_STRING_LIST = {"type": "array", "items": _STRING}
_BOOLEAN = {"type": "boolean"}
_STUBS = {
    "type": "object",
    "additionalProperties": {"type": ["string", "number", "boolean"], "writeOnly": True},
}
_ANYWHERE = tuple(Scope)
_TOP_OR_CONFIG = (Scope.TOP, Scope.CONFIG)
_CONFIG_OR_ENVIRONMENT = (Scope.CONFIG, Scope.ENVIRONMENT)

SETTINGS = (
    Setting(
        "config",
        (Scope.TOP,),
        {"type": "array", "items": {"$ref": "#/$defs/config"}},
        "One `[[config]]` table for each set of files that the application loads together.",
    ),
    Setting(
        "files",
        _CONFIG_OR_ENVIRONMENT,
        _STRING_LIST,
        "The files to merge. Later ones override earlier ones. Globs are allowed.",
    ),
    Setting(
        "optional-files",
        _CONFIG_OR_ENVIRONMENT,
        _STRING_LIST,
        "Files to merge after `files`. A missing one is skipped.",
    ),
    Setting(
        "each",
        (Scope.CONFIG,),
        _STRING,
        "A glob. Each file that matches is checked as a separate config, merged after any `files`.",
    ),
    Setting(
        "schema",
        (Scope.CONFIG,),
        _STRING,
        "The schema's path or URL, or a Python type such as `app/settings.py:Settings`.",
    ),
    Setting(
        "environments",
        (Scope.CONFIG,),
        {"type": "object", "additionalProperties": {"$ref": "#/$defs/environment"}},
        "One table for each environment, such as `dev` or `prod`. "
        "The editor shows the values of the first until you pick another.",
    ),
    Setting(
        "env-files",
        _ANYWHERE,
        _STRING_LIST,
        "The env files to read variables from. Later ones win, and a missing one is skipped. "
        "The default is the nearest `.env`.",
    ),
    Setting(
        "process-env",
        _ANYWHERE,
        _BOOLEAN,
        "Whether to read the process environment, which wins over env files. The default is true.",
    ),
    Setting(
        "stubs",
        _ANYWHERE,
        _STUBS,
        "Values to assume for placeholders that are only resolved when the application runs, "
        'as in `"ssm:/db/port" = "5432"`.',
    ),
    Setting(
        "overrides",
        _CONFIG_OR_ENVIRONMENT,
        _STRING_LIST,
        "For a Hydra config, overrides as its command line takes them, such as `db=mysql`.",
    ),
    Setting(
        "secrets",
        _TOP_OR_CONFIG,
        _STRING_LIST,
        "Variables and keys whose values are always masked, as in `LICENCE` or `*_DSN`.",
    ),
    Setting(
        "not-secrets",
        _TOP_OR_CONFIG,
        _STRING_LIST,
        "Variables and keys that only look secret, and whose values are shown.",
    ),
    Setting(
        "resolvers",
        _TOP_OR_CONFIG,
        _STRING_LIST,
        "The names of the application's own resolvers, such as `vault` for `${vault:key}`. "
        "Their values are unknown until it runs.",
    ),
    Setting(
        "file-roots",
        _TOP_OR_CONFIG,
        _STRING_LIST,
        "More folders that `${file:…}` placeholders may read from.",
    ),
    Setting(
        "python-path",
        _TOP_OR_CONFIG,
        {**_STRING_LIST, "type": ["string", "array"], "minLength": 1},
        "Where to look for installed Python packages: a virtual environment, its interpreter or "
        "a folder of modules. The default is the project's `.venv` or `venv`, or the active one.",
    ),
    Setting(
        "profile",
        _TOP_OR_CONFIG,
        {"enum": [*CHOICES["profile"]]},
        "Which library's rules convert values to the schema's types. `none` converts nothing.",
    ),
    Setting(
        "mode",
        _TOP_OR_CONFIG,
        {"enum": [*CHOICES["mode"]]},
        "How strictly values are checked against the schema.",
    ),
    Setting(
        "dialect",
        _TOP_OR_CONFIG,
        {"enum": [*CHOICES["dialect"]]},
        "Which syntax the `${…}` placeholders use.",
    ),
    Setting(
        "framework",
        _TOP_OR_CONFIG,
        {"enum": [*CHOICES["framework"]]},
        "The tool whose rules the files follow. "
        "It is detected by default, and `none` turns detection off.",
    ),
    Setting(
        "offline",
        _TOP_OR_CONFIG,
        _BOOLEAN,
        "Whether to use only cached copies of remote schemas, and never download them.",
    ),
)


def project_schema(*, in_pyproject: bool = False) -> dict[str, Any]:
    """Return the JSON Schema of `configlens.toml`, or of a `pyproject.toml` that holds it."""
    top = _table(Scope.TOP)
    if in_pyproject:
        top = {"properties": {"tool": {"properties": {"configlens": top}}}}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "The configlens project file",
        **top,
        "$defs": {scope.value: _table(scope) for scope in _CONFIG_OR_ENVIRONMENT},
    }


def _table(scope: Scope) -> dict[str, Any]:
    settings = (setting for setting in SETTINGS if scope in setting.scopes)
    return {
        "type": "object",
        "properties": {
            setting.name: {"description": setting.description, **setting.rule}
            for setting in settings
        },
        "additionalProperties": False,
    }
