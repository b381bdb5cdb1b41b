"""Joins the parts of this folder to the Framework protocol.

Detection runs in every project. The other parts are imported only once a Compose file is found.
"""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

from configlens.core.paths import Path
from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.framework import Reason, Suggestions
from configlens.engine.layers import Layer
from configlens.engine.merged_files import MergedFiles, MergeRequest, MergingFramework
from configlens.engine.settings import ConfigPlans, Options, Plan, Settings
from configlens.frameworks.compose.detection import is_compose_file
from configlens.frameworks.compose.folders import (
    VALID_NAME,
    files_with_compose_names,
    folders_in_repository,
    has_compose_name,
)
from configlens.python.schemas import schema_of
from configlens.resolution.context import Context
from configlens.resolution.dialect import Dialect
from configlens.resolution.values import Value
from configlens.resolution.variables import Variables
from configlens.schema.loading import Schema
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Node

COMPOSE_FILE = Reason("it is a Compose file")
_DIALECT = "shell"


class Compose(MergingFramework):
    """Reads Compose files and their `.env` as `docker compose` does."""

    name = "compose"
    title = "Compose"
    defines_keys = True
    rename_refusal = (
        "Only the name of a service, a volume, a network, a secret or a config can be renamed"
    )
    valid_name = VALID_NAME

    def detect(self, cache: Cache, text: SourceText, settings: Settings) -> Reason | None:
        has_other_schema = settings.schema and not has_compose_name(text.file)
        return COMPOSE_FILE if not has_other_schema and is_compose_file(cache, text) else None

    def plans(self, cache: Cache, file: str, settings: Settings) -> list[ConfigPlans]:
        from configlens.frameworks.compose.plans import config_of

        return [config_of(cache, file, settings)]

    def including_configs(self, cache: Cache, file: str, settings: Settings) -> list[ConfigPlans]:
        from configlens.frameworks.compose.includers import outermost_includer

        includer = outermost_includer(cache, file)
        text = cache.read(includer) if includer else None
        return (
            self.plans(cache, text.file, settings) if text and is_compose_file(cache, text) else []
        )

    def distant_readers(self, cache: Cache, env_file: str) -> Iterable[str]:
        above = folders_in_repository(cache, os.path.dirname(env_file))[1:]
        return [file for folder in above for file in files_with_compose_names(cache, folder)]

    def complete_settings(
        self, cache: Cache, files: Sequence[ParsedFile], settings: Settings
    ) -> Settings:
        return replace(settings, dialect=settings.dialect or _DIALECT)

    def env_files(self, cache: Cache, plan: Plan, options: Options) -> tuple[str, ...]:
        from configlens.frameworks.compose.plans import default_env_file

        if not os.path.isabs(plan.layers[0]):
            return super().env_files(cache, plan, options)
        return (default_env_file(cache, plan, options),)

    def variables(self, cache: Cache, files: tuple[str, ...], process_env: bool) -> Variables:
        from configlens.frameworks.compose.variables import read_variables

        return read_variables(cache, files, process_env)

    def dialect(self, settings: Settings) -> Dialect:
        from configlens.frameworks.compose.variables import COMPOSE_SHELL

        return COMPOSE_SHELL if settings.dialect == _DIALECT else super().dialect(settings)

    def schema(self, cache: Cache, settings: Settings) -> Schema | None:
        from configlens.frameworks.compose.official_schema import official_schema

        return schema_of(cache, settings) or official_schema()

    def compose(self, layers: tuple[Layer, ...], context: Context) -> Node:
        from configlens.frameworks.compose.merge_tags import without_tags

        return without_tags(layers[0], super().compose(layers, context))

    def application_value(self, resolved: Value, context: Context) -> Value:
        from configlens.frameworks.compose.type_checks import convert

        return convert(resolved)

    def merge_files(self, request: MergeRequest) -> MergedFiles:
        from configlens.frameworks.compose.project import Project

        return Project(request, self).results()

    def meaning(self, path: Path, value: Value) -> str | None:
        from configlens.frameworks.compose.type_checks import meaning

        return meaning(path, value)

    def suggestions(self, root: Value, path: Path, *, for_key: bool) -> Suggestions | None:
        from configlens.frameworks.compose.names import suggestions

        return suggestions(root, path, for_key=for_key)
