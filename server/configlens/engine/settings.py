"""How a config is to be read. Flags, modelines and the project file all say it in these terms."""

import os
from dataclasses import dataclass, fields, replace

from configlens.core.spans import Span
from configlens.resolution.context import Completeness
from configlens.resolution.values import Stub
from configlens.schema.documents import file_of, is_url

DEFAULT_ENVIRONMENT = "default"


@dataclass(frozen=True, slots=True)
class SchemaPointer:
    """`span` is where the schema is named, if that is in a file."""

    location: str
    span: Span | None = None


@dataclass(frozen=True, slots=True)
class Settings:
    """None leaves the choice to whoever ranks lower. Paths are absolute."""

    schema: SchemaPointer | None = None
    profile: str | None = None
    mode: str | None = None
    dialect: str | None = None
    env_files: tuple[str, ...] | None = None
    process_env: bool | None = None
    file_roots: tuple[str, ...] | None = None
    resolvers: tuple[str, ...] | None = None
    stubs: tuple[Stub, ...] | None = None
    offline: bool | None = None
    framework: str | None = None
    # Only a framework sets this.
    completeness: Completeness | None = None

    def over(self, lower: "Settings") -> "Settings":
        chosen = {each.name: getattr(self, each.name) for each in fields(self)}
        return replace(lower, **{name: each for name, each in chosen.items() if each is not None})


@dataclass(frozen=True, slots=True)
class Plan:
    """One config in one environment. Its settings rank below modelines."""

    layers: tuple[str, ...]
    environment: str = DEFAULT_ENVIRONMENT
    settings: Settings = Settings()
    # False when a layer is missing, which may hold any key.
    has_all_layers: bool = True
    # The framework that was detected. It applies unless the user names a framework or a dialect.
    detected_framework: str | None = None
    # The search for the nearest env file ends at any of these folders.
    roots: tuple[str, ...] = ()


# One config: a plan for each of its environments.
ConfigPlans = tuple[Plan, ...]


@dataclass(frozen=True, slots=True)
class Options:
    """What a front end asks for. Its settings outrank all others."""

    settings: Settings = Settings()
    # Only this environment, in the configs that have environments.
    environment: str | None = None
    # Only phase 1.
    structural: bool = False
    # Files come unasked, so not all of them are ours.
    in_editor: bool = False
    # The library turns this off, so that an application's values never depend on a guess.
    detects_frameworks: bool = True
    # A template such as `.env.example` may replace a missing `.env`, as it always may in an editor.
    reads_templates: bool = False

    def select(self, config: ConfigPlans) -> ConfigPlans:
        if self.environment is None or [p.environment for p in config] == [DEFAULT_ENVIRONMENT]:
            return config
        return tuple(plan for plan in config if plan.environment == self.environment)


def locate_schema(written: str, folder: str) -> str:
    """A URL as it is, and a path from `folder`."""
    if is_url(written):
        return written
    address, mark, fragment = written.partition("#/")
    file = file_of(address) if address.startswith("file://") else os.path.join(folder, address)
    return os.path.normpath(file) + mark + fragment
