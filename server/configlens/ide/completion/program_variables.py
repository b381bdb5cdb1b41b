"""Completes the variables of a program, such as a Compose service, from its class's fields."""

from collections.abc import Iterator
from dataclasses import replace

from configlens.core.messages import escape_controls, shorten
from configlens.engine.consumers import ConsumerField, Consumption
from configlens.ide.completion.candidate_rules import CandidateRules
from configlens.ide.completion.context import CompletionContext
from configlens.ide.completion.insert_text import InsertTextWriter
from configlens.ide.completion.insertion_point import InsertionPoint
from configlens.ide.completion.items import Item, Kind, matching
from configlens.ide.markup import Block, Link, prose
from configlens.schema.python_keywords import python_fields
from configlens.schema.summary import description_of

_DESCRIPTION_WIDTH = 400


def program_variable_items(context: CompletionContext, point: InsertionPoint) -> Iterator[Item]:
    """Offer the variables that the program lacks, required ones first."""
    result = context.result
    view = context.analysis.view_of(context.document, (result.environment,)) if result else None
    for consumption in view.merged.consumptions if view and view.merged else ():
        path = consumption.program.variables_path if consumption.program else None
        is_item = point.path[:-1] == path and isinstance(point.path[-1], int)
        if (is_item and point.takes_value and "=" not in point.typed) or (
            point.path == path and (point.takes_key or point.takes_item)
        ):
            fields = _lacking(consumption, point.typed)
            for name in matching(point.typed, fields):
                yield _item(context, point, fields[name], is_item=is_item)


def _lacking(consumption: Consumption, typed: str) -> dict[str, ConsumerField]:
    reading = consumption.consumer.fields_reading
    others = (name for name in consumption.provided if name != typed)
    supplied = {(field.span.place, *field.rules) for name in others for field in reading(name)}
    fields = sorted(consumption.consumer.fields.values(), key=lambda field: not field.is_required)
    return {
        field.variable: field
        for field in fields
        if (field.span.place, *field.rules) not in supplied and field.variable.isidentifier()
    }


def _item(
    context: CompletionContext, point: InsertionPoint, field: ConsumerField, *, is_item: bool
) -> Item:
    name, parsed = field.variable, context.analysis.parsed
    if is_item or not point.takes_key:
        # Only the name is replaced in `NAME=value`.
        written = context.content[point.start : point.end]
        if "=" in written:
            point = replace(point, end=point.start + written.index("=") + 1)
            text, after = f"{point.quote}{name}=", ""
        else:
            whole, comma = InsertTextWriter(parsed, point, as_item=not is_item).value(name)
            before, _, quote = whole.rpartition(name)
            text, after = f"{before}{name}=", quote + comma
    else:
        text, after = InsertTextWriter(parsed, point).key(name, CandidateRules({}), ("string",))
    types = "".join(f": {found.annotation}" for _, found in python_fields(field.rules)[:1])
    is_listed_secret = field.is_secret and "Literal[" in types
    detail = shorten(field.label + ("" if is_listed_secret else types), 60)
    description = description_of(field.rules)
    prose_blocks: list[Block] = (
        [prose(shorten(description, _DESCRIPTION_WIDTH))] if description else []
    )
    return Item(
        name,
        Kind.VARIABLE,
        point.start,
        point.end,
        text,
        after,
        escape_controls(("required by " if field.is_required else "for ") + detail),
        [*prose_blocks, [Link.to(field.span)]],
        f"{point.quote}{name}",
    )
