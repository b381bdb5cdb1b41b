"""Collects the completion items at an offset, best first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from configlens.ide.completion.assisted_names import assisted_items
from configlens.ide.completion.comments import comment_items
from configlens.ide.completion.context import CompletionContext, context_at, placeholder_at
from configlens.ide.completion.framework_names import declared_names, suggested_items
from configlens.ide.completion.insertion_point import Comment, Syntax
from configlens.ide.completion.items import Item
from configlens.ide.completion.keys_and_values import key_and_value_items
from configlens.ide.completion.missing_variables import missing_variable_items
from configlens.ide.completion.placeholders import placeholder_items
from configlens.ide.completion.program_variables import program_variable_items
from configlens.project.analysis import Analysis, PreferredEnvironments
from configlens.project.workspace import Workspace

MOST_ITEMS = 100


@dataclass(frozen=True, slots=True)
class Completions:
    """The items to show, limited to `MOST_ITEMS`."""

    items: list[Item]
    # This is true if the list was cut, so the editor should ask again as the user types.
    is_incomplete: bool = False


def complete(
    workspace: Workspace,
    analysis: Analysis,
    offset: int,
    preferred: PreferredEnvironments = (),
    trigger: str | None = None,
) -> Completions:
    """Return the completions at `offset`.

    `trigger` is the character that made the editor ask, or None if the user asked.
    """
    context = context_at(workspace, analysis, offset, preferred)
    items = list(islice(_items(context, trigger), MOST_ITEMS + 1)) if context else []
    return Completions(items[:MOST_ITEMS], len(items) > MOST_ITEMS)


def _items(context: CompletionContext, trigger: str | None) -> Iterator[Item]:
    point = context.point
    if isinstance(point, Comment):
        yield from comment_items(context, point)
    elif placeholder := placeholder_at(context):
        yield from placeholder_items(context, placeholder)
    elif names := list(declared_names(context)):
        yield from names
    # Offer nothing after `:`, `,` or `{`. The user often presses Enter next, which would accept an
    # item by accident.
    elif point and (trigger in (None, " ", "=") or (trigger == point.quote and not point.typed)):
        if trigger in (" ", "="):
            is_new_item = point.takes_value and not point.needs_line
            point = replace(point, takes_key=point.takes_key and is_new_item, takes_item=False)
        if point.syntax is Syntax.DOTENV and point.takes_key:
            yield from missing_variable_items(context, point)
        if context.result and context.assistance:
            assisted = assisted_items(context, context.assistance, context.result, point)
            yield from _merged(assisted, key_and_value_items(context, context.result, point))
        elif context.result:
            yield from program_variable_items(context, point)
            yield from suggested_items(context, context.result, point)
            yield from key_and_value_items(context, context.result, point)
    elif point and trigger in (".", "/") and context.result and context.assistance:
        yield from assisted_items(context, context.assistance, context.result, point)


def _merged(assisted: Iterator[Item], others: Iterator[Item]) -> Iterator[Item]:
    """Offer a key that both know once, with the first one's detail and the other's text."""
    by_label = {item.label: item for item in others}
    for item in assisted:
        other = by_label.pop(item.label, None)
        yield replace(other, detail=item.detail) if other else item
    yield from by_label.values()
