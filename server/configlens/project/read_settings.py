"""The tables of a project file to plans: which layers and settings each environment has."""

import glob
import os
import re
from dataclasses import dataclass, replace

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import near_miss, quote
from configlens.core.paths import Path
from configlens.dialects.registry import dialect_named
from configlens.engine.cache import Cache
from configlens.engine.settings import (
    DEFAULT_ENVIRONMENT,
    ConfigPlans,
    Plan,
    SchemaPointer,
    Settings,
    locate_schema,
)
from configlens.resolution.values import Stub
from configlens.syntax.cursor import find
from configlens.syntax.tree import Mapping, Node, Scalar, Sequence

_GLOB = re.compile(r"[*?[]")
_SCHEMA_FILE = re.compile(r"(.*\.)?schema\.(ya?ml|json)")


@dataclass(frozen=True, slots=True)
class Planner:
    """A setting that one of `findings` is about counts as not written. More are added to them."""

    cache: Cache
    root: Node
    findings: list[Finding]

    def read(self, top: Path) -> tuple[Settings, tuple[ConfigPlans, ...]]:
        settings = self._settings(top, Settings())
        tables = self._tables((*top, "config"))
        return settings, tuple(each for at in tables for each in self._configs(at, settings))

    def _configs(self, at: Path, inherited: Settings) -> list[ConfigPlans]:
        settings = self._settings(at, inherited)
        required, has_all_layers = self._layers((*at, "files"), settings)
        optional, _ = self._layers((*at, "optional-files"), settings, required=False)
        overlays = [
            self._environment(each, settings) for each in self._tables((*at, "environments"))
        ]
        overlays = overlays or [Plan((), DEFAULT_ENVIRONMENT, settings)]
        stacks = [(*required, *optional)]
        if each := self._scalar((*at, "each")):
            shared = {*required, *optional, *(file for plan in overlays for file in plan.layers)}
            matches = [file for file in self._matches(each, settings) if file not in shared]
            stacks = [(*required, file, *optional) for file in matches]
            if not matches:
                message = f"No file matches {quote(str(each.value))}"
                self.findings.append(Finding(Code.PROJECT, message, each, Severity.WARNING))
        elif not self._names_files(at) and not self._is_faulty(at) and (table := self._node(at)):
            help = 'add files = ["…"] or each = "…"'
            self.findings.append(
                Finding(Code.PROJECT, "This config has no files", table, help=help)
            )
        configs = (
            tuple(
                replace(plan, layers=layers, has_all_layers=has_all_layers and plan.has_all_layers)
                for plan in overlays
                if (layers := tuple(dict.fromkeys((*stack, *plan.layers))))
            )
            for stack in stacks
        )
        return [config for config in configs if config]

    def _environment(self, at: Path, inherited: Settings) -> Plan:
        settings = self._settings(at, inherited)
        required, has_all_layers = self._layers((*at, "files"), settings)
        optional, _ = self._layers((*at, "optional-files"), settings, required=False)
        return Plan((*required, *optional), str(at[-1]), settings, has_all_layers)

    def _settings(self, at: Path, inherited: Settings) -> Settings:
        def text(name: str) -> str | None:
            return str(node.value) if (node := self._scalar((*at, name))) else None

        def flag(name: str) -> bool | None:
            return bool(node.value) if (node := self._scalar((*at, name))) else None

        def paths(name: str) -> tuple[str, ...] | None:
            items = self._items((*at, name))
            return None if items is None else tuple(map(self._path, items))

        schema = self._scalar((*at, "schema"))
        resolvers = (str(each.value) for each in self._items((*at, "resolvers")) or ())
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
            (*(inherited.resolvers or ()), *resolvers),
            offline=flag("offline"),
            framework=text("framework"),
        ).over(inherited)
        stubs = self._stubs((*at, "stubs"), settings)
        return replace(settings, stubs=(*(inherited.stubs or ()), *stubs))

    def _stubs(self, at: Path, settings: Settings) -> list[Stub]:
        table = self._node(at)
        dialect = dialect_named(settings.dialect)
        deferred = [name for name, each in dialect.resolvers.items() if each.options is None]
        deferred += settings.resolvers or ()
        stubs: list[Stub] = []
        for name, entry in table.entries.items() if isinstance(table, Mapping) else ():
            resolver, colon, _ = name.partition(":")
            # Any other name may be a resolver that only some config below declares.
            is_typo = resolver in dialect.resolvers or near_miss(resolver, deferred)
            if not colon or (is_typo and resolver not in deferred):
                message = "This stub is not for a deferred resolver, so it is never used"
                help = 'name it as its placeholder is written, as in "ssm:/db/port"'
                self.findings.append(Finding(Code.PROJECT, message, entry.key, help=help))
            elif node := self._scalar((*at, name)):
                text = node.value if isinstance(node.value, str) else node.written
                stubs.append(Stub(name, text, node))
        return stubs

    def _layers(
        self, at: Path, settings: Settings, *, required: bool = True
    ) -> tuple[list[str], bool]:
        """The files that exist, and whether those are all that should."""
        layers: list[str] = []
        has_all_layers = not self._is_faulty(at)
        for item in self._items(at) or ():
            matches = self._matches(item, settings)
            layers += matches
            if required and not matches and not _GLOB.search(str(item.value)):
                has_all_layers = False
                message = f"There is no file {quote(str(item.value))}"
                help = "correct the path, or list it under optional-files"
                self.findings.append(Finding(Code.PROJECT, message, item, help=help))
        return layers, has_all_layers

    def _matches(self, item: Scalar, settings: Settings) -> list[str]:
        """A glob never takes a schema for a config."""
        if self.cache.is_file(file := self._path(item)):
            return [file]
        if not _GLOB.search(str(item.value)) or "\0" in file:
            return []
        pattern = os.path.join(glob.escape(self._folder), str(item.value))
        schema = settings.schema and settings.schema.location
        return [
            each
            for each in self.cache.glob(os.path.normpath(pattern))
            if each != schema and not _SCHEMA_FILE.fullmatch(os.path.basename(each))
        ]

    def _names_files(self, at: Path) -> bool:
        tables = (at, *self._tables((*at, "environments")))
        return any(
            self._items((*each, key)) for each in tables for key in ("files", "optional-files")
        )

    @property
    def _folder(self) -> str:
        return os.path.dirname(self.root.file)

    def _path(self, item: Scalar) -> str:
        return os.path.normpath(os.path.join(self._folder, str(item.value)))

    def _tables(self, at: Path) -> list[Path]:
        node = self._node(at)
        if isinstance(node, Sequence) and at[-1] == "config":
            return [(*at, index) for index in range(len(node.items))]
        if isinstance(node, Mapping) and at[-1] != "config":
            return [(*at, name) for name in node.entries]
        return []

    def _items(self, at: Path) -> list[Scalar] | None:
        node = self._node(at)
        if not isinstance(node, Sequence) or self._is_faulty(at):
            return None
        return [each for each in node.items if isinstance(each, Scalar)]

    def _scalar(self, at: Path) -> Scalar | None:
        node = self._node(at)
        return node if isinstance(node, Scalar) and not self._is_faulty(at) else None

    def _node(self, at: Path) -> Node | None:
        found = find(self.root, at)
        return found[1] if found else None

    def _is_faulty(self, at: Path) -> bool:
        return any(each.path and each.path[: len(at)] == at for each in self.findings)
