"""Completes the names that a framework's assistance knows, such as a Hydra `_target_`."""

from collections.abc import Iterator
from dataclasses import replace

from configlens.core.messages import escape_controls
from configlens.engine.assistance import Assistance, Candidates
from configlens.engine.pipeline import DocumentResult
from configlens.ide.completion.context import CompletionContext
from configlens.ide.completion.insert_text import InsertTextWriter
from configlens.ide.completion.insertion_point import InsertionPoint
from configlens.ide.completion.items import Item, Kind, matching


def assisted_items(
    context: CompletionContext,
    assistance: Assistance,
    result: DocumentResult,
    point: InsertionPoint,
) -> Iterator[Item]:
    """Offer the keys, values and new list items that fit on the cursor's line."""
    # A value may be a mapping or a list, and only the framework's own keys are surely lists.
    own_path = point.path[len(result.mount_of(context.document)) :]
    is_own = bool(own_path) and own_path[0] in assistance.own_keys
    takes_item = is_own and point.takes_item and not (point.present or point.needs_line)
    for is_possible, for_key, as_item in (
        (point.takes_key and not point.needs_line, True, False),
        (point.takes_value, False, False),
        (takes_item, True, True),
        (takes_item, False, True),
    ):
        path = (*point.path, 0) if as_item else point.path
        if is_possible and (
            found := assistance.suggest(result, path, point.typed, for_key=for_key)
        ):
            yield from _items(context, point, found, for_key=for_key, as_item=as_item)


def _items(
    context: CompletionContext,
    point: InsertionPoint,
    candidates: Candidates,
    *,
    for_key: bool,
    as_item: bool,
) -> Iterator[Item]:
    writer = InsertTextWriter(context.analysis.parsed, point, as_item=as_item)
    content, separator = context.content, candidates.separator
    part_end = content.find(separator, context.offset, point.end) if separator else -1
    is_part = bool(candidates.start) or part_end >= 0
    start, end = point.start, point.end
    if is_part and as_item:
        return
    if is_part:
        start += len(point.quote) + candidates.start
        is_closed = bool(point.quote) and end > start and content[end - 1] == point.quote
        end = part_end if part_end >= 0 else end - is_closed
    lacks_colon = for_key and not point.has_separator and (not is_part or end == point.end)
    words = (word for word in candidates.details if word.isprintable())
    for word in matching(point.typed[candidates.start :], words):
        if for_key and word in point.present:
            continue
        text, after = (word, "") if is_part else writer.value(word)
        kind = Kind.KEY if for_key else Kind.REFERENCE
        item = Item("- " * as_item + word, kind, start, end, text + ": " * lacks_colon, after)
        yield replace(
            item,
            detail=escape_controls(candidates.details[word]),
            filter_text=word if is_part else f"{point.quote}{word}{point.quote}",
            comma_at=point.comma_at,
        )
