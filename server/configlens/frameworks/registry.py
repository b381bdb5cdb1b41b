"""The frameworks, by the name that the `framework` setting gives them."""

from collections.abc import Sequence

from configlens.engine.cache import Cache
from configlens.engine.framework import Framework
from configlens.engine.settings import Settings
from configlens.frameworks.compose.framework import Compose
from configlens.frameworks.hydra.framework import Hydra
from configlens.frameworks.hydra.single_file import SingleHydraFile
from configlens.frameworks.otel.framework import OpenTelemetry
from configlens.frameworks.plain.framework import Plain
from configlens.frameworks.pydantic_settings.framework import PydanticSettings
from configlens.syntax.parsed_file import ParsedFile

# Detection tries these in order, and the first match wins.
TOOL_FRAMEWORKS: list[Framework] = [Compose(), PydanticSettings(), Hydra(), OpenTelemetry()]
# No setting names these, and they detect nothing.
_UNNAMED_FRAMEWORKS: list[Framework] = [SingleHydraFile()]
DEFAULT_FRAMEWORK: Framework = Plain()
FRAMEWORK_NAMES = tuple(framework.name for framework in (*TOOL_FRAMEWORKS, DEFAULT_FRAMEWORK))


def framework_named(name: str | None) -> Framework:
    named = (framework for framework in TOOL_FRAMEWORKS if framework.name == name)
    return next(named, DEFAULT_FRAMEWORK)


def framework_for(
    cache: Cache, name: str | None, files: Sequence[ParsedFile], settings: Settings
) -> Framework:
    """Return the framework that reads these layers. `name` is the one named or detected, if any."""
    if (named := framework_named(name)) is not DEFAULT_FRAMEWORK:
        return named
    applying = (
        framework
        for framework in (*TOOL_FRAMEWORKS, *_UNNAMED_FRAMEWORKS)
        if framework.applies_without_detection(cache, files, settings)
    )
    return next(applying, DEFAULT_FRAMEWORK)
