"""Joins the parts of this folder to the Framework protocol.

Detection runs in every project. The other parts are imported only once a Compose file is found.
"""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

from configlens.core.findings import Finding
from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.framework import Framework, Reason, ResolvedDocument
from configlens.engine.layers import Layer
from configlens.engine.references import NamedReference
from configlens.engine.settings import Options, Plan, Settings
from configlens.frameworks.compose.detection import is_compose_file
from configlens.resolution.context import Context
from configlens.resolution.dialect import Dialect
from configlens.resolution.variables import Variables
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Node

COMPOSE_FILE = Reason("it is a Compose file")
_DIALECT = "shell"


class Compose(Framework):
    """Reads Compose files and their `.env` as `docker compose` does."""

    name = "compose"
    title = "Compose"
    defines_keys = True
    rename_refusal = "Other Compose files and commands may use this name, so rename it by hand"

    def detect(self, cache: Cache, text: SourceText, settings: Settings) -> Reason | None:
        return COMPOSE_FILE if is_compose_file(cache, text) else None

    def complete_settings(
        self, cache: Cache, files: Sequence[ParsedFile], settings: Settings
    ) -> Settings:
        return replace(settings, dialect=settings.dialect or _DIALECT)

    def env_files(self, cache: Cache, plan: Plan, options: Options) -> tuple[str, ...]:
        """Compose reads only the `.env` in the first file's folder, and never one above it."""
        from configlens.engine.env_templates import template_beside

        if not os.path.isabs(plan.layers[0]):
            return super().env_files(cache, plan, options)
        file = os.path.join(os.path.dirname(plan.layers[0]), ".env")
        wants_template = (options.reads_templates or options.in_editor) and not cache.is_file(file)
        return ((template_beside(cache, file) if wants_template else None) or file,)

    def variables(self, cache: Cache, files: tuple[str, ...], process_env: bool) -> Variables:
        from configlens.frameworks.compose.variables import read_variables

        return read_variables(cache, files, process_env)

    def dialect(self, settings: Settings) -> Dialect:
        from configlens.frameworks.compose.variables import COMPOSE_SHELL

        return COMPOSE_SHELL if settings.dialect == _DIALECT else super().dialect(settings)

    def compose(self, layers: tuple[Layer, ...], context: Context) -> Node:
        from configlens.frameworks.compose.merge_tags import apply_merge_tags

        return apply_merge_tags(super().compose(layers, context), layers)

    def references(self, document: ResolvedDocument) -> Iterable[NamedReference]:
        from configlens.frameworks.compose.references import service_dependencies

        return service_dependencies(document.root)

    def check(self, document: ResolvedDocument, findings: list[Finding]) -> list[Finding]:
        from configlens.frameworks.compose.findings import final_findings

        return final_findings(document, findings)
