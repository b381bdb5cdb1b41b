"""Finds and reads a project file, checking it with the same engine that checks configs."""

import os
import re
from dataclasses import dataclass, field, replace
from functools import cache as memoize
from functools import cached_property

from configlens.core.findings import Finding
from configlens.engine.cache import Cache
from configlens.engine.inputs import SchemaFiles, parsed_file
from configlens.engine.layers import Layer
from configlens.engine.pipeline import DocumentResult, DocumentStack, run_pipeline
from configlens.engine.settings import DEFAULT_ENVIRONMENT, ConfigPlans, Settings
from configlens.frameworks.registry import DEFAULT_FRAMEWORK
from configlens.project.project_messages import in_toml_terms
from configlens.project.project_schema import project_schema
from configlens.project.read_settings import SettingsReader
from configlens.project.system_host.disk import DiskHost
from configlens.resolution.context import Context
from configlens.resolution.dialect import Dialect
from configlens.resolution.variables import Variables
from configlens.schema.loading import Schema, schema_from_data
from configlens.syntax import formats
from configlens.syntax.cursor import find
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Document, Entry, Mapping, Node, make_mapping

# If a folder has both, the first is its project file.
PROJECT_FILES = ("configlens.toml", "pyproject.toml")

_SECTION = ("tool", "configlens")
_MENTIONS_SECTION = re.compile(r"^[ \t\[]*tool\W+configlens\b", re.MULTILINE)
_NO_PLACEHOLDERS = Dialect("none", lambda _: None, {}, str)


@dataclass(frozen=True, eq=False)
class Project:
    """A `configlens.toml` or a `[tool.configlens]` table, with the configs that it lists."""

    parsed: ParsedFile
    # The result of checking the project file itself as a config.
    result: DocumentResult
    findings: tuple[Finding, ...]
    # The top-level settings, which also apply to the files that the project does not list.
    settings: Settings = field(default_factory=Settings)
    configs: tuple[ConfigPlans, ...] = ()
    # The file does not parse and has no earlier valid version, so its settings are unknown.
    is_unreadable: bool = False

    @property
    def folder(self) -> str:
        return os.path.dirname(self.parsed.text.file)

    @cached_property
    def configs_by_layer(self) -> dict[str, list[ConfigPlans]]:
        found: dict[str, list[ConfigPlans]] = {}
        for config in self.configs:
            for layer in {layer for plan in config for layer in plan.layers}:
                found.setdefault(layer, []).append(config)
        return found

    @cached_property
    def env_files(self) -> frozenset[str]:
        """Return the files in every `env-files`. They are dotenv files whatever their names."""
        all_settings = (
            self.settings,
            *(plan.settings for config in self.configs for plan in config),
        )
        return frozenset(file for settings in all_settings for file in settings.env_files or ())


def is_project_file(file: str) -> bool:
    return os.path.basename(file) in PROJECT_FILES


def project_above(cache: Cache, file: str) -> Project | None:
    """Return the project of the nearest folder above the file that has one."""
    folder = os.path.dirname(file)

    def compute(_: Project | None) -> Project | None:
        candidates = (project_at(cache, os.path.join(folder, name)) for name in PROJECT_FILES)
        return next(filter(None, candidates), None) or project_above(cache, folder)

    if folder == file or not os.path.isabs(file):
        return None
    return cache.get(("project above", folder), compute)


def project_at(cache: Cache, file: str) -> Project | None:
    """Read a project file. Return None if it is missing, or has no `[tool.configlens]` table.

    Only a `pyproject.toml` needs that table.
    """
    return cache.get(("project", file), lambda earlier: _read(cache, file, earlier))


def _read(cache: Cache, file: str, earlier: Project | None) -> Project | None:
    in_pyproject = os.path.basename(file) == PROJECT_FILES[1]
    text = cache.read(file)
    if text is None or (in_pyproject and "configlens" not in text.content):
        return None
    parsed = parsed_file(cache, file, formats.PROJECT_FILE)
    if parsed and in_pyproject:
        parsed = _configlens_section(parsed)
    if parsed is None:
        return None
    document = parsed.documents[0]
    context = Context(_NO_PLACEHOLDERS, Variables({}, {}), cache, _schema(in_pyproject))
    stack = DocumentStack((Layer(parsed, document),), Settings(profile="none"), DEFAULT_FRAMEWORK)
    result = run_pipeline(DEFAULT_ENVIRONMENT, stack, context)
    section = _SECTION if in_pyproject else ()
    findings = [
        in_toml_terms(finding, document.root, section)
        for finding in parsed.findings or result.findings
    ]
    if parsed.findings:
        # Keep the last valid settings, so that a half-typed edit does not disturb the configs.
        last = earlier or Project(parsed, result, (), is_unreadable=True)
        return replace(last, parsed=parsed, result=result, findings=tuple(findings))
    reader = SettingsReader(cache, document.root, findings)
    settings, configs = reader.read(section)
    return Project(parsed, result, tuple(findings), settings, configs)


def _configlens_section(parsed: ParsedFile) -> ParsedFile | None:
    """Return a `pyproject.toml` reduced to its `[tool.configlens]` table, if it has one."""
    root: Node = parsed.documents[0].root
    if parsed.findings or not isinstance(root, Mapping):
        return parsed if _MENTIONS_SECTION.search(parsed.text.content) else None
    found = find(root, _SECTION)
    if found is None or found[0] is None:
        return None
    tool = root.entries["tool"]
    root = make_mapping(root, [Entry(tool.key, make_mapping(tool.value, [found[0]]))])
    return replace(parsed, documents=(Document(root, root),))


@memoize
def _schema(in_pyproject: bool) -> Schema:
    files = SchemaFiles(DiskHost({}))
    return schema_from_data(project_schema(in_pyproject=in_pyproject), "", files)
