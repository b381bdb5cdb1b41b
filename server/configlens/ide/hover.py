"""Hover: shows what a value will be, where it comes from, and what the schema requires of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import cast

from configlens.core.messages import count, shorten
from configlens.core.paths import Path, format_path
from configlens.core.spans import Span
from configlens.engine.merged_files import Remark
from configlens.engine.pipeline import DocumentResult
from configlens.ide.environment_comparison import compare_environments, summarise_environments
from configlens.ide.explanations import describe_explanation
from configlens.ide.layer_overrides import describe_overrides
from configlens.ide.markup import (
    Block,
    Code,
    Line,
    Link,
    Listing,
    Strong,
    dotted,
    to_text,
    with_file_names,
)
from configlens.ide.merged_overrides import describe_merge, keeps_its_path
from configlens.ide.named_references import variable_reference_at
from configlens.ide.placeholder_uses import placeholder_use_at
from configlens.ide.provenance import NOT_SET, masked_part, origin_line, parts_of
from configlens.ide.provided_variables import (
    describe_provided,
    describe_reader,
    describe_recipients,
)
from configlens.ide.schema_summary import describe_fields, schema_line
from configlens.ide.variable_uses import describe_override, describe_uses, describe_variable
from configlens.project.analysis import Analysis, PreferredEnvironments, View
from configlens.project.workspace import Workspace
from configlens.resolution.display import is_partly_masked, show, show_expression, yaml_lines
from configlens.resolution.expression import Template
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.values import Coercion, CoercionKind, Origin, Unknown, Value
from configlens.syntax.cursor import Cursor
from configlens.syntax.offsets import index_within, span_within
from configlens.syntax.tree import Document, Scalar
from configlens.validation.scalar_coercion import converted_types

_LISTED_LINES = 20
_LISTED_PARTS = 6
# Aliases can repeat one use a million times.
_MOST_USES = 5_000
_VALUE_WIDTH = 200
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?")
_COERCION_VERBS = {CoercionKind.WIDENED: "widened", CoercionKind.NORMALISED: "normalised"}


@dataclass(frozen=True, slots=True)
class Hover:
    """The content of a hover, and the span of text that it describes."""

    span: Span
    blocks: Sequence[Block]


def hover(
    workspace: Workspace, analysis: Analysis, offset: int, preferred: PreferredEnvironments = ()
) -> Hover | None:
    """Describe the key, value or placeholder at `offset`, if there is anything to say."""
    cursor, view = analysis.locate(offset, preferred)
    if cursor is None:
        return None
    assistance = view.assistance if view else None
    explanation = assistance.explain(view.active, cursor, offset) if view and assistance else None
    if assistance and explanation and not explanation.is_addition:
        explained = describe_explanation(explanation)
        return Hover(explanation.span, with_file_names(explained, assistance.name_of))
    value = view.active.value.at(cursor.path) if view else None
    part = _part_at(value, cursor, offset) if value else None
    span = cursor.span
    if part and isinstance(part.origin, Origin):
        expression = part.origin.expression
        span = span_within(part.origin.scalar, expression.start, expression.end)
    blocks = describe(view, cursor.path, cursor.document, part) if view else []
    blocks[1:1] = describe_explanation(explanation) if explanation else []
    if analysis.is_env_file and cursor.path:
        if view is None or view.active.schema is None:
            is_secret = bool(value and value.is_secret)
            blocks = [describe_variable(analysis, str(cursor.path[0]), cursor.node, is_secret)]
        blocks += _readers_of_assignment(workspace, analysis, cursor, has_view=view is not None)
    elif view and value:
        others = _other_readers(workspace, analysis, view.active, offset, preferred, value)
        blocks += others or describe_reader(view, analysis.file, offset)
    return Hover(span, blocks) if blocks else None


def _readers_of_assignment(
    workspace: Workspace, analysis: Analysis, cursor: Cursor, *, has_view: bool
) -> list[Block]:
    name, index = str(cursor.path[0]), workspace.variable_index(analysis, [analysis.file])
    keys, fields = list(islice(index.key_uses(name), _MOST_USES)), list(index.field_uses(name))
    recipients = describe_recipients(analysis)
    # The lines above describe the field of a class that reads this file by itself.
    is_described = has_view and len({(use.field.label, use.program) for use in fields}) == 1
    fields = [] if is_described and not (keys or fields[0].program) else fields
    blocks = [describe_override(index, name, cursor.node)] if keys else []
    table = describe_uses(keys, fields)
    nothing: list[Block] = [] if has_view or recipients else [["No checked config uses it"]]
    return list(filter(None, (*blocks, *(table or nothing), recipients)))


def _other_readers(
    workspace: Workspace,
    analysis: Analysis,
    result: DocumentResult,
    offset: int,
    preferred: PreferredEnvironments,
    value: Value,
) -> list[Block]:
    """List the readers of the variable at the cursor, unless this value is the only one."""
    use = placeholder_use_at(analysis, offset, preferred) if value.origin else None
    bare = variable_reference_at(result, analysis.file, offset)
    is_variable = use is not None and use.argument_kind is ArgumentKind.VARIABLE
    name = use.subject.literal if use and is_variable else bare.name if bare else None
    if not name:
        return []
    index = workspace.variable_index(analysis, result.settings.env_files or ())
    keys, fields = list(islice(index.key_uses(name), _MOST_USES)), list(index.field_uses(name))
    if not fields and all(key.value.node.place == value.node.place for key in keys):
        return []
    return [[f"What reads {shorten(name)}:"], *describe_uses(keys, fields)]


def cautious_hover(workspace: Workspace, analysis: Analysis, offset: int) -> Hover | None:
    """Describe only what is sure in an unchecked file, whose rules may be another tool's."""
    cursor, view = analysis.locate(offset, ())
    value = view.active.value.at(cursor.path) if cursor and view else None
    if value is None or analysis.is_env_file:
        return hover(workspace, analysis, offset)
    has_placeholder = any(inner.origin for _, inner in value.walk())
    is_doubtful = value.holds_unknown or (has_placeholder and bool(analysis.findings))
    is_refused = cursor and view and view.active.rejection_at(cursor.path)
    return None if is_doubtful or is_refused else hover(workspace, analysis, offset)


