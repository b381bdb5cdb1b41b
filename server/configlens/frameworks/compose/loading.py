"""Builds one project from Compose files, by following `include` and merging overrides."""

import os
from collections.abc import Sequence
from functools import lru_cache, partial

from configlens.core import file_names, work_budget
from configlens.frameworks.compose.documents import ComposeDocument
from configlens.frameworks.compose.extending import Extender
from configlens.frameworks.compose.merge_tags import without_paths, without_reset_items
from configlens.frameworks.compose.named_files import ENV_FILE, NO_FILE
from configlens.frameworks.compose.names import (
    SECTIONS,
)
from configlens.frameworks.compose.pass_through import PassThrough
from configlens.frameworks.compose.reading import Reader, Scope
from configlens.frameworks.compose.rebasing import Rebase, path_between
from configlens.frameworks.compose.values import (
    entries_of,
    field_of,
    is_certain,
    items_of,
    may_have_more_keys,
    text_of,
    without_key,
)
from configlens.frameworks.compose.variables import included_variables, variables_mentioned
from configlens.resolution.values import Value
from configlens.resolution.variables import Variables
from configlens.syntax.parsed_file import ParsedFile

_COST_TO_LOAD_AGAIN = 100_000
_folder_of = lru_cache(maxsize=4_096)(os.path.dirname)


class Loader:
    """Loads one project."""

    def __init__(self, reader: Reader, extender: Extender) -> None:
        # The documents that are merged into the project, in order.
        self.merged: dict[ComposeDocument, None] = {}
        self._reader, self._extender = reader, extender
        self._included: dict[tuple[tuple[ParsedFile, ...], Scope], Value] = {}

    def load(
        self, files: Sequence[ParsedFile], scope: Scope, includers: tuple[str, ...] = ()
    ) -> Value:
        """Merge files as `-f` does. `includers` are the files that led here, outermost first."""
        project: Value | None = None
        for document in self._reader.read(files, scope):
            merger = self._reader.merger_for(document)
            value = without_reset_items(document.result.value, document.tagged_paths)
            if isinstance(value.data, dict):
                value = self._with_includes(value, document, scope, (*includers, document.file))
                value = self._extender.apply(value, document, scope, merger)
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

    def _with_includes(
        self, root: Value, document: ComposeDocument, scope: Scope, includers: tuple[str, ...]
    ) -> Value:
        include = root.child("include")
        if include is None:
            return root
        projects = [(entry, self._include(entry, scope, includers)) for entry in items_of(include)]
        unread = [entry for entry, project in projects if project is None]
        included = [project for _, project in projects if project]
        self._reader.is_open |= (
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
        merger, tagged = self._reader.merger_for(document), document.tagged_paths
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
        files = tuple(filter(None, (self._reader.parse(path, outer.folder) for path in paths)))
        directory = entry.child("project_directory")
        if not files or len(files) < len(paths) or (directory and not is_certain(directory)):
            return None
        for path, parsed in zip(paths, files, strict=True):
            if parsed.text.file in includers:
                cycle = [*includers[includers.index(parsed.text.file) :], parsed.text.file]
                names = [file_names.relative(file, os.path.dirname(includers[0])) for file in cycle]
                self._reader.report_cycle("Files include each other", names, path)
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
            folder, included_variables(self._reader.named_files.cache, env_files, outer.variables)
        )
        if (files, scope) not in self._included:
            if files[0] in self._reader.files:
                # Includes that fork and join can load one file with ever more sets of variables.
                work_budget.spend(_COST_TO_LOAD_AGAIN, entry.node)
            project = self.load(files, scope, includers)
            if env_files:
                resolution = self._reader.read(files, scope)[0].result.resolution
                project = PassThrough(resolution, resolution).fill_in_included(project)
            self._included[files, scope] = project
        return Rebase(path_between(outer.folder, folder), adds_context=True).project(
            self._included[files, scope]
        )

    def _env_files(
        self, entry: Value, files: tuple[ParsedFile, ...], folder: str, outer: Scope
    ) -> tuple[str, ...] | None:
        """Return the env files of an `include` entry, or None if one of them cannot be read."""
        listed = items_of(entry.child("env_file"))
        if not listed:
            default = self._reader.named_files.default_env_file(
                folder, partial(_lack_variables, files, outer.variables)
            )
            return (default,) if default and default not in outer.variables.files else ()
        named = (path for path in listed if path.data != NO_FILE)
        found = [self._reader.named_files.find(path, outer.folder, ENV_FILE) for path in named]
        return tuple(filter(None, found)) if all(found) else None


def _lack_variables(files: tuple[ParsedFile, ...], variables: Variables) -> bool:
    """Say whether the files, or others that they lead to, may read a variable that is not set."""
    for content in (parsed.text.content for parsed in files):
        unset = any(name not in variables.from_files for name in variables_mentioned(content))
        if unset or "include" in content or "extends" in content:
            return True
    return False
