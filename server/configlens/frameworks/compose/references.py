"""Matches the names that services use with the declarations of the whole project."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from configlens.core import limits
from configlens.core.findings import Code, Finding
from configlens.core.messages import escape_controls, near_miss, quote, shorten
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.engine.references import NamedReference
from configlens.frameworks.compose.blame import finding_at
from configlens.frameworks.compose.names import (
    DEFAULT_NETWORK,
    SECTIONS,
    NameUse,
    declarations_in,
    missing_name_finding,
    names_used_by,
)
from configlens.frameworks.compose.other_files import OtherFiles
from configlens.frameworks.compose.values import entries_of, may_have_more_keys
from configlens.resolution.values import Value
from configlens.syntax.cursor import find
from configlens.syntax.tree import Node

_KEYED_BY_NAME = {"depends_on": "services", "networks": "networks", "models": "models"}
_MOST_CYCLES = 10


class Declarations:
    """The names that a project declares."""

    def __init__(self, project: Value, other_files: OtherFiles, *, is_open: bool) -> None:
        """With `is_open`, a file that could not be read may declare any name."""
        self._project, self._other_files, self._is_open = project, other_files, is_open
        self._declared = {section: declarations_in(project.child(section)) for section in SECTIONS}

    def references_in(self, root: Value, *, is_merged: bool) -> Iterator[NamedReference]:
        """List a document's names. Unless it is merged, its declarations are only its own."""
        for section, kind in SECTIONS.items():
            own = declarations_in(root.child(section))
            declared = self._declared[section] if is_merged else own
            for name, key in own.items():
                yield NamedReference(
                    key, kind, declared if name in declared else own, is_declaration=True
                )
        for service in entries_of(root.child("services")).values():
            for use in names_used_by(service):
                if not self._is_implicit(use):
                    reference = use.reference(self._declared[use.section])
                    # Compose takes only services from a file that is extended.
                    yield reference if is_merged else replace(reference, sample_declaration=None)

    def references_in_resets(self, root: Node, tagged: Iterable[Path]) -> Iterator[NamedReference]:
        """List the names under `!reset`, which the document's values no longer have."""
        for path in tagged:
            section = (
                _KEYED_BY_NAME.get(str(path[2]))
                if len(path) == 4 and path[0] == "services"
                else None
            )
            entry, _ = find(root, path) or (None, None)
            if section and entry:
                yield NamedReference(entry.key, SECTIONS[section], self._declared[section])

    def findings(self) -> Iterator[Finding]:
        services = entries_of(self._project.child("services"))
        missing: dict[Span, tuple[str, NameUse]] = {}
        for name, service in services.items():
            for use in names_used_by(service):
                if use.name not in self._declared[use.section]:
                    missing.setdefault(use.cause.span, (name, use))
                elif use.path[0] == "build" and use.section == "services":
                    yield from self._context_findings(name, use, services[use.name])
        for name, use in list(missing.values())[: limits.FINDINGS_IN_FILE + 1]:
            if not self._is_implicit(use) and not self._may_be_declared(use):
                finding = missing_name_finding(
                    use.reference(self._declared[use.section]), use.value, use.cause
                )
                yield replace(finding, path=("services", name, *use.path))
        yield from _cycle_findings(services)

    def _is_implicit(self, use: NameUse) -> bool:
        is_default = (use.section, use.name) == ("networks", DEFAULT_NETWORK)
        return is_default and use.name not in self._declared["networks"]

    def _may_be_declared(self, use: NameUse) -> bool:
        """Say whether a mistake that has its own finding, or another file, may hide the name."""
        project = self._project
        section = project.child(use.section)
        return (
            self._is_open
            or project.partial
            or near_miss("include", entries_of(project)) is not None
            or may_have_more_keys(section)
            or (
                section is None
                and near_miss(use.section, entries_of(project).keys() - SECTIONS) is not None
            )
            or (use.section == "services" and use.name in entries_of(project.child("jobs")))
            or self._other_files.declare(use.section, use.name)
        )

    def _context_findings(self, name: str, use: NameUse, target: Value) -> Iterator[Finding]:
        may_build = target.child("build") or may_have_more_keys(target) or self._is_open
        if not may_build and not self._other_files.declare("services", use.name):
            message = f"The service {quote(use.name)} has no build, so it cannot be a build context"
            help = "give it a build, or name its image as docker-image://NAME"
            yield finding_at(
                use.cause, Code.CONSTRAINT, message, ("services", name, *use.path), help
            )


def _cycle_findings(services: dict[str, Value]) -> Iterator[Finding]:
    """Report each cycle once, at the link that the last of its services has."""
    links = {
        name: {use.name: use for use in names_used_by(service) if use.is_dependency}
        for name, service in services.items()
    }
    # Only a service that both has dependencies and is one can be on a cycle.
    needed = {name for targets in links.values() for name in targets}
    links = {name: targets for name, targets in links.items() if targets and name in needed}
    order = {name: index for index, name in enumerate(services)}
    for _ in range(_MOST_CYCLES):
        try:
            TopologicalSorter(links).prepare()
        except CycleError as error:
            # The error lists each service before the one that depends on it.
            members = error.args[1][:0:-1]
            start = members.index(max(members, key=order.__getitem__))
            cycle = [*members[start:], *members[: start + 1]]
            use = links[cycle[0]].pop(cycle[1])
            message = (
                f"Services depend on each other: {escape_controls(shorten(' → '.join(cycle), 300))}"
            )
            path = ("services", cycle[0], *use.path)
            yield finding_at(
                use.cause, Code.CIRCULAR_REFERENCE, message, path, "remove one link of the cycle"
            )
        else:
            return
