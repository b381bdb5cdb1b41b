"""Builds one project from Compose files, by applying `include`, `extends` and overrides."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

from configlens.core import work_budget
from configlens.core.findings import Code, Finding
from configlens.core.messages import escape_controls
from configlens.core.paths import Path
from configlens.engine.inputs import parsed_file
from configlens.engine.references import NamedReference
from configlens.frameworks.compose.blame import cause_of, finding_at
from configlens.frameworks.compose.documents import ComposeDocument, Documents
from configlens.frameworks.compose.merge_tags import without_paths, without_reset_items
from configlens.frameworks.compose.merging import Merger
from configlens.frameworks.compose.named_files import COMPOSE_FILE, ENV_FILE, NO_FILE, NamedFiles
from configlens.frameworks.compose.names import (
    SECTIONS,
    NameUse,
    declarations_in,
    missing_name_finding,
)
from configlens.frameworks.compose.pass_through import PassThrough
from configlens.frameworks.compose.rebasing import Rebase
from configlens.frameworks.compose.values import (
    as_partial,
    entries_of,
    field_of,
    is_certain,
    items_of,
    may_have_more_keys,
    text_of,
    without_key,
)
from configlens.frameworks.compose.variables import included_variables, variables_mentioned
from configlens.resolution.display import show_text
from configlens.resolution.values import Value
from configlens.resolution.variables import Variables
from configlens.syntax import formats
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Scalar, is_blank

_COST_TO_LOAD_AGAIN = 100_000


class Scope(NamedTuple):
    """The folder from which a file's relative paths start, and the variables that it reads."""

    folder: str
    variables: Variables


@dataclass(frozen=True, slots=True)
class _Services:
    """The services of one file, among which an `extends` looks for its base."""

    value: Value
    file: str
    scope: Scope
    tagged_paths: tuple[Path, ...]


