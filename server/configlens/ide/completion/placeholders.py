"""Inside a placeholder: resolvers, options, references, variables and files."""

import os
from collections.abc import Iterator

from configlens.core.messages import escape_controls
from configlens.core.paths import Step
from configlens.core.redaction import mask_url_passwords
from configlens.ide.completion.candidate_rules import candidate_rules_at
from configlens.ide.completion.context import CompletionContext, OpenPlaceholder
from configlens.ide.completion.file_paths import file_items
from configlens.ide.completion.items import Item, Kind, matching
from configlens.ide.completion.keys_and_values import choices_of
from configlens.ide.markup import Link
from configlens.resolution.display import show, show_inline
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.syntax_writer import Slot

_VALUE_WIDTH = 60


def placeholder_items(place: CompletionContext, at: OpenPlaceholder) -> Iterator[Item]:
    argument_kind = (
        ArgumentKind.PATH
        if at.typing.resolver is None
        else at.resolver and at.resolver.argument_kind
    )
    match at.typing.slot:
        case Slot.HEAD:
            yield from _resolvers(at)
            if not at.typing.has_mark:
                yield from _references(place, at)
        case Slot.OPTION_NAME:
            yield from _options(at)
        case Slot.OPTION_VALUE:
            yield from _option_values(at)
        case Slot.ARGUMENT if argument_kind is ArgumentKind.PATH:
            yield from _references(place, at)
        case Slot.ARGUMENT if argument_kind is ArgumentKind.VARIABLE:
            yield from _variables(at)
        case Slot.ARGUMENT if argument_kind is ArgumentKind.FILE:
            context = at.result.resolution.context
            roots = (os.path.dirname(place.analysis.file), *context.file_roots)
            yield from file_items(
                place, at.typed, at.syntax_writer.is_bare, roots, at.typing.closer
            )
        case Slot.ARGUMENT:
            yield from _stubs(at)


def _resolvers(at: OpenPlaceholder) -> Iterator[Item]:
    resolvers = at.resolvers
    if (call := at.syntax_writer.call) and not at.typed.startswith("."):
        for name in matching(at.typed, resolvers):
            text = name if at.typing.has_mark else call(name)
            detail = resolvers[name].summary
            yield Item(
                escape_controls(call(name)), Kind.RESOLVER, at.start, at.end, text, detail=detail
            )


def _options(at: OpenPlaceholder) -> Iterator[Item]:
    options = {name: each for name, each in at.options.items() if name not in at.typing.given}
    if option := at.syntax_writer.option:
        for name in matching(at.typed, options):
            text = name if at.typing.has_mark else option(name)
            yield Item(option(name), Kind.OPTION, at.start, at.end, text, detail=options[name])


def _option_values(at: OpenPlaceholder) -> Iterator[Item]:
    name, path = at.typing.option or "", at.site.path
    values = at.syntax_writer.option_values.get(name, ()) if name in at.options else ()
    if name == at.syntax_writer.default_option:
        choices = choices_of(candidate_rules_at(at.result, path, for_keys=False), path)
        texts = (
            each.data if isinstance(each.data, str) else label
            for label, each in choices.items()
            if each.data is not None
        )
        values = [text for text in texts if text and _is_writable(at, text)]
    for value in matching(at.typed, values):
        yield Item(value, Kind.VALUE, at.start, at.end, value, at.typing.closer)


def _variables(at: OpenPlaceholder) -> Iterator[Item]:
    """No value is shown: whether it is a secret depends on where it ends up."""
    variables = at.result.resolution.context.variables
    names = dict.fromkeys((*variables.from_files, *sorted(variables.process)))
    for name in matching(at.typed, names):
        known = variables.from_files.get(name)
        source = (
            escape_controls(Link.to(known.span).text)
            if known and known.span
            else "process environment"
        )
        if _is_writable(at, name):
            yield Item(name, Kind.VARIABLE, at.start, at.end, name, at.typing.closer, source)


def _stubs(at: OpenPlaceholder) -> Iterator[Item]:
    stubs = (name.partition(":") for name in at.result.resolution.context.stubs)
    arguments = (argument for resolver, _, argument in stubs if resolver == at.typing.resolver)
    for each in matching(at.typed, arguments):
        if _is_writable(at, each) and mask_url_passwords(each) == each:
            yield Item(each, Kind.VALUE, at.start, at.end, each, at.typing.closer, "has a stub")


def _references(place: CompletionContext, at: OpenPlaceholder) -> Iterator[Item]:
    typed, own = at.typed, at.site.path
    cut = max(typed.rfind(".") + 1, typed.rfind("["))
    path = at.result.resolution.locate(typed[:cut], own)
    parent = None if path is None else at.result.value.at(path)
    if path is None or parent is None or parent.is_secret:
        return
    steps: dict[str, Step] = {
        f"[{step}]" if isinstance(step, int) else step: step for step, _ in parent.children()
    }
    # The application gets the schema's defaults, but a reference cannot name them.
    written = at.result.checked.validated.at(path)
    for label in matching(typed[cut:], steps):
        step = steps[label]
        value, target = parent.child(step), (*path, step)
        if value is None or written is None or written.child(step) is None or target == own:
            continue
        start, end, compared = at.start + cut, at.end, None
        if isinstance(step, int):
            end += place.content.startswith("]", end)
            if typed.endswith(".") and typed.strip("."):
                start, compared = start - 1, f".{label}"
        elif not at.syntax_writer.is_step(step):
            continue
        goes_on = value.is_collection or place.content.startswith((".", "["), end)
        closer = "" if goes_on else at.typing.closer
        # A mapping that holds the placeholder would only quote what is being typed.
        detail = show(value) if own[: len(target)] == target else show_inline(value, _VALUE_WIDTH)
        yield Item(label, Kind.REFERENCE, start, end, label, closer, detail, filter_text=compared)


def _is_writable(at: OpenPlaceholder, text: str) -> bool:
    return (
        text.isprintable() and at.syntax_writer.is_bare(text) and not (": " in text or " #" in text)
    )
