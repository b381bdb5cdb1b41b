"""The default framework, which applies to every file that no tool's framework reads."""

from collections.abc import Sequence
from dataclasses import replace

from configlens.core.text import SourceText
from configlens.dialects.omegaconf.detection import uses_omegaconf
from configlens.engine.cache import Cache
from configlens.engine.env_files import nearest_env_file
from configlens.engine.framework import Framework, Reason
from configlens.engine.settings import NO_FRAMEWORK, Options, Plan, Settings
from configlens.frameworks.plain.detection import detect_by_contents
from configlens.python.schemas import schema_of
from configlens.schema.loading import Schema
from configlens.syntax import formats
from configlens.syntax.parsed_file import ParsedFile


class Plain(Framework):
    """Reads a config by configlens's own rules, and detects one by its contents."""

    name = NO_FRAMEWORK

    def detect(self, cache: Cache, text: SourceText, settings: Settings) -> Reason | None:
        return detect_by_contents(cache, text, settings)

    def complete_settings(
        self, cache: Cache, files: Sequence[ParsedFile], settings: Settings
    ) -> Settings:
        """Choose the OmegaConf dialect for YAML or TOML that calls one of its resolvers."""
        texts = (parsed.text for parsed in files if parsed.format in (formats.YAML, formats.TOML))
        if settings.dialect is None and any(map(uses_omegaconf, texts)):
            return replace(settings, dialect="omegaconf")
        return settings

    def env_files(self, cache: Cache, plan: Plan, options: Options) -> tuple[str, ...]:
        """Give an environment that is found by its name, such as `prod`, `.env.prod` too."""
        usual = nearest_env_file(cache, plan.layers[0], plan.roots)
        if not plan.is_guessed:
            return usual
        name = f".env.{plan.environment}"
        return (*usual, *nearest_env_file(cache, plan.layers[0], plan.roots, name))

    def schema(self, cache: Cache, settings: Settings) -> Schema | None:
        return schema_of(cache, settings)
