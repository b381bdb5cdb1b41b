"""Turns the tables of a project file into plans: the files and settings of each environment."""

import glob
import os
import re
from dataclasses import dataclass, replace

from configlens.core.findings import Code, Finding, Fix, Severity
from configlens.core.messages import is_typo, near_miss, quote
from configlens.core.paths import Path
from configlens.core.trust import withheld_file_finding
from configlens.dialects.registry import dialect_named
from configlens.engine.cache import Cache
from configlens.engine.settings import (
    DEFAULT_ENVIRONMENT,
    ConfigPlans,
    OverrideText,
    Plan,
    SchemaPointer,
    Settings,
    locate_schema,
)
from configlens.resolution.values import Stub
from configlens.syntax.cursor import find
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Mapping, Node, Scalar, Sequence

_DIGITS = re.compile(r"\d")
_GLOB = re.compile(r"[*?[]")
_SCHEMA_FILE = re.compile(r"(.*\.)?schema\.(ya?ml|json)")


@dataclass(frozen=True, slots=True)
class SettingsReader:
    """Reads a project file that has already been checked against its schema.

    A setting that has a finding in `findings` is treated as unset. The reader appends its own
    findings to that list.
    """

    cache: Cache
    root: Node
    findings: list[Finding]

    def read(self, top: Path) -> tuple[Settings, tuple[ConfigPlans, ...]]:
        """Return the top-level settings and the configs of the table at `top`."""
        settings = self._settings(top, Settings())
        tables = self._tables((*top, "config"))
        configs = tuple(config for table in tables for config in self._configs(table, settings))
        plans = (plan for config in configs for plan in config)
        named = tuple(plan for plan in plans if plan.settings.framework and plan.layers)
        return replace(settings, listed_plans=named or None), configs

    def _configs(self, key_path: Path, inherited: Settings) -> list[ConfigPlans]:
        settings = self._settings(key_path, inherited)
        required, has_all_layers = self._layers((*key_path, "files"), settings)
        optional, _ = self._layers((*key_path, "optional-files"), settings, required=False)
        overlays = [
            self._environment(table_path, settings)
            for table_path in self._tables((*key_path, "environments"))
        ]
        overlays = overlays or [Plan((), DEFAULT_ENVIRONMENT, settings)]
        stacks = [(*required, *optional)]
        if pattern := self._scalar((*key_path, "each")):
            shared = {*required, *optional, *(file for plan in overlays for file in plan.layers)}
            matches = [file for file in self._matches(pattern, settings) if file not in shared]
            self._warn_if_withheld(pattern, matches)
            readable = [file for file in matches if not self.cache.withholds(file)]
            stacks = [(*required, file, *optional) for file in readable]
            if not matches:
                message = f"No file matches {quote(str(pattern.value))}"
                self.findings.append(Finding(Code.PROJECT, message, pattern, Severity.WARNING))
        elif (
            not self._names_files(key_path)
            and not self._has_finding(key_path)
            and (table := self._node(key_path))
        ):
            help = 'add files = ["…"] or each = "…"'
            self.findings.append(
                Finding(Code.PROJECT, "This config has no files", table.label, help=help)
            )
        configs = (
            tuple(
                self._with_layers(plan, layers, has_all_layers and plan.has_all_layers)
                for plan in overlays
                if not all(map(self.cache.withholds, layers := (*stack, *plan.layers)))
            )
            for stack in stacks
        )
        return [config for config in configs if config]

    def _with_layers(self, plan: Plan, layers: tuple[str, ...], has_all_layers: bool) -> Plan:
        readable = [file for file in layers if not self.cache.withholds(file)]
        return replace(
            plan,
            layers=tuple(dict.fromkeys(readable)),
            has_all_layers=has_all_layers,
            has_withheld_layers=len(readable) < len(layers),
        )

    def _environment(self, key_path: Path, inherited: Settings) -> Plan:
        settings = self._settings(key_path, inherited)
        required, has_all_layers = self._layers((*key_path, "files"), settings)
        optional, _ = self._layers((*key_path, "optional-files"), settings, required=False)
        return Plan((*required, *optional), str(key_path[-1]), settings, has_all_layers)

    def _settings(self, key_path: Path, inherited: Settings) -> Settings:
        def text(name: str) -> str | None:
            return str(node.value) if (node := self._scalar((*key_path, name))) else None

        def flag(name: str) -> bool | None:
            return bool(node.value) if (node := self._scalar((*key_path, name))) else None

        def paths(name: str) -> tuple[str, ...] | None:
            items = self._items((*key_path, name))
            return None if items is None else tuple(map(self._path, items))

        def added(name: str, outer: tuple[str, ...] | None) -> tuple[str, ...]:
            items = self._items((*key_path, name)) or ()
            return (*(outer or ()), *(str(item.value) for item in items))

        for item in self._items((*key_path, "env-files")) or ():
            self._warn_if_withheld(item, [self._path(item)])
            self._warn_if_misspelt(item)
        schema = self._scalar((*key_path, "schema"))
        only = self._scalar((*key_path, "python-path"))
        settings = Settings(
            SchemaPointer(locate_schema(str(schema.value), self._folder), schema)
            if schema
            else None,
            text("profile"),
            text("mode"),
            text("dialect"),
            paths("env-files"),
            flag("process-env"),
            paths("file-roots"),
            added("resolvers", inherited.resolvers),
            secrets=added("secrets", inherited.secrets),
            not_secrets=added("not-secrets", inherited.not_secrets),
            offline=flag("offline"),
            framework=text("framework"),
            python_path=(self._path(only),) if only else paths("python-path"),
        ).over(inherited)
        stubs = self._stubs((*key_path, "stubs"), settings)
        overrides = [
            OverrideText(str(item.value), span_within(item, 0, len(str(item.value))))
            for item in self._items((*key_path, "overrides")) or ()
        ]
        return replace(
            settings,
            stubs=(*(inherited.stubs or ()), *stubs),
            overrides=(*(inherited.overrides or ()), *overrides) or None,
        )

    def _stubs(self, key_path: Path, settings: Settings) -> list[Stub]:
        table = self._node(key_path)
        dialect = dialect_named(settings.dialect)
        deferred = [
            name for name, definition in dialect.resolvers.items() if definition.options is None
        ]
        deferred += settings.resolvers or ()
        stubs: list[Stub] = []
        for name, entry in table.entries.items() if isinstance(table, Mapping) else ():
            resolver, colon, _ = name.partition(":")
            # Any other name may be a resolver that only some config below declares.
            is_typo = resolver in dialect.resolvers or near_miss(resolver, deferred)
            if self._has_finding((*key_path, name)):
                continue
            if not colon or (is_typo and resolver not in deferred):
                message = "This stub is never used: stubs only replace values fetched at run time"
                help = 'name it as its placeholder is written, as in "ssm:/db/port"'
                self.findings.append(Finding(Code.PROJECT, message, entry.key, help=help))
            elif node := self._scalar((*key_path, name)):
                text = node.value if isinstance(node.value, str) else node.written
                stubs.append(Stub(name, text, node))
        return stubs

    def _layers(
        self, key_path: Path, settings: Settings, *, required: bool = True
    ) -> tuple[list[str], bool]:
        """Return the listed files that exist, and whether no required file is missing."""
        layers: list[str] = []
        has_all_layers = not self._has_finding(key_path)
        for item in self._items(key_path) or ():
            matches = self._matches(item, settings)
            self._warn_if_withheld(item, matches)
            layers += matches
            if required and not matches and not _GLOB.search(str(item.value)):
                has_all_layers = False
                message = f"There is no file {quote(str(item.value))}"
                help = self._help_for_missing(item)
                self.findings.append(Finding(Code.PROJECT, message, item, help=help))
        return layers, has_all_layers

    def _help_for_missing(self, item: Scalar) -> str:
        written = str(item.value)
        folder, name = os.path.split(self._path(item))
        beside = () if "\0" in folder else self.cache.glob(os.path.join(glob.escape(folder), "*"))
        if meant := near_miss(name, map(os.path.basename, beside)):
            return f"did you mean {quote(written.removesuffix(name) + meant)}?"
        optional = f"optional-files = [{quote(written)}]"
        return f"correct the path, or if the file may be absent, write {optional}"

    def _matches(self, item: Scalar, settings: Settings) -> list[str]:
        """Return the files that a path or a glob names. A glob never matches a schema file."""
        if self.cache.withholds(file := self._path(item)) or self.cache.is_file(file):
            return [file]
        if not _GLOB.search(str(item.value)) or "\0" in file:
            return []
        pattern = os.path.join(glob.escape(self._folder), str(item.value))
        schema = settings.schema and settings.schema.location
        return [
            match
            for match in self.cache.glob(os.path.normpath(pattern))
            if match != schema and not _SCHEMA_FILE.fullmatch(os.path.basename(match))
        ]

    def _warn_if_withheld(self, item: Scalar, files: list[str]) -> None:
        if file := next(filter(self.cache.withholds, files), None):
            name = (
                str(item.value)
                if file == self._path(item)
                else file.removeprefix(os.path.join(self._folder, ""))
            )
            self.findings.append(withheld_file_finding(name, item))

    def _warn_if_misspelt(self, item: Scalar) -> None:
        """An env file may be missing, as git often ignores it. Warn only if a typo is likely."""
        file = self._path(item)
        if self.cache.exists(file):
            return
        folder, name = os.path.split(file)
        patterns = (os.path.join(glob.escape(folder), pattern) for pattern in ("*", ".*"))
        beside = (os.path.basename(one) for pattern in patterns for one in self.cache.glob(pattern))
        # `eu1.env` is no typo of `eu2.env`, and neither is a name that is listed too.
        others = (
            other
            for other in beside
            if is_typo(name, other)
            and _DIGITS.sub("", other) != _DIGITS.sub("", name)
            and not re.search(rf"{re.escape(other)}[\"']", item.text.content)
        )
        if meant := next(others, None):
            written = str(item.value)
            at = span_within(item, max(len(written) - len(name), 0), len(written))
            finding = Finding(
                Code.PROJECT,
                f"There is no file {quote(written)}",
                item,
                Severity.WARNING,
                help=f"did you mean {quote(meant)}?",
                fix=Fix(f"Change to {quote(meant)}", at, meant),
            )
            self.findings.append(finding)

    def _names_files(self, key_path: Path) -> bool:
        tables = (key_path, *self._tables((*key_path, "environments")))
        return any(
            self._items((*table, key)) for table in tables for key in ("files", "optional-files")
        )

    @property
    def _folder(self) -> str:
        return os.path.dirname(self.root.file)

    def _path(self, item: Scalar) -> str:
        return self.cache.path_from(self._folder, str(item.value))

    def _tables(self, key_path: Path) -> list[Path]:
        node = self._node(key_path)
        if isinstance(node, Sequence) and key_path[-1] == "config":
            return [(*key_path, index) for index in range(len(node.items))]
        if isinstance(node, Mapping) and key_path[-1] != "config":
            return [(*key_path, name) for name in node.entries]
        return []

    def _items(self, key_path: Path) -> list[Scalar] | None:
        node = self._node(key_path)
        if not isinstance(node, Sequence) or self._has_finding(key_path):
            return None
        return [item for item in node.items if isinstance(item, Scalar)]

    def _scalar(self, key_path: Path) -> Scalar | None:
        node = self._node(key_path)
        return node if isinstance(node, Scalar) and not self._has_finding(key_path) else None

    def _node(self, key_path: Path) -> Node | None:
        found = find(self.root, key_path)
        return found[1] if found else None

    def _has_finding(self, key_path: Path) -> bool:
        return any(
            finding.path and finding.path[: len(key_path)] == key_path for finding in self.findings
        )
