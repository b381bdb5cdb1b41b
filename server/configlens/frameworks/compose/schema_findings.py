"""Adjusts the findings about one document's keys and types, in the light of the whole project."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from configlens.core.findings import Code, Finding
from configlens.core.messages import is_typo, quote
from configlens.core.paths import Path
from configlens.frameworks.compose.documents import ComposeDocument
from configlens.frameworks.compose.names import SECTIONS
from configlens.frameworks.compose.other_files import OtherFiles
from configlens.frameworks.compose.values import entries_of, unset_variables
from configlens.resolution.values import Value
from configlens.syntax.tree import Node

_MAY_BE_NEWER = (
    "Compose refuses it, unless it is newer than the schema. Start a key of your own with x-"
)


class SchemaFindings:
    """Decides which of a document's findings hold once it is merged with the other files."""

    def __init__(self, project: Value, other_files: OtherFiles, *, is_open: bool) -> None:
        self._project, self._other_files, self._is_open = project, other_files, is_open

    def of_document(self, document: ComposeDocument, *, is_merged: bool) -> Iterator[Finding]:
        """`is_merged` is false for a file from which the project only takes some services."""
        typed = set()
        for finding, typed_value, survives_overriding in document.type_findings:
            typed.add(finding.path if finding.code is not Code.BAD_DEFAULT else None)
            yield (
                finding
                if survives_overriding or typed_value.node in self._nodes
                else finding.as_warning()
            )
        yield from (
            finding if is_merged else finding.as_warning() for finding in document.repeat_findings
        )
        yield from document.yaml_findings
        result = document.result
        for finding in result.checked.findings:
            path = finding.path or ()
            value = result.value.at(path)
            if path in typed or self._is_excused(finding, path, value, is_merged=is_merged):
                continue
            if result.settings.schema is None:
                if finding.code is Code.COERCED:
                    continue
                finding = _from_official_schema(finding, path, result.value)
            yield (
                finding
                if is_merged or (value and value.node in self._nodes)
                else finding.as_warning()
            )

    def _is_excused(
        self, finding: Finding, path: Path, value: Value | None, *, is_merged: bool
    ) -> bool:
        """Say whether an unset variable causes the finding, or another file fills its gap."""
        if value and finding.code is not Code.UNKNOWN_KEY and any(unset_variables(value)):
            return True
        is_gap = finding.code is Code.MISSING_KEY or (
            value and value.data is None and finding.code is not Code.UNKNOWN_KEY
        )
        if is_gap and path in (("include",), ("services",)):
            return path == ("include",)
        if not is_gap or not all(isinstance(step, str) for step in path):
            return False
        final = self._project.at(path)
        if final and final.data is not None and (value is None or value.data is None):
            return True
        may_be_supplied = len(path) > 1 and (
            self._is_open or not is_merged or self._other_files.declare(str(path[0]), str(path[1]))
        )
        return may_be_supplied and (finding.code is Code.MISSING_KEY or len(path) == 2)

    @cached_property
    def _nodes(self) -> set[Node]:
        """Return the nodes whose values reach the project. Compose ignores those under `x-`."""
        sections = (value for name, value in entries_of(self._project).items() if name in SECTIONS)
        return {inner.node for section in sections for _, inner in section.walk()}


def _from_official_schema(finding: Finding, path: Path, root: Value) -> Finding:
    """Soften a key that a newer Compose may know, and drop the address of a rule the user lacks."""
    finding = replace(finding, schema=None)
    is_a_name = len(path) == 2 and path[0] in SECTIONS
    if finding.code is Code.UNKNOWN_KEY and finding.fix is None and not is_a_name:
        siblings = entries_of(root.at(path[:-1]))
        if meant := next(
            (key for key in siblings if key != path[-1] and is_typo(str(path[-1]), key)), None
        ):
            return replace(finding, help=f"did you mean {quote(meant)}, which is already there?")
        return replace(finding.as_warning(), help=_MAY_BE_NEWER)
    return finding
