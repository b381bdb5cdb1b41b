"""Completes the names that a framework knows and the schema does not, such as services."""

from collections.abc import Iterator
from dataclasses import replace

from configlens.engine.pipeline import DocumentResult
from configlens.ide.completion.context import CompletionContext
from configlens.ide.completion.file_paths import file_items
from configlens.ide.completion.insert_text import InsertTextWriter
from configlens.ide.completion.insertion_point import InsertionPoint
from configlens.ide.completion.items import Item, Kind, matching
from configlens.ide.named_references import named_reference_at
from configlens.resolution.display import yaml_scalar


def declared_names(context: CompletionContext) -> Iterator[Item]:
    """Offer the possible targets of a name that the framework lists as a reference."""
    reference = context.result and named_reference_at(
        context.result, context.analysis.file, context.offset
    )
    if reference and not (reference.is_declaration or reference.file):
        span = reference.span
        typed = context.content[span.start : context.offset].lstrip("'\"")
        for name in matching(typed, reference.candidates):
            if yaml_scalar(name) == name:
                yield Item(name, Kind.REFERENCE, span.start, span.end, name, detail=reference.kind)


def suggested_items(
    context: CompletionContext, result: DocumentResult, point: InsertionPoint
) -> Iterator[Item]:
    """Offer the framework's suggestions as a value, as a new list item or as a key."""
    view = context.analysis.view_of(context.document, (result.environment,))
    root = view.whole.active.value if view else result.value
    as_item = point.takes_item and not point.present
    for is_possible, path, for_key, prefix in (
        (point.takes_value, point.path, False, ""),
        (as_item, (*point.path, 0), False, "- "),
        (point.takes_key and not as_item, point.path, True, ""),
    ):
        found = result.framework.suggestions(root, path, for_key=for_key) if is_possible else None
        if found is None:
            continue
        if found.is_path and not (prefix or point.needs_space):
            yield from file_items(context, point.typed, lambda _: True)
        writer = InsertTextWriter(
            context.analysis.parsed, replace(point, path=path), as_item=bool(prefix)
        )
        for word in matching(
            point.typed, (word for word in found.words if word not in point.present)
        ):
            if word.isprintable():
                text, after = writer.value(word)
                text += ":" if for_key and not point.has_separator else ""
                filter_text = f"{point.quote}{word}{point.quote}"
                item = Item(prefix + word, Kind.REFERENCE, point.start, point.end, text, after)
                yield replace(item, detail=found.kind, filter_text=filter_text)
