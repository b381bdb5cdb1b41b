"""Joins the parts of this folder to the Framework protocol.

Detection runs in every project. The other parts are imported only once a Hydra file is found.
"""

from collections.abc import Sequence
from dataclasses import replace

from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.framework import Reason
from configlens.engine.merged_files import MergedFiles, MergeRequest, MergingFramework
from configlens.engine.settings import ConfigPlans, Plan, Settings
from configlens.frameworks.hydra.location import locate
from configlens.python.schemas import schema_of
from configlens.resolution.context import Context
from configlens.resolution.values import Value
from configlens.schema.loading import Schema
from configlens.syntax.parsed_file import ParsedFile

IN_CONFIG_FOLDER = Reason("it is in the config folder of a Hydra application")


class Hydra(MergingFramework):
    """Shows a file inside a composition that holds it, as Hydra would compose that."""

    name = "hydra"
    title = "Hydra"
    defines_keys = True

    def detect(self, cache: Cache, text: SourceText, settings: Settings) -> Reason | None:
        return IN_CONFIG_FOLDER if locate(cache, text, settings) else None

    def plans(self, cache: Cache, file: str, settings: Settings) -> list[ConfigPlans]:
        from configlens.frameworks.hydra.selection import plans_for

        return [plans_for(cache, file, settings)]

    def further_environments(self, cache: Cache, plan: Plan) -> list[str]:
        from configlens.frameworks.hydra.selection import environment_names

        return environment_names(cache, plan)

    def further_plan(self, cache: Cache, plan: Plan, environment: str) -> Plan | None:
        from configlens.frameworks.hydra.selection import plan_named

        return plan_named(cache, plan, environment)

    def complete_settings(
        self, cache: Cache, files: Sequence[ParsedFile], settings: Settings
    ) -> Settings:
        return replace(settings, dialect=settings.dialect or "omegaconf")

    def schema(self, cache: Cache, settings: Settings) -> Schema | None:
        return schema_of(cache, settings)

    def application_value(self, resolved: Value, context: Context) -> Value:
        if not isinstance(resolved.data, dict) or "hydra" not in resolved.data:
            return resolved
        return resolved.with_data({k: value for k, value in resolved.data.items() if k != "hydra"})

    def merge_files(self, request: MergeRequest) -> MergedFiles:
        from configlens.frameworks.hydra.results import Results

        return Results(request, self).merged_files()
