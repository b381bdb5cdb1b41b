"""Joins the parts of this folder to the Framework protocol.

Detection runs in every project. The other parts are imported only once a config is found.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from configlens.core.findings import Finding
from configlens.core.paths import Path
from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.framework import Framework, Reason, ResolvedDocument, Suggestions
from configlens.engine.references import NamedReference
from configlens.engine.settings import Settings
from configlens.frameworks.otel import detection
from configlens.resolution.values import Value
from configlens.syntax.parsed_file import ParsedFile

COLLECTOR_CONFIG = Reason("it is a config of the OpenTelemetry Collector")
SDK_CONFIG = Reason("it is a config of an OpenTelemetry SDK")


class OpenTelemetry(Framework):
    """Reads a config as the OpenTelemetry Collector does, or as an OpenTelemetry SDK does."""

    name = "otel"
    title = "OpenTelemetry"
    defines_keys = True
    rename_refusal = "Only the name of a collector's component can be renamed"
    valid_name = re.compile(r"[a-zA-Z][0-9a-zA-Z_]{0,62}(?:/[^\s$+<=>^`|~]+)?")

    def detect(self, cache: Cache, text: SourceText, settings: Settings) -> Reason | None:
        parsed = detection.candidate(cache, text)
        if parsed and detection.is_sdk_config(parsed.documents[0].root):
            return SDK_CONFIG
        return COLLECTOR_CONFIG if parsed and detection.is_collector_config(cache, parsed) else None

    def complete_settings(
        self, cache: Cache, files: Sequence[ParsedFile], settings: Settings
    ) -> Settings:
        if settings.dialect not in (None, "otel"):
            return settings
        is_collector = any(detection.has_collector_keys(file.documents[0].root) for file in files)
        return replace(settings, dialect="otel-collector" if is_collector else "otel")

    def references(self, document: ResolvedDocument) -> Iterable[NamedReference]:
        from configlens.frameworks.otel.components import references_of

        if not detection.has_collector_keys(document.root):
            return ()
        cache, file = document.context.files, document.layers[0].file
        beside = detection.configs_beside(cache, file) if isinstance(cache, Cache) else []
        layers = {layer.file for layer in document.layers}
        return references_of(document, [root for root in beside if root.file not in layers])

    def check(self, document: ResolvedDocument, findings: list[Finding]) -> list[Finding]:
        from configlens.frameworks.otel.unset_variables import is_caused_by_unset_variable

        return [one for one in findings if not is_caused_by_unset_variable(one, document.value)]

    def suggestions(self, root: Value, path: Path, *, for_key: bool) -> Suggestions | None:
        from configlens.frameworks.otel.components import suggestions

        return None if for_key else suggestions(root, path)