class Loader:
    """Loads one project, and keeps what it read and what it could not."""

    def __init__(self, documents: Documents, named_files: NamedFiles) -> None:
        # The documents that are merged into the project, in order, and those that are extended.
        self.merged: dict[ComposeDocument, None] = {}
        self.extended: dict[ComposeDocument, None] = {}
        self.files: dict[ParsedFile, None] = {}
        # For each service, the definitions that were merged into it, in order.
        self.definitions: defaultdict[str, list[Value]] = defaultdict(list)
        # A file that could not be read may declare further names, and add to any service.
        self.is_open = False
        self.references: list[NamedReference] = []
        self.findings: list[Finding] = []
        self._documents, self._named_files = documents, named_files
        self._included: dict[tuple[tuple[ParsedFile, ...], Scope], Value] = {}
        self._base_files: dict[tuple[ParsedFile, Variables], _Services] = {}
        self._with_bases: dict[tuple[Value, str], tuple[Value, tuple[Value, ...]]] = {}

    def load(
        self, files: Sequence[ParsedFile], scope: Scope, includers: tuple[str, ...] = ()
    ) -> Value:
        """Merge files as `-f` does. `includers` are the files that led here, outermost first."""
        project: Value | None = None
        for document in self._read(files, scope):
            merger = self._merger_for(document)
            value = without_reset_items(document.result.value, document.tagged_paths)
            if isinstance(value.data, dict):
                value = self._with_includes(value, document, scope, (*includers, document.file))
                value = self._with_extended_services(value, document, scope, merger)
            else:
                value = Value({}, value.node, partial=True)
            self.merged[document] = None
            project = (
                merger.merge(without_paths(project, document.tagged_paths), value)
                if project
                else value
            )
        assert project is not None, "every file has a document"
        return project

    def _merger_for(self, document: ComposeDocument) -> Merger:
        return Merger(
            document.result.layers[0], self._documents.context.secret_names, self.findings
        )

    def _read(self, files: Sequence[ParsedFile], scope: Scope) -> list[ComposeDocument]:
        self.files.update(dict.fromkeys(files))
        return [
            document
            for parsed in files
            for document in self._documents.of_file(parsed, scope.variables)
        ]

    def _parse(self, path: Value | None, folder: str) -> ParsedFile | None:
        file = self._named_files.find(path, folder, COMPOSE_FILE)
        if file is None or path is None:
            return None
        format = formats.JSON if formats.format_of(file) is formats.JSON else formats.YAML
        parsed = parsed_file(self._named_files.cache, file, format)
        root = parsed.documents[0].root if parsed else None
        if isinstance(root, Scalar) and not is_blank(root):
            # A finding inside such a file would quote it, and it may be an env file or a key.
            message = f"{show_text(path, 80)} is not a Compose file"
            self.findings.append(finding_at(cause_of(path), Code.WRONG_STRUCTURE, message, None))
            return None
        return parsed

    def _with_includes(
        self, root: Value, document: ComposeDocument, scope: Scope, includers: tuple[str, ...]
    ) -> Value:
        include = root.child("include")
        if include is None:
            return root
        projects = [(entry, self._include(entry, scope, includers)) for entry in items_of(include)]
        unread = [entry for entry, project in projects if project is None]
        included = [project for _, project in projects if project]
        self.is_open |= (
            bool(unread)
            or isinstance(include.data, dict)
            or any(project.partial for project in included)
        )
        data = dict(entries_of(without_key(root, "include")))
        for section in SECTIONS:
            others = [found for project in included if (found := project.child(section))]
            if others:
                data[section] = self._import(section, root.child(section), others, document)
        return root.with_data({"include": Value(unread, include.node), **data} if unread else data)

    def _import(
        self, section: str, own: Value | None, others: list[Value], document: ComposeDocument
    ) -> Value:
        """Add included declarations to a section. The including file wins, then the earlier one."""
        data, keys = dict(entries_of(own)), dict(own.entries or {}) if own else {}
        merger, tagged = self._merger_for(document), document.tagged_paths
        for other in others:
            keys |= other.entries or {}
            for name, value in entries_of(other).items():
                if name in data:
                    value = merger.merge(
                        without_paths(value, tagged, (section, name)), data[name], (section, name)
                    )
                data[name] = value
        is_partial = any(map(may_have_more_keys, (own, *others)))
        return Value(data, (own or others[0]).node, entries=keys, partial=is_partial)

    def _include(self, entry: Value, outer: Scope, includers: tuple[str, ...]) -> Value | None:
        """Load one entry of `include`, with its paths rewritten to start from `outer`."""
        paths = items_of(field_of(entry, "path"))
        files = tuple(filter(None, (self._parse(path, outer.folder) for path in paths)))
        directory = entry.child("project_directory")
        if not files or len(files) < len(paths) or (directory and not is_certain(directory)):
            return None
        for path, parsed in zip(paths, files, strict=True):
            if parsed.text.file in includers:
                cycle = [*includers[includers.index(parsed.text.file) :], parsed.text.file]
                names = [os.path.relpath(file, os.path.dirname(includers[0])) for file in cycle]
                self._report_cycle("Files include each other", names, path)
                return None
        written = text_of(directory)
        folder = (
            os.path.normpath(os.path.join(outer.folder, written))
            if written
            else _folder_of(files[0].text.file)
        )
        env_files = self._env_files(entry, files, folder, outer)
        if env_files is None:
            return None
        scope = Scope(
            folder, included_variables(self._named_files.cache, env_files, outer.variables)
        )
        if (files, scope) not in self._included:
            if files[0] in self.files:
                # Includes that fork and join can load one file with ever more sets of variables.
                work_budget.spend(_COST_TO_LOAD_AGAIN, entry.node)
            project = self.load(files, scope, includers)
            if env_files:
                resolution = self._read(files, scope)[0].result.resolution
                project = PassThrough(resolution, resolution).fill_in_included(project)
            self._included[files, scope] = project
        return Rebase(_path_between(outer.folder, folder), adds_context=True).project(
            self._included[files, scope]
        )

    def _env_files(
        self, entry: Value, files: tuple[ParsedFile, ...], folder: str, outer: Scope
    ) -> tuple[str, ...] | None:
        """Return the env files of an `include` entry, or None if one of them cannot be read."""
        listed = items_of(entry.child("env_file"))
        if not listed:
            default = self._named_files.default_env_file(
                folder, partial(_lack_variables, files, outer.variables)
            )
            return (default,) if default and default not in outer.variables.files else ()
        named = (path for path in listed if path.data != NO_FILE)
        found = [self._named_files.find(path, outer.folder, ENV_FILE) for path in named]
        return tuple(filter(None, found)) if all(found) else None

    def _with_extended_services(
        self, root: Value, document: ComposeDocument, scope: Scope, merger: Merger
    ) -> Value:
        value = root.child("services")
        if value is None:
            return root
        changed: dict[str | int, Value] = {}
        services = None
        for name in entries_of(document.result.value.child("services")):
            service = entries_of(value)[name]
            if service.child("extends") is None:
                self.definitions[name].append(service)
                continue
            services = services or _Services(value, document.file, scope, document.tagged_paths)
            changed[name], definitions = self._with_base(services, name, (), merger)
            self.definitions[name] += definitions
        return root.with_value_at(("services",), value.with_children(changed)) if changed else root

    def _with_base(
        self, services: _Services, name: str, chain: tuple[tuple[str, str], ...], merger: Merger
    ) -> tuple[Value, tuple[Value, ...]]:
        """Return a service merged over its bases, and each definition that went into it."""
        service = entries_of(services.value)[name]
        extends = service.child("extends")
        if extends is None:
            return service, (service,)
        if (services.value, name) not in self._with_bases:
            # A base that cannot be read may supply any key.
            result: tuple[Value, tuple[Value, ...]] = as_partial(service), (service,)
            if found := self._base(extends, services, (*chain, (services.file, name)), merger):
                path = ("services", name)
                base = without_paths(found[0], services.tagged_paths, path)
                result = (
                    merger.merge(base, without_key(service, "extends"), path),
                    (*found[1], service),
                )
            self._with_bases[services.value, name] = result
        return self._with_bases[services.value, name]

    def _base(
        self, extends: Value, own: _Services, chain: tuple[tuple[str, str], ...], merger: Merger
    ) -> tuple[Value, tuple[Value, ...]] | None:
        name, file = field_of(extends, "service"), extends.child("file")
        services = self._base_file(file, own.scope) if file else own
        if (
            services is None
            or name is None
            or not isinstance(name.data, str)
            or not is_certain(name)
        ):
            return None
        use = NameUse("services", name.data, name, cause_of(name))
        reference = use.reference(declarations_in(services.value))
        self.references.append(reference)
        if reference.target is None:
            if not may_have_more_keys(services.value) and (file or not self.is_open):
                self.findings.append(missing_name_finding(reference, name, use.cause))
            return None
        if (link := (services.file, name.data)) in chain:
            cycle = [service for _, service in (*chain[chain.index(link) :], link)]
            self._report_cycle("Services extend each other", cycle, name)
            return None
        base, definitions = self._with_base(services, name.data, chain, merger)
        if file:
            base = Rebase(_path_between(own.scope.folder, services.scope.folder)).service(base)
        return base, definitions

    def _base_file(self, path: Value, outer: Scope) -> _Services | None:
        parsed = self._parse(path, outer.folder)
        if parsed is None:
            return None
        if (parsed, outer.variables) not in self._base_files:
            scope = Scope(os.path.dirname(parsed.text.file), outer.variables)
            documents = self._read([parsed], scope)
            self.extended.update(dict.fromkeys(documents))
            root = Value({}, parsed.documents[0].root)
            for document in documents:
                merger = self._merger_for(document)
                value = without_reset_items(document.result.value, document.tagged_paths)
                root = merger.merge(without_paths(root, document.tagged_paths), value)
            services = Rebase(".").project(root).child("services") or Value(
                {}, root.node, partial=may_have_more_keys(root)
            )
            self._base_files[parsed, outer.variables] = _Services(
                services, parsed.text.file, scope, documents[-1].tagged_paths
            )
        return self._base_files[parsed, outer.variables]

    def _report_cycle(self, problem: str, names: list[str], last_link: Value) -> None:
        message = f"{problem}: {escape_controls(' → '.join(names))}"
        self.findings.append(
            finding_at(
                cause_of(last_link),
                Code.CIRCULAR_REFERENCE,
                message,
                None,
                "remove one link of the cycle",
            )
        )


def _lack_variables(files: tuple[ParsedFile, ...], variables: Variables) -> bool:
    """Say whether the files, or others that they lead to, may read a variable that is not set."""
    for content in (parsed.text.content for parsed in files):
        unset = any(name not in variables.from_files for name in variables_mentioned(content))
        if unset or "include" in content or "extends" in content:
            return True
    return False


_folder_of = lru_cache(maxsize=4_096)(os.path.dirname)


@lru_cache(maxsize=4_096)
def _path_between(start: str, folder: str) -> str:
    if folder == start:
        return "."
    try:
        return os.path.relpath(folder, start).replace(os.sep, "/")
    except ValueError:
        # The folders are on different drives.
        return folder.replace(os.sep, "/")
