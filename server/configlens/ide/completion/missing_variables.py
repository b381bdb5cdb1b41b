"""In an env file: the variables that its configs want and it lacks."""

from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core.messages import escape_controls, shorten
from configlens.core.paths import Path, name_path
from configlens.engine.pipeline import DocumentResult
from configlens.ide.completion.candidate_rules import candidate_rules_at
from configlens.ide.completion.context import CompletionContext
from configlens.ide.completion.insertion_point import Site
from configlens.ide.completion.items import Item, Kind, matching
from configlens.ide.markup import Block, prose
from configlens.resolution.expression import Call, default_of
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.values import traced
from configlens.schema.summary import description_of


@dataclass(frozen=True, slots=True)
class _Want:
    result: DocumentResult
    path: Path
    # Nothing else supplies a value.
    is_required: bool


def wanted_variables(place: CompletionContext, site: Site) -> Iterator[Item]:
    wants: dict[str, _Want] = {}
    for result in place.analysis.results:
        if place.analysis.file in (result.settings.env_files or ()):
            for name, want in _wants(result):
                if name not in wants or want.is_required > wants[name].is_required:
                    wants[name] = want
    lacking = (name for name in wants if name not in site.present and name.isprintable())
    for name in matching(site.typed, sorted(lacking, key=lambda each: not wants[each].is_required)):
        want = wants[name]
        detail = ("required by " if want.is_required else "for ") + name_path(want.path)
        rules = candidate_rules_at(want.result, want.path, for_keys=False).rules
        description = description_of(tuple(rules))
        about: list[Block] = [prose(shorten(description, 400))] if description else []
        text = name if site.has_separator else f"{name}="
        yield Item(
            name, Kind.VARIABLE, site.start, site.end, text, "", escape_controls(detail), about
        )


def _wants(result: DocumentResult) -> Iterator[tuple[str, _Want]]:
    context = result.resolution.context
    for path, value in result.value.walk():
        for _, origin in traced(value):
            call = origin.expression
            if not isinstance(call, Call) or not call.arguments:
                continue
            resolver = context.resolver(call.name)
            if (
                resolver
                and resolver.argument_kind is ArgumentKind.VARIABLE
                and (name := call.arguments[0].literal)
            ):
                is_required = default_of(call) is None and context.variables.get(name) is None
                yield name, _Want(result, path, is_required)
