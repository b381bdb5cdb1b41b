"""The way into this package: the offers at an offset, best first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from configlens.ide.completion.comments import comment_items
from configlens.ide.completion.context import CompletionContext, locate, placeholder_at
from configlens.ide.completion.env_file import wanted_variables
from configlens.ide.completion.items import Item
from configlens.ide.completion.placeholders import placeholder_items
from configlens.ide.completion.site import Comment, Syntax
from configlens.ide.completion.structure import structure_items
from configlens.project.analysis import Analysis, Preferred
from configlens.project.workspace import Workspace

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
    # After `:`, `,` or `{` the next key is often Enter, which would accept an unasked offer.
    elif site and (trigger in (None, " ", "=") or (trigger == site.quote and not site.typed)):
        if trigger in (" ", "="):
            is_new_item = site.takes_value and not site.needs_line
            site = replace(site, takes_key=site.takes_key and is_new_item, takes_item=False)
        if site.syntax is Syntax.DOTENV and site.takes_key:
            yield from wanted_variables(place, site)
        if place.result:
            yield from structure_items(place, place.result, site)
