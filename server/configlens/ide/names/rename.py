"""Renames a key or a variable everywhere, or explains why that cannot be done safely."""

import re
from collections.abc import Callable

from configlens.core.findings import Code
from configlens.core.messages import escape_controls, join, quote
from configlens.core.paths import Path, name_path
from configlens.core.spans import Span
from configlens.core.trust import NOT_TRUSTED
from configlens.engine.assistance import Assistance
from configlens.engine.framework import Framework
from configlens.engine.pipeline import DocumentResult
from configlens.engine.references import NamedReference
from configlens.ide.edits import Edit
from configlens.ide.markup import Link
from configlens.ide.names.linked_keys import LinkedKeys
from configlens.ide.names.name_at_cursor import Name, Occurrence, name_at
from configlens.ide.names.occurrences import fields_reading, variable_occurrences
from configlens.ide.names.search_scope import SearchScope, whole_search_scope
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.project.variables.index import FieldUse
from configlens.project.workspace import Workspace
from configlens.resolution.context import Completeness
from configlens.resolution.display import quote_like, yaml_scalar
from configlens.schema.python_keywords import python_fields
from configlens.syntax.tree import Scalar

_VARIABLE = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_PARSE_FAILURES = (Code.SYNTAX, Code.INTERPOLATION_SYNTAX, Code.LIMIT)


class RefusalError(Exception):
    """A rename cannot be done safely. The message explains why to the user."""


def prepare_rename(
    workspace: Workspace, analysis: Analysis, offset: int, preferred: PreferredEnvironments = ()
) -> Name | None:
    """Return the name at `offset` if it can be renamed.

    Nothing can be renamed in another tool's file, because its placeholders would not be updated.
    """
    if workspace.detect(analysis.file).reason.belongs_to_another_tool:
        return None
    return name_at(analysis, offset, preferred)


def rename(
    workspace: Workspace,
    analysis: Analysis,
    offset: int,
    new: str,
    preferred: PreferredEnvironments = (),
    warn: Callable[[str], None] | None = None,
) -> list[Edit]:
    """Return the edits that rename the name at `offset` to `new`, or raise `RefusalError`.

    `warn` tells the user about the Python fields that keep the old name. Without it, or if no
    config reads the variable either, such a field makes this refuse.
    """
    name = prepare_rename(workspace, analysis, offset, preferred)
    if name is None:
        raise RefusalError("Only a key or a variable can be renamed")
    if new == name.text:
        return []
    if not new.strip() or not new.isprintable():
        raise RefusalError("A name cannot be empty or hold control characters")
    cursor, view = analysis.locate(offset, preferred)
    assistance = view.assistance if view and name.result else None
    if cursor and view and assistance:
        key = cursor.path[len(view.active.mount_of(cursor.document))]
        if key in assistance.own_keys:
            raise RefusalError(f"The {key} list names files, which cannot be renamed from here")
    search_scope = whole_search_scope(workspace, analysis, through_env_files=not name.result)
    found = (
        _key_occurrences(search_scope, name, new, assistance)
        if name.result
        else _variable_occurrences(search_scope, name, new)
    )
    if computed := next((occurrence for occurrence in found if occurrence.is_computed), None):
        raise RefusalError(
            f"The name is not written out at {_where(computed.span)}: change it there first"
        )
    _require_parsed(search_scope, name)
    _require_read(workspace, search_scope, name)
    _require_no_override(search_scope, name)
    uses = [] if name.result else fields_reading(workspace, analysis, name.text, found)
    if left := _name_fields([use for use in uses if use.is_by_name]):
        fields, is_one = join(left, "and"), len(left) == 1
        verb, them = ("reads", "that field") if is_one else ("read", "those fields")
        if warn is None or all(one.span.file in search_scope.env_files for one in found):
            raise RefusalError(f"{fields} {verb} this name: rename {them} first")
        warn(f"{fields} still {verb} {name.text}: rename {them} in Python too")
    return [_edit(occurrence, name, new) for occurrence in found]


def _name_fields(uses: list[FieldUse]) -> list[str]:
    named = (f"{escape_controls(use.field.label)} at {_where(use.field.span)}" for use in uses)
    return list(dict.fromkeys(named))


def _edit(occurrence: Occurrence, name: Name, new: str) -> Edit:
    if occurrence.rewrite:
        span, prefix = occurrence.rewrite
        return Edit(span, prefix + new)
    is_key = name.result and isinstance(occurrence.span, Scalar)
    return Edit(occurrence.span, quote_like(new, occurrence.span) if is_key else new)


def _key_occurrences(
    search_scope: SearchScope, name: Name, new: str, assistance: Assistance | None
) -> list[Occurrence]:
    """Return the occurrences of a key, or raise `RefusalError` if it cannot be named `new`."""
    if name.result and name.reference:
        _require_free_name(name.reference, name.result.framework, new)
    elif name.result and name.result.framework.rename_refusal:
        raise RefusalError(name.result.framework.rename_refusal)
    if name.result and not name.reference:
        _require_no_field(name.result, name.path)
        _require_not_in_schema(name.result, name.path, new)
    found, mappings = LinkedKeys(search_scope, name.text).linked_to(name)
    paths = {name.path, *((*path, name.text) for _, path in mappings)}
    if assistance and (refusal := assistance.rename_refusal(paths, new)):
        raise RefusalError(refusal)
    if not any(occurrence.is_definition for occurrence in found):
        raise RefusalError(f"No layer writes {name_path(name.path)}")
    if taken := mappings & LinkedKeys(search_scope, new).mappings:
        path = min((path for _, path in taken), key=name_path)
        raise RefusalError(f"{name_path((*path, new))} is already in use")
    syntax_writer = name.result.resolution.context.dialect.syntax_writer if name.result else None
    for occurrence in found:
        if occurrence.is_in_placeholder:
            is_writable = syntax_writer is not None and syntax_writer.is_plain_name(new)
        else:
            is_writable = occurrence.is_definition or yaml_scalar(new) == new
        if not is_writable:
            raise RefusalError(
                f"The reference at {_where(occurrence.span)} cannot name {quote(new)}"
            )
    return found


