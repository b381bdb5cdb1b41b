"""Collects the code actions that apply to a range of a file."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from configlens.core.findings import Code, Finding, Fix, Severity
from configlens.dialects.registry import guess_dialect
from configlens.engine.environments import evaluate
from configlens.engine.pipeline import DocumentResult
from configlens.ide.actions.action import Action
from configlens.ide.actions.add_variable import add_variable, as_text
from configlens.ide.actions.comments import add_modeline, ignore, name_framework
from configlens.ide.actions.declare_name import declare_name
from configlens.ide.actions.missing_keys import add_missing_keys
from configlens.ide.actions.placeholders import (
    add_default,
    correct_variable,
    extract_variable,
    wrap_in_split,
)
from configlens.ide.actions.published_schema import name_published_schema
from configlens.ide.actions.sample_values import sample_at
from configlens.ide.actions.write_project_file import write_project_file
from configlens.ide.actions.write_schema import write_schema
from configlens.ide.edits import Edit, line_bounds
from configlens.ide.names.rename import RefusalError, rename
from configlens.ide.placeholder_uses import placeholder_use_at, template_of
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.project.detection import Detection
from configlens.project.document_stacks import document_stacks_of
from configlens.project.workspace import Workspace
from configlens.syntax.cursor import document_at

_PLACEHOLDER = re.compile(r"\$\{(?!\{)")
# A selection may cover a thousand findings, which is too many for a menu.
_MOST_FINDINGS = 20
_ABOUT_PLACEHOLDERS = (Code.UNKNOWN_RESOLVER, Code.INTERPOLATION_SYNTAX, Code.BAD_REFERENCE)
_ABOUT_KEYS = (Code.UNKNOWN_KEY, Code.MISSING_KEY, Code.POSSIBLE_TYPO)


def actions(
    workspace: Workspace,
    file: str,
    start: int,
    end: int,
    preferred: PreferredEnvironments = (),
    *,
    is_asked: bool = True,
) -> list[Action]:
    """Return the quick fixes and refactorings for the range from `start` to `end`.

    `is_asked` is false when the editor asks by itself, only to decide whether to show a light bulb.
    Actions that would apply almost anywhere are then left out.
    """
    return [
        action
        for action in _all_actions(workspace, file, start, end, preferred, is_asked=is_asked)
        if not any(workspace.cache.withholds(edit.span.file) for edit in action.edits)
    ]


def _all_actions(
    workspace: Workspace,
    file: str,
    start: int,
    end: int,
    preferred: PreferredEnvironments,
    *,
    is_asked: bool,
) -> list[Action]:
    detection = workspace.detect(file)
    if not detection.is_checked:
        return list(_for_unchecked_file(workspace, detection, start, is_asked=is_asked))
    analysis = workspace.analyse(file)
    if analysis is None:
        return []
    findings = [
        finding
        for finding in analysis.findings
        if any(
            span.file == file and span.start <= end and start <= span.end
            for span in (finding.span, *finding.secondary_spans)
        )
    ][:_MOST_FINDINGS]
    found = [action for finding in findings for action in _fixes(workspace, analysis, finding)]
    found += [
        action
        for finding in findings
        if finding.span.file == file
        for action in ignore(analysis.parsed, finding)
    ]
    if is_asked or start < end:
        found += _refactorings(analysis, start, preferred)
    if is_asked or start <= line_bounds(analysis.parsed.text, 0)[1]:
        found += name_framework(analysis.parsed, detection.blocked_framework)
        found += () if analysis.is_project_file else write_schema(analysis)
    if is_asked and not analysis.is_project_file:
        found += name_published_schema(workspace, analysis)
        found += write_project_file(workspace, detection)
    return list({(action.title, action.edits[0].span.place): action for action in found}.values())


def _for_unchecked_file(
    workspace: Workspace, detection: Detection, offset: int, *, is_asked: bool
) -> Iterator[Action]:
    """Offer the ways to get a file checked: a modeline or a new schema."""
    may_be_config = not (detection.format.is_env_file or detection.is_project_file)
    text = workspace.cache.read(detection.file) if may_be_config else None
    if text is None or not (
        is_asked or _PLACEHOLDER.search(text.content, *line_bounds(text, offset))
    ):
        return
    if detection.blocked_framework and (parsed := workspace.parsed(text.file)):
        yield from name_framework(parsed, detection.blocked_framework)
    dialect = guess_dialect(text)
    if _would_be_misread(workspace, detection, dialect):
        return
    if detection.format.comment_mark == "#":
        yield add_modeline(text, dialect)
    # With a schema, the file's placeholders would be checked as configlens's own, and fail.
    has_other_placeholders = detection.reason.belongs_to_another_tool or dialect
    if is_asked and not has_other_placeholders and (analysis := workspace.analyse(text.file)):
        yield from write_schema(analysis)


def _would_be_misread(workspace: Workspace, detection: Detection, dialect: str | None) -> bool:
    """Say whether checking a file would call its placeholders wrong, other than for a typo."""
    plan = detection.configs[0][0]
    settings = replace(plan.settings, dialect=dialect or plan.settings.dialect)
    plan = workspace.with_roots(replace(plan, settings=settings))
    (evaluation,) = evaluate(workspace.cache, [plan], workspace.options, document_stacks_of)
    is_anothers = detection.reason.belongs_to_another_tool
    return any(
        finding.severity is Severity.ERROR
        and (is_anothers or (finding.code in _ABOUT_PLACEHOLDERS and not finding.fix))
        for finding in evaluation.findings
    )


def _fixes(workspace: Workspace, analysis: Analysis, finding: Finding) -> Iterator[Action]:
    if fix := finding.fix:
        edits = _with_references(workspace, analysis, finding, fix) or [
            Edit(fix.span, fix.replacement)
        ]
        yield Action(fix.title, tuple(edits), (finding,), is_preferred=True)
    if finding.span.file != analysis.file:
        return
    document = document_at(analysis.parsed, finding.span.start)
    view = analysis.view_of(document, finding.environments)
    if view is None:
        return
    if finding.code is Code.MISSING_KEY:
        yield from add_missing_keys(analysis, view.active, document, finding)
    elif finding.code is Code.COERCION_FAILED:
        if cursor := analysis.locate(finding.span.start, finding.environments)[0]:
            yield from wrap_in_split(view.active, cursor, finding)
    elif finding.code is Code.BAD_REFERENCE:
        yield from declare_name(view.active, document, finding)
    elif finding.code is Code.ENV_UNSET:
        yield from _for_unset_variable(workspace, analysis, finding, view.everywhere)


def _with_references(
    workspace: Workspace, analysis: Analysis, finding: Finding, fix: Fix
) -> list[Edit]:
    """Return edits that correct a key together with the references to it.

    Return none if the fix is not for a key, or if the key cannot be renamed.
    """
    is_key = finding.code in _ABOUT_KEYS and not analysis.is_env_file
    with suppress(RefusalError):
        if is_key and fix.span.file == analysis.file and "\\" not in fix.replacement:
            return rename(workspace, analysis, fix.span.start, fix.replacement.strip("\"'"))
    return []


def _for_unset_variable(
    workspace: Workspace, analysis: Analysis, finding: Finding, results: tuple[DocumentResult, ...]
) -> Iterator[Action]:
    use = placeholder_use_at(analysis, finding.span.start, finding.environments)
    if use is None or not use.subject.literal:
        return
    template = template_of(use.result, use.scalar)
    is_whole = template is not None and template.sole_placeholder is use.placeholder
    sample = sample_at(use.result, use.scope) if is_whole else ""
    lacking = [
        result
        for result in results
        if result.environment in (finding.environments or (result.environment,))
    ]
    yield from correct_variable(use, finding)
    if not any(result.resolution.context.variables.get(use.name) for result in lacking):
        # If the variable is required, an empty value may be rejected too.
        value = "change-me" if sample == "" and finding.severity is Severity.ERROR else sample
        yield from add_variable(workspace, lacking, finding, use.name, value)
    yield from add_default(use, finding, as_text(sample))


def _refactorings(
    analysis: Analysis, offset: int, preferred: PreferredEnvironments
) -> Iterator[Action]:
    cursor, view = analysis.locate(offset, preferred)
    if not analysis.is_env_file and cursor and view and cursor.span is cursor.node:
        yield from extract_variable(view.active, cursor)