def describe(
    view: View, path: Path, document: Document | None = None, part: Value | None = None
) -> list[Block]:
    """Describe the value at `path` in the active environment, and compare it with the others.

    `document` is the layer that the user is looking at. `part` is the value of one placeholder
    inside the string, if the user points at one.
    """
    result = view.active
    value = result.value.at(path)
    if view.merged and not view.assistance:
        layers = _remark(view.merged.remark_at(result, path))
        layers = layers or describe_merge(view.merged, path, document)
    else:
        layers = describe_overrides(result, path, document)
    provided = view.merged.variables_provided_at(path) if view.merged else None
    blocks: list[Block] = []
    if value and provided:
        blocks += [_headline(result, path, value), *describe_provided(provided, view.merged, path)]
    elif value:
        blocks += [*_value_blocks(result, path, value, part), layers]
        rules = result.rules_at(path)
        blocks += describe_fields(rules, value) or [schema_line(rules, value)]
        blocks.append(_coercion_rule(result, value))
        if result.schema and result.schema.problem and result.schema.problem.is_withheld:
            blocks.append([result.schema.problem.message])
    elif layers:
        blocks += [[Strong(shorten(format_path(path))), " is absent"], layers]
    if view.assistance:
        blocks += summarise_environments(view, path, document)
        return with_file_names(filter(None, blocks), view.assistance.name_of)
    # An item's index in one file says nothing about its index in the merged list.
    is_comparable = view.whole.active is result or keeps_its_path(view.whole.active, path, document)
    blocks += [compare_environments(view.whole, path)] if is_comparable else []
    return list(filter(None, blocks))


def _remark(remark: Remark | None) -> Line:
    if remark is None:
        return []
    return [remark.text, Link.to(remark.span)] if remark.span else [remark.text]