def _require_no_field(result: DocumentResult, path: Path) -> None:
    """Raise `RefusalError` if a Python field reads the key, as it would keep the old name."""
    for rule, field in python_fields(result.rules_at(path)):
        place = f" at {_where(span)}" if (span := rule.span()) else ""
        reader = escape_controls(field.label) + place
        raise RefusalError(f"{reader} reads this name: rename that field first")


def _require_not_in_schema(result: DocumentResult, path: Path, new: str) -> None:
    """Raise `RefusalError` if the schema would lose a key, and its default might take over."""
    rules = result.rules_at(path[:-1])
    if any(new in rule.properties for rule in rules):
        return
    for rule in rules:
        if (own := rule.properties.get(str(path[-1]))) and not own.forbids:
            place = f" at {_where(span)}" if (span := own.span()) else ""
            raise RefusalError(f"The schema names {name_path(path)}{place}: rename it there first")


def _require_free_name(reference: NamedReference, framework: Framework, new: str) -> None:
    """Raise `RefusalError` unless what the reference names can be called `new`."""
    if reference.file:
        raise RefusalError("A file cannot be renamed from here")
    if reference.target is None:
        raise RefusalError(f"There is no {reference.kind} {quote(reference.name)} to rename")
    if new in reference.candidates:
        raise RefusalError(f"There is already a {reference.kind} {quote(new)}")
    if framework.valid_name and not framework.valid_name.fullmatch(new):
        raise RefusalError(f"{quote(new)} is not a valid name for a {reference.kind}")


def _variable_occurrences(search_scope: SearchScope, name: Name, new: str) -> list[Occurrence]:
    """Return the occurrences of a variable, or raise `RefusalError` if it cannot be named `new`."""
    if not _VARIABLE.fullmatch(new):
        raise RefusalError("A variable's name is letters, digits and _, and starts with no digit")
    for result in (result for results in search_scope.document_results for result in results):
        # Any other type that is the schema of an env file names its variables as keys.
        is_of_keys = not result.framework.defines_keys
        if is_of_keys and any(layer.parsed.format.is_env_file for layer in result.layers):
            _require_no_field(result, (name.text,))
    found = variable_occurrences(search_scope, name.text, name.span)
    is_passed = all(occurrence.span.file in search_scope.passed_env_files for occurrence in found)
    if taken := variable_occurrences(search_scope, new, name.span, is_passed=is_passed):
        raise RefusalError(f"{new} is already in use, at {_where(taken[0].span)}")
    for context in (
        result.resolution.context for results in search_scope.document_results for result in results
    ):
        if new in context.variables.process:
            raise RefusalError(f"{new} is already set in the process environment")
        if context.dialect.syntax_writer and not context.dialect.syntax_writer.is_plain_name(new):
            raise RefusalError(f"A placeholder would not read {new} as a name")
    return found


def _require_parsed(search_scope: SearchScope, name: Name) -> None:
    """Raise `RefusalError` if text that could not be parsed may contain a use of the name."""
    findings = [finding for parsed in search_scope.files.values() for finding in parsed.findings]
    findings += [
        finding
        for results in search_scope.document_results
        for result in results
        for finding in result.findings
    ]
    word = _word(name)
    for finding in findings:
        span = finding.span
        if finding.code in _PARSE_FAILURES and (
            finding.code is Code.LIMIT or word.search(span.text.line(span.line - 1))
        ):
            raise RefusalError(f"Fix the mistake at {_where(span)} first: it may hide a use")


def _require_read(workspace: Workspace, search_scope: SearchScope, name: Name) -> None:
    """Raise `RefusalError` if a file that is withheld or not checked may use the name."""
    for file in search_scope.unsearched_files:
        text = workspace.cache.read(file)
        if text is None or _word(name).search(text.content):
            shown = escape_controls(Link(file).text)
            raise RefusalError(f"{shown} may use this name, but it is not checked")
    for result in (result for results in search_scope.document_results for result in results):
        env_files = () if name.result else result.variables.files
        lacks_a_layer = result.settings.completeness is Completeness.WITHHELD
        if lacks_a_layer or any(map(workspace.cache.withholds, env_files)):
            raise RefusalError(f"A file that may use this name is not read, as {NOT_TRUSTED}")


def _require_no_override(search_scope: SearchScope, name: Name) -> None:
    """Raise `RefusalError` if an override of the project file may use the name."""
    for result in (result for results in search_scope.document_results for result in results):
        for override in result.settings.overrides or ():
            if _word(name).search(override.text):
                place = f" at {_where(override.span)}" if override.span else ""
                raise RefusalError(f"The override{place} has this name: change it there first")


def _word(name: Name) -> re.Pattern[str]:
    return re.compile(rf"(?<![\w-]){re.escape(name.text)}(?![\w-])")


def _where(span: Span) -> str:
    return escape_controls(Link.to(span).text)
