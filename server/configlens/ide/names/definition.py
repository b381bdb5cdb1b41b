"""Go to definition, from a reference, a variable, a file name, an alias or a key."""

from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core.paths import Path
from configlens.core.spans import Span, span_in, start_of_file
from configlens.engine.env_templates import template_beside
from configlens.engine.pipeline import DocumentResult
from configlens.ide.links import links
from configlens.ide.named_references import named_reference_at, variable_reference_at
from configlens.ide.names.name_at_cursor import name_at
from configlens.ide.placeholder_uses import PlaceholderUse, placeholder_use_at
from configlens.ide.provided_variables import provided_at
from configlens.project.analysis import Analysis, PreferredEnvironments, View
from configlens.project.workspace import Workspace
from configlens.resolution.resolution import descend
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.values import FileContents, Stub, Target
from configlens.schema.documents import is_url
from configlens.schema.rules import first_substantive_rule
from configlens.syntax.cursor import Cursor, find, label_of
from configlens.syntax.tree import Alias, AliasKey, Node
from configlens.syntax.walking import anchored, anchors_in, written_nodes


@dataclass(frozen=True, slots=True)
class Definition:
    """The span that the user pointed at, and the places where it is defined."""

    origin: Span
    targets: list[Span]


def definition(
    workspace: Workspace, analysis: Analysis, offset: int, preferred: PreferredEnvironments = ()
) -> Definition | None:
    """Find the definition of what is at `offset`.

    Look in the active environment first, and in the others only if it has none.
    """
    cursor, view = analysis.locate(offset, preferred)
    assistance = view.assistance if view else None
    found_name = (
        assistance.explain(view.active, cursor, offset) if cursor and view and assistance else None
    )
    if found_name and found_name.definition:
        return _definition_of(found_name.span, found_name.definition)
    if view and (reference := named_reference_at(view.active, analysis.file, offset)):
        return _definition_of(reference.span, reference.target)
    if view and (use := placeholder_use_at(analysis, offset, preferred)):
        found = _of_placeholder(use, view.everywhere, offset)
        if found is None and use.argument_kind is ArgumentKind.VARIABLE:
            return _definition_of(use.subject_span, *_in_templates(workspace, use.result, use.name))
        return found
    if cursor and (found := _of_alias(cursor, offset)):
        return found
    if view and (variable := variable_reference_at(view.active, analysis.file, offset)):
        line = _variable_span(view.active, variable.name)
        places = [line] if line else _in_templates(workspace, view.active, variable.name)
        return _definition_of(variable.span, *places)
    if cursor and (fields := _fields_at(workspace, analysis, cursor, view, offset)):
        return _definition_of(cursor.span, *fields)
    if cursor and cursor.span is not cursor.node:
        rule = first_substantive_rule(view.active.rules_at(cursor.path)) if view else None
        return _definition_of(cursor.span, rule.span() if rule else None)
    if analysis.is_env_file and (name := name_at(analysis, offset, preferred)):
        results = [view.active for view in analysis.views(preferred)]
        own = find(analysis.parsed.documents[0].root, (name.text,))
        lines = (
            [label_of(*own)] if own else [_variable_span(result, name.text) for result in results]
        )
        return _definition_of(name.span, *lines)
    under_cursor = (
        link for link in links(workspace, analysis, preferred) if link.span.covers(offset)
    )
    return next(
        (
            _definition_of(link.span, start_of_file(link.target))
            for link in under_cursor
            if not is_url(link.target)
        ),
        None,
    )


def _fields_at(
    workspace: Workspace, analysis: Analysis, cursor: Cursor, view: View | None, offset: int
) -> list[Span]:
    """Return the fields that read the variable which an env file or a program's config sets."""
    if analysis.is_env_file and cursor.path and cursor.span is not cursor.node:
        uses = workspace.variable_index(analysis, [analysis.file]).field_uses(str(cursor.path[0]))
        return [use.field.span for use in uses]
    provided = provided_at(view, analysis.file, offset) if view else ()
    return [field.span for found, name in provided for field in found.consumer.fields_reading(name)]


def _in_templates(workspace: Workspace, result: DocumentResult, name: str) -> Iterator[Span]:
    """Yield the line of a variable in the template of each of a config's env files."""
    templates = (template_beside(workspace.cache, f) for f in result.settings.env_files or ())
    for parsed in filter(None, map(workspace.parsed, filter(None, templates))):
        if found := find(parsed.documents[0].root, (name,)):
            yield label_of(*found)


def _of_placeholder(
    use: PlaceholderUse, others: tuple[DocumentResult, ...], offset: int
) -> Definition | None:
    if use.argument_kind is ArgumentKind.VARIABLE:
        active, *rest = (_variable_span(result, use.name) for result in (use.result, *others))
        return _definition_of(use.subject_span, *([active] if active else rest))
    if use.argument_kind is ArgumentKind.PATH and (steps := use.steps()):
        step = next((step for step in steps if step.span.covers(offset)), steps[-1])
        active, *rest = (_key_span(result, step.path) for result in (use.result, *others))
        return _definition_of(step.span, *([active] if active else rest))
    match use.source():
        case FileContents(file):
            return _definition_of(use.subject_span, start_of_file(file))
        case Stub(span=span):
            return _definition_of(use.subject_span, span)
    return None


def _of_alias(cursor: Cursor, offset: int) -> Definition | None:
    inside = (node for _, node in written_nodes(cursor.node, offset, offset))
    alias: Node | None = next(
        (node for node in inside if isinstance(node, Alias) and node.covers(offset)), None
    )
    alias = cursor.span if isinstance(cursor.span, AliasKey) else alias
    if alias is None:
        return None
    name = alias.written[1:]
    node = anchored(anchors_in(cursor.document), name, alias.start)
    if node is None:
        return None
    # Search backwards for the anchor. A collection's span may start with it, but a scalar's span
    # starts after it.
    start = node.text.content.rfind(f"&{name}", 0, node.start + len(name) + 1)
    return _definition_of(
        alias, span_in(node.text, start, start + len(name) + 1) if start >= 0 else node
    )


def _variable_span(result: DocumentResult, name: str) -> Span | None:
    """Return the span of a variable's name in the last env file that sets it."""
    for parsed in reversed(result.variables.parsed_files):
        if found := find(parsed.documents[0].root, (name,)):
            return label_of(*found)
    return None


def _key_span(result: DocumentResult, path: Path) -> Span | None:
    """Return the span of the key at `path`, following references if no layer writes it there."""
    if written := find(result.resolution.root, path):
        return label_of(*written)
    root = result.checked.validated
    reached = descend(Target((), root, root.node), path)
    return reached.span if isinstance(reached, Target) and root.at(path) else None


def _definition_of(origin: Span, *targets: Span | None) -> Definition | None:
    """Return a definition with the distinct targets, or None if there are none."""
    distinct = {target.place: target for target in targets if target}
    return Definition(origin, list(distinct.values())) if distinct else None