def _value_blocks(
    result: DocumentResult, path: Path, value: Value, part: Value | None
) -> list[Block]:
    """Describe a value: the headline, a collection's contents, and where the value came from."""
    blocks: list[Block] = [_headline(result, path, value)]
    if not (value.is_collection or value.holds_unknown or is_partly_masked(value)):
        blocks.append([*filter(None, [result.framework.meaning(path, value)])])
    if value.is_collection and value.data and not value.is_secret:
        blocks.append(_listing(value))
    is_template = isinstance(value.origin, Origin) and isinstance(value.origin.expression, Template)
    if is_template and part is None and isinstance(value.origin, Origin):
        blocks += [_part_line(inner, value, result) for inner in value.origin.parts[:_LISTED_PARTS]]
    elif not is_template:
        blocks.append(origin_line(value, result.resolution))
    if part:
        blocks.append(_part_line(part, value, result))
    if value.data is Unknown.UNSET and NOT_SET in to_text(blocks[1:]):
        # The lines below name the variable, so the headline need not say that there is one.
        has_one_cause = not is_template and part is None
        cause = cast(Line, blocks.pop()) if has_one_cause else []
        blocks[0] = [_name_of(path), " is unknown", *([": ", *cause] if cause else [])]
    return blocks


def _name_of(path: Path) -> Strong:
    return Strong(shorten(format_path(path)) or "(top level)")


def _headline(result: DocumentResult, path: Path, value: Value) -> Line:
    """Return the first line of a hover: the path, the value, its type and whether it is invalid."""
    name = _name_of(path)
    if isinstance(value.data, Unknown):
        return [name, f" is unknown: {value.data.value}"]
    if value.is_collection and not value.is_secret:
        return dotted(
            [[name], [show(value) + _coercion_of_collection(value)], _rejection(result, path)]
        )
    head: Line = [name, " = ", Code(show(value, _VALUE_WIDTH))]
    return dotted([head, _type_line(value), _rejection(result, path)])


def _type_line(value: Value) -> Line:
    """Name the value's type and, if it was coerced, what it was before."""
    if value.coercion is None:
        return [] if value.data is None else [value.type_name]
    was, now = converted_types(value)
    line: Line = [f"{now}, {_COERCION_VERBS.get(value.coercion.kind, 'coerced')} from the {was}"]
    before = value.with_data(value.coercion.before)
    return line if value.is_secret else [*line, " ", Code(show(before))]


def _coercion_rule(result: DocumentResult, value: Value) -> Line:
    coercion = value.coercion
    if coercion is None or value.is_secret or not coercion.rule or _is_obvious(coercion, value):
        return []
    return [f"{result.checker.coercer.profile.name} rule: {coercion.rule}"]


def _is_obvious(coercion: Coercion, value: Value) -> bool:
    """Say whether the value reads as it did before, as `80` does for the text `"80"`."""
    before, after = str(coercion.before), value.data
    if value.is_collection:
        return before.lstrip().startswith(("[", "{"))
    if isinstance(after, bool):
        return before.lower() == str(after).lower()
    if isinstance(after, float):
        return _PLAIN_NUMBER.fullmatch(before) is not None
    return before == str(after) and not isinstance(coercion.before, bool)


def _coercion_of_collection(value: Value) -> str:
    return ", coerced from a string" if value.coercion else ""


def _rejection(result: DocumentResult, path: Path) -> Line:
    if finding := result.rejection_at(path):
        return [Strong("invalid"), f": expected {finding.expected}" if finding.expected else ""]
    return []


def _listing(value: Value) -> Listing:
    lines = [shorten(line, 100) for line in islice(yaml_lines(value), _LISTED_LINES + 1)]
    if len(lines) > _LISTED_LINES:
        lines[-1] = f"# … {count(value.size - 1, 'value')} in all"
    return Listing(lines)


def _part_line(part: Value, whole: Value, result: DocumentResult) -> Line:
    """Describe one placeholder inside the string that produced `whole`."""
    part = masked_part(part, whole)
    written = Code(show_expression(part, 60) or "")
    if isinstance(part.data, Unknown):
        why = f": {part.data.value}" if part.data is Unknown.UNTRUSTED else ""
        return dotted([[written, f" is unknown{why}"], origin_line(part, result.resolution)])
    return dotted([[written, " = ", Code(show(part))], origin_line(part, result.resolution)])


def _part_at(value: Value, cursor: Cursor, offset: int) -> Value | None:
    """Return the value of the innermost placeholder at the cursor, unless it is all of `value`."""
    if cursor.span is not value.node or not isinstance(value.node, Scalar):
        return None
    index = index_within(value.node, offset)
    under = [
        part
        for part, origin in parts_of(value)
        if origin.expression.start <= index < origin.expression.end
    ]
    return under[-1] if under else None
