"""The way into this package: the offers at an offset, best first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from configlens.ide.completion.comments import comment_items
from configlens.ide.completion.context import CompletionContext, locate, placeholder_at
from configlens.ide.completion.insertion_point import Comment, Syntax
from configlens.ide.completion.items import Item, Kind, matching
from configlens.ide.completion.keys_and_values import structure_items
from configlens.ide.completion.missing_variables import wanted_variables
from configlens.ide.completion.placeholders import placeholder_items
from configlens.ide.named_references import named_reference_at
from configlens.project.analysis import Analysis, Preferred
from configlens.project.workspace import Workspace
from configlens.resolution.display import yaml_scalar

MOST_ITEMS = 100


@dataclass(frozen=True, slots=True)
class Completions:
    items: list[Item]
    # There are more, which typing on will bring.
    is_incomplete: bool = False


def complete(
    workspace: Workspace,
    analysis: Analysis,
    offset: int,
    preferred: Preferred = (),
    trigger: str | None = None,
) -> Completions:
    """`trigger` is the character that made the editor ask, if the user did not."""
    place = locate(workspace, analysis, offset, preferred)
    items = list(islice(_items(place, trigger), MOST_ITEMS + 1)) if place else []
    return Completions(items[:MOST_ITEMS], len(items) > MOST_ITEMS)


def _items(place: CompletionContext, trigger: str | None) -> Iterator[Item]:
    site = place.site
    if isinstance(site, Comment):
        yield from comment_items(place, site)
    elif placeholder := placeholder_at(place):
        yield from placeholder_items(place, placeholder)
    elif names := list(_declared_names(place)):
        yield from names
    # After `:`, `,` or `{` the next key is often Enter, which would accept an unasked offer.
    elif site and (trigger in (None, " ", "=") or (trigger == site.quote and not site.typed)):
        if trigger in (" ", "="):
            is_new_item = site.takes_value and not site.needs_line
            site = replace(site, takes_key=site.takes_key and is_new_item, takes_item=False)
        if site.syntax is Syntax.DOTENV and site.takes_key:
            yield from wanted_variables(place, site)
        if place.result:
            yield from structure_items(place, place.result, site)


def _declared_names(place: CompletionContext) -> Iterator[Item]:
    """Offer what a name that the framework lists as a reference could point at."""
    reference = place.result and named_reference_at(place.result, place.analysis.file, place.offset)
    if reference:
        start, end = reference.span.start, reference.span.end
        for name in matching(place.content[start : place.offset], reference.candidates):
            if yaml_scalar(name) == name:
                yield Item(name, Kind.REFERENCE, start, end, name, detail=reference.kind)
