"""The protocol between the engine and a framework: one tool's rules for its config files.

The methods are listed in the order that they are called. Their bodies are configlens's own rules,
so a framework subclasses `Framework` and overrides only what its tool does differently. It reads
files only through the cache, which keeps its results current. The pipeline holds the work budget
and turns a `LimitError` into a finding, so a framework need not know of either.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from configlens.core.findings import Finding
from configlens.core.paths import Path
from configlens.core.text import SourceText
from configlens.dialects.registry import dialect_named
from configlens.engine.cache import Cache
from configlens.engine.consumers import Consumer
from configlens.engine.env_files import nearest_env_file, variables_from
from configlens.engine.inputs import schema_of
from configlens.engine.layers import Layer, roots_of
from configlens.engine.references import NamedReference
from configlens.engine.settings import ConfigPlans, Options, Plan, Settings
from configlens.resolution.context import Context
from configlens.resolution.dialect import Dialect
from configlens.resolution.merging import merge
from configlens.resolution.values import Value
from configlens.resolution.variables import Variables
from configlens.schema.documents import PythonName
from configlens.schema.loading import Schema, SchemaProblem
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Node


@dataclass(frozen=True, slots=True)
class Reason:
    """Why a file is checked, or why it is not."""

    # Completes the sentence "Checked, as …" or "Not checked, as …".
    text: str
    is_checked: bool = True
    # The file has another tool's placeholders, which no completion or rename may touch.
    belongs_to_another_tool: bool = False


@dataclass(frozen=True, slots=True)
class ResolvedDocument:
    """One document in one environment, as a framework's `references` and `check` see it."""

    layers: tuple[Layer, ...]
    context: Context
    # The layers as one tree, and its values after coercion.
    root: Node
    value: Value


@dataclass(frozen=True, slots=True)
class Suggestions:
    """Words to complete, and a noun for what they are."""

    words: Sequence[str]
    kind: str = ""
    # The value is a path, so the files beside the config are offered too.
    is_path: bool = False


class Framework(Protocol):
    """One tool's rules for its config files. Each method's body is the default behaviour."""

    # The value of the `framework` setting that selects it.
    name: str
    # The tool's name, as the editor shows it. The default framework has none.
    title: str | None = None
    # The tool defines its own keys, so the editor does not offer to write a schema for them.
    defines_keys: bool = False
    # The tool skips a line of an env file that does not parse, so that is only a warning.
    skips_bad_lines: bool = False
    # Why renaming a key would be unsafe, if keys have uses that configlens cannot find.
    rename_refusal: str | None = None
    # The names to which a declaration that `references` lists may be renamed, if not to any.
    valid_name: re.Pattern[str] | None = None

    def detect(self, cache: Cache, text: SourceText, settings: Settings) -> Reason | None:
        """Say why the file is this tool's and should be checked, or return None.

        Every file that an editor opens or `check` finds comes here, so decline cheaply.
        """
        return None

    def plans(self, cache: Cache, file: str, settings: Settings) -> list[ConfigPlans]:
        """Return the configs that hold the file, each with a plan for each of its environments.

        This is not called for a file that the project file lists.
        """
        return [(Plan((file,), settings=settings),)]

    def further_environments(self, cache: Cache, plan: Plan) -> list[str]:
        """Name a config's environments that are too many to evaluate unless one is asked for."""
        return []

    def further_plan(self, cache: Cache, plan: Plan, environment: str) -> Plan | None:
        """Return the plan for such an environment, or None if the config has none of that name."""
        return None

    def including_configs(self, cache: Cache, file: str, settings: Settings) -> list[ConfigPlans]:
        """Return the configs that include the file. It is then checked within those, not alone."""
        return []

    def distant_readers(self, cache: Cache, env_file: str) -> Iterable[str]:
        """List the files above an env file's folder that may name it. Others are found anyway."""
        return ()

    def applies_without_detection(
        self, cache: Cache, files: Sequence[ParsedFile], settings: Settings
    ) -> bool:
        """Say whether to read these layers by this framework where no other is named or detected.

        Unlike `detect`, this does not cause a file to be checked. It also applies in the library
        and under `framework = "none"`, so use it only for rules that version 1 already had, or
        for those that the user's own schema asks for.
        """
        return False

    def complete_settings(
        self, cache: Cache, files: Sequence[ParsedFile], settings: Settings
    ) -> Settings:
        """Return a document's settings, filling in any dialect or coercion profile left unset."""
        return settings

    def env_files(self, cache: Cache, plan: Plan, options: Options) -> tuple[str, ...]:
        """Return the env files to read where the user names none. They need not exist."""
        return nearest_env_file(cache, plan.layers[0], plan.roots)

    def variables(self, cache: Cache, files: tuple[str, ...], process_env: bool) -> Variables:
        """Read the env files. Unchanged files must give the same object, so use `cache.get`."""
        return variables_from(cache, files, process_env)

    def dialect(self, settings: Settings) -> Dialect:
        """Return the dialect that the settings name, as this tool evaluates it."""
        return dialect_named(settings.dialect)

    def schema(self, cache: Cache, settings: Settings) -> Schema | None:
        """Return the schema of the whole document. A schema that the user names must win."""
        return schema_of(cache, settings)

    def compose(self, layers: tuple[Layer, ...], context: Context) -> Node:
        """Merge the layers into one tree. Share their nodes, so values keep their locations."""
        return merge(roots_of(layers), context.dialect)

    def application_value(self, resolved: Value, context: Context) -> Value:
        """Return the part of the resolved tree that the tool passes on, and the schema checks."""
        return resolved

    def references(self, document: ResolvedDocument) -> Iterable[NamedReference]:
        """List the names that point at keys without being placeholders."""
        return ()

    def check(self, document: ResolvedDocument, findings: list[Finding]) -> list[Finding]:
        """Return the document's final findings, given those of the earlier stages.

        Add those that no schema can express, and drop or soften those that the tool accepts.
        """
        return findings

    def consumers_in(self, cache: Cache, folder: str, settings: Settings) -> Sequence[Consumer]:
        """Return the classes in or below a folder that read variables by this tool's rules."""
        return ()

    def consumer_named(
        self, cache: Cache, name: PythonName, settings: Settings
    ) -> Consumer | SchemaProblem | None:
        """Return such a class by its name, or why the name leads nowhere, if either is known."""
        return None

    def meaning(self, path: Path, value: Value) -> str | None:
        """Say what a value means to the tool, for hover. The value is never a secret."""
        return None

    def suggestions(self, root: Value, path: Path, *, for_key: bool) -> Suggestions | None:
        """Return what to complete at `path` that the schema does not know, such as a service."""
        return None
