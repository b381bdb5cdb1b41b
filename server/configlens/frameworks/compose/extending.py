"""Applies `extends`, by merging a service over its base from the same file or another."""

import os
from collections import defaultdict
from dataclasses import dataclass, replace

from configlens.core.paths import Path
from configlens.engine.references import NamedReference
from configlens.frameworks.compose.blame import cause_of
from configlens.frameworks.compose.documents import ComposeDocument
from configlens.frameworks.compose.merge_tags import without_paths, without_reset_items
from configlens.frameworks.compose.merging import Merger
from configlens.frameworks.compose.names import (
    NameUse,
    declarations_in,
    missing_name_finding,
)
from configlens.frameworks.compose.reading import Reader, Scope
from configlens.frameworks.compose.rebasing import Rebase, path_between
from configlens.frameworks.compose.values import (
    as_partial,
    entries_of,
    field_of,
    is_certain,
    may_have_more_keys,
    without_key,
)
from configlens.resolution.values import Value
from configlens.resolution.variables import Variables
from configlens.syntax.parsed_file import ParsedFile


@dataclass(frozen=True, slots=True)
class _Services:
    """The services of one file, among which an `extends` looks for its base."""

    value: Value
    file: str
    scope: Scope
    tagged_paths: tuple[Path, ...]


class Extender:
    """Applies `extends` throughout one project."""

    def __init__(self, reader: Reader) -> None:
        # The documents from which a base was taken.
        self.documents: dict[ComposeDocument, None] = {}
        # For each service, the definitions that were merged into it, in order.
        self.definitions: defaultdict[str, list[Value]] = defaultdict(list)
        self.references: list[NamedReference] = []
        self._reader = reader
        self._base_files: dict[tuple[ParsedFile, Variables], _Services] = {}
        self._with_bases: dict[tuple[Value, str], tuple[Value, tuple[Value, ...]]] = {}

    def apply(self, root: Value, document: ComposeDocument, scope: Scope, merger: Merger) -> Value:
        """Return the document's value with each of its services merged over its base."""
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
        # A base in another file cannot be declared in this one.
        self.references.append(replace(reference, sample_declaration=None) if file else reference)
        if reference.target is None:
            if not may_have_more_keys(services.value) and (file or not self._reader.is_open):
                self._reader.findings.append(missing_name_finding(reference, name, use.cause))
            return None
        if (link := (services.file, name.data)) in chain:
            cycle = [service for _, service in (*chain[chain.index(link) :], link)]
            self._reader.report_cycle("Services extend each other", cycle, name)
            return None
        base, definitions = self._with_base(services, name.data, chain, merger)
        if file:
            base = Rebase(path_between(own.scope.folder, services.scope.folder)).service(base)
        return base, definitions

    def _base_file(self, path: Value, outer: Scope) -> _Services | None:
        parsed = self._reader.parse(path, outer.folder)
        if parsed is None:
            return None
        if (parsed, outer.variables) not in self._base_files:
            scope = Scope(os.path.dirname(parsed.text.file), outer.variables)
            documents = self._reader.read([parsed], scope)
            self.documents.update(dict.fromkeys(documents))
            root = Value({}, parsed.documents[0].root)
            for document in documents:
                merger = self._reader.merger_for(document)
                value = without_reset_items(document.result.value, document.tagged_paths)
                root = merger.merge(without_paths(root, document.tagged_paths), value)
            services = Rebase(".").project(root).child("services") or Value(
                {}, root.node, partial=may_have_more_keys(root)
            )
            self._base_files[parsed, outer.variables] = _Services(
                services, parsed.text.file, scope, documents[-1].tagged_paths
            )
        return self._base_files[parsed, outer.variables]
