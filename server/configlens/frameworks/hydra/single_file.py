"""Reads a Hydra file without composing it, where detection is off and in the library."""

from collections.abc import Sequence
from dataclasses import replace

from configlens.dialects.holoconf.detection import uses_holoconf
from configlens.dialects.omegaconf.detection import uses_omegaconf
from configlens.engine.cache import Cache
from configlens.engine.framework import Framework
from configlens.engine.settings import Settings
from configlens.frameworks.hydra.detection import completeness_of
from configlens.python.schemas import schema_of
from configlens.resolution.context import Completeness, Context
from configlens.resolution.values import Value
from configlens.schema.loading import Schema
from configlens.syntax import formats
from configlens.syntax.parsed_file import ParsedFile

_DIALECT = "omegaconf"
# Hydra takes these keys out before the application sees its config.
_HYDRAS_OWN_KEYS = ("defaults", "hydra")


class SingleHydraFile(Framework):
    """Reads a file of a Hydra project as a partial config in the OmegaConf dialect."""

    name = "hydra"
    title = "Hydra"
    rename_refusal = "Hydra composes this file with others, which may use the key too"

    def applies_without_detection(
        self, cache: Cache, files: Sequence[ParsedFile], settings: Settings
    ) -> bool:
        return _completeness(cache, files, settings.dialect) is not Completeness.COMPLETE

    def complete_settings(
        self, cache: Cache, files: Sequence[ParsedFile], settings: Settings
    ) -> Settings:
        dialect = settings.dialect or _DIALECT
        completeness = _completeness(cache, files, settings.dialect)
        return replace(settings, dialect=dialect, completeness=completeness)

    def schema(self, cache: Cache, settings: Settings) -> Schema | None:
        return schema_of(cache, settings)

    def application_value(self, resolved: Value, context: Context) -> Value:
        if context.is_complete or not isinstance(resolved.data, dict):
            return resolved
        kept = {key: value for key, value in resolved.data.items() if key not in _HYDRAS_OWN_KEYS}
        return resolved.with_data(kept)


def _completeness(cache: Cache, files: Sequence[ParsedFile], dialect: str | None) -> Completeness:
    """Return `COMPLETE` unless the layers belong to a Hydra project."""
    texts = [parsed.text for parsed in files if parsed.format is formats.YAML]
    if not texts or dialect not in (None, _DIALECT):
        return Completeness.COMPLETE
    is_omegaconf = dialect is not None or any(map(uses_omegaconf, texts))
    if not is_omegaconf and any(map(uses_holoconf, texts)):
        return Completeness.COMPLETE
    return completeness_of(cache, texts[0].file, texts[0].content, must_be_sure=not is_omegaconf)
