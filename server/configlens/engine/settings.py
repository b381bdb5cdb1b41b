"""The settings that say how to read a config, from flags, modelines or the project file."""

import os
import re
from dataclasses import dataclass, field, fields
from operator import attrgetter
from urllib.parse import unquote

from configlens.core.file_names import file_of, with_usual_drive
from configlens.core.spans import Span
from configlens.resolution.context import Completeness
from configlens.resolution.values import Stub
from configlens.schema.documents import is_url

# With this as the `framework` setting, the same files get the same findings as in version 1.
NO_FRAMEWORK = "none"
DEFAULT_ENVIRONMENT = "default"


@dataclass(frozen=True, slots=True)
class SchemaPointer:
    """A schema's path or URL. `span` is where a file names it, and is None for a flag."""

    location: str
    span: Span | None = None


@dataclass(frozen=True, slots=True)
class OverrideText:
    """An override as Hydra's command line takes it. `span` is None for a flag."""

    text: str
    span: Span | None = None


@dataclass(frozen=True, slots=True)
class Settings:
    """The settings from one source. None defers to a lower-priority source. Paths are absolute."""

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
    secrets: tuple[str, ...] | None = None
    not_secrets: tuple[str, ...] | None = None
    python_path: tuple[str, ...] | None = None
    overrides: tuple[OverrideText, ...] | None = None
    # The plans of the project file that name a framework. Their files may include unlisted ones.
    listed_plans: "tuple[Plan, ...] | None" = None
    # Only a framework sets this.
    completeness: Completeness | None = None

    def over(self, lower: "Settings") -> "Settings":
        """Return these settings, with each unset one taken from `lower`."""
        pairs = zip(_values_of(self), _values_of(lower), strict=True)
        return Settings(*[below if own is None else own for own, below in pairs])


_values_of = attrgetter(*(setting.name for setting in fields(Settings)))


@dataclass(frozen=True, slots=True)
class Plan:
    """The files and settings of one config in one environment. Modelines override its settings."""

    layers: tuple[str, ...]
    environment: str = DEFAULT_ENVIRONMENT
    # A plan is part of many cache keys, and its layers tell it from others much more quickly.
    settings: Settings = field(default=Settings(), hash=False)
    # False when a required file is missing. It might define any key, so none is reported missing.
    has_all_layers: bool = True
    # The framework that was detected. It applies unless the user names a framework or a dialect.
    detected_framework: str | None = None
    # The search for the nearest env file ends at any of these folders.
    roots: tuple[str, ...] = ()
    # A layer is left out of `layers`, because the workspace is not trusted to read it.
    has_withheld_layers: bool = False
    # A framework guessed that these layers belong together. The user may combine them with others.
    is_guessed: bool = False
    # A framework's own description of the environment, such as Hydra's primary and its choices.
    variant: tuple[str, ...] = ()


# One config: a plan for each of its environments.
ConfigPlans = tuple[Plan, ...]


@dataclass(frozen=True, slots=True)
class Options:
    """What a front end (command line, server or library) asks for.

    Its settings override those of modelines and of the project file.
    """

    settings: Settings = field(default=Settings(), hash=False)
    # Evaluate only this environment. A config that declares no environments is still evaluated.
    environment: str | None = None
    # Of the environments that are evaluated only on request, the user has picked these.
    picked_environments: tuple[str, ...] = ()
    # Check only keys and nesting, and resolve no placeholders.
    structural: bool = False
    # An editor sends every file that the user opens, including those of other tools.
    in_editor: bool = False
    # The library turns this off, so that an application's values never depend on a guess.
    detects_frameworks: bool = True
    # A template such as `.env.example` may replace a missing `.env`, as it always may in an editor.
    reads_templates: bool = False
    # These variables are secret wherever they are read, because some key uses them as secrets.
    secret_variables: frozenset[str] = frozenset()
    # A file that another includes is analysed within that one, and a fragment may rely on other
    # files of the repository. `resolve` turns this off, as it must use only the files it is given.
    finds_includers: bool = True
    # Only findings are shown, so a config that has none need not look for secrets elsewhere.
    shows_only_findings: bool = False

    @property
    def falls_back_on_templates(self) -> bool:
        """Say whether a file such as `.env.example` may stand in for a missing env file."""
        return self.reads_templates or self.in_editor

    def select(self, config: ConfigPlans) -> ConfigPlans:
        """Return the config's plans that the `environment` option selects."""
        if self.environment is None:
            return config
        selected = tuple(plan for plan in config if plan.environment == self.environment)
        is_default = config[0].environment == DEFAULT_ENVIRONMENT or config[0].is_guessed
        is_default_only = is_default and all(plan.is_guessed for plan in config[1:])
        return selected or (config[:1] if is_default_only else ())


# No standard has `file://./s.json`, but people write it and yaml-language-server reads it.
_RELATIVE_FILE_URI = re.compile(r"file:(?://(?!localhost/|[A-Za-z]:)|(?=\.))(?!/)")


def locate_schema(written: str, folder: str) -> str:
    """Return a URL unchanged, or a path made absolute from `folder`, keeping any `#/fragment`."""
    if is_url(written):
        return written
    address, mark, fragment = written.partition("#/")
    if relative := _RELATIVE_FILE_URI.match(address):
        file = os.path.join(folder, unquote(address[relative.end() :]))
    else:
        file = file_of(address) if address.startswith("file:/") else os.path.join(folder, address)
    return with_usual_drive(os.path.normpath(file)) + mark + fragment
