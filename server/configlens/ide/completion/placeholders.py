"""Completion inside a placeholder: resolvers, options, references, variables and files."""

import os
from collections.abc import Iterator

from configlens.core.messages import escape_controls
from configlens.core.paths import Step
from configlens.core.redaction import mask_secrets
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


def placeholder_items(context: CompletionContext, placeholder: OpenPlaceholder) -> Iterator[Item]:
    """Offer what fits the part of the placeholder that is being typed."""
    argument_kind = (
        ArgumentKind.PATH
        if placeholder.unfinished.resolver is None
        else placeholder.resolver and placeholder.resolver.argument_kind
    )
    match placeholder.unfinished.slot:
        case Slot.HEAD:
            yield from _resolvers(placeholder)
            if not placeholder.unfinished.has_separator:
                yield from _references(context, placeholder)
        case Slot.OPTION_NAME:
            yield from _options(placeholder)
        case Slot.OPTION_VALUE:
            yield from _option_values(placeholder)
        case Slot.ARGUMENT if argument_kind is ArgumentKind.PATH:
            yield from _references(context, placeholder)
        case Slot.ARGUMENT if argument_kind is ArgumentKind.VARIABLE:
            yield from _variables(placeholder)
        case Slot.ARGUMENT if argument_kind is ArgumentKind.FILE:
            resolution_context = placeholder.result.resolution.context
            roots = (os.path.dirname(context.analysis.file), *resolution_context.file_roots)
            yield from file_items(
                context,
                placeholder.typed,
                placeholder.syntax_writer.needs_no_quotes,
                roots,
                placeholder.unfinished.closer,
            )
        case Slot.ARGUMENT:
            yield from _stubs(placeholder)


def _resolvers(placeholder: OpenPlaceholder) -> Iterator[Item]:
    resolvers = placeholder.resolvers
    if (call := placeholder.syntax_writer.call) and not placeholder.typed.startswith("."):
        for name in matching(placeholder.typed, resolvers):
            text = name if placeholder.unfinished.has_separator else call(name)
            detail = resolvers[name].summary
            yield Item(
                escape_controls(call(name)),
                Kind.RESOLVER,
                placeholder.start,
                placeholder.end,
                text,
                detail=detail,
            )


def _options(placeholder: OpenPlaceholder) -> Iterator[Item]:
    options = {
        name: description
        for name, description in placeholder.options.items()
        if name not in placeholder.unfinished.given
    }
    if option := placeholder.syntax_writer.option:
        for name in matching(placeholder.typed, options):
            text = name if placeholder.unfinished.has_separator else option(name)
            yield Item(
                option(name),
                Kind.OPTION,
                placeholder.start,
                placeholder.end,
                text,
                detail=options[name],
            )


def _option_values(placeholder: OpenPlaceholder) -> Iterator[Item]:
    name, path = placeholder.unfinished.option or "", placeholder.point.path
    values = (
        placeholder.syntax_writer.option_values.get(name, ()) if name in placeholder.options else ()
    )
    if name == placeholder.syntax_writer.default_option:
        choices = choices_of(candidate_rules_at(placeholder.result, path, for_keys=False), path)
        texts = (
            choice.data if isinstance(choice.data, str) else label
            for label, choice in choices.items()
            if choice.data is not None
        )
        values = [text for text in texts if text and _is_writable(placeholder, text)]
    for value in matching(placeholder.typed, values):
        yield Item(
            value,
            Kind.VALUE,
            placeholder.start,
            placeholder.end,
            value,
            placeholder.unfinished.closer,
        )


def _variables(placeholder: OpenPlaceholder) -> Iterator[Item]:
    """Offer variable names without values, because where a value is used decides its secrecy."""
    variables = placeholder.result.resolution.context.variables
    names = dict.fromkeys((*variables.from_files, *sorted(variables.process)))
    for name in matching(placeholder.typed, names):
        known = variables.from_files.get(name)
        source = (
            escape_controls(Link.to(known.span).text)
            if known and known.span
            else (known and known.provider) or "process environment"
        )
        if _is_writable(placeholder, name):
            yield Item(
                name,
                Kind.VARIABLE,
                placeholder.start,
                placeholder.end,
                name,
                placeholder.unfinished.closer,
                source,
            )


def _stubs(placeholder: OpenPlaceholder) -> Iterator[Item]:
    """Offer the arguments for which this resolver has a stub."""
    stubs = (name.partition(":") for name in placeholder.result.resolution.context.stubs)
    arguments = (
        argument for resolver, _, argument in stubs if resolver == placeholder.unfinished.resolver
    )
    for argument in matching(placeholder.typed, arguments):
        if _is_writable(placeholder, argument) and mask_secrets(argument) == argument:
            yield Item(
                argument,
                Kind.VALUE,
                placeholder.start,
                placeholder.end,
                argument,
                placeholder.unfinished.closer,
                "has a stub",
            )


def _references(context: CompletionContext, placeholder: OpenPlaceholder) -> Iterator[Item]:
    """Offer the keys or indexes that can continue the path of a reference."""
    typed, own_path = placeholder.typed, placeholder.point.path
    cut = max(typed.rfind(".") + 1, typed.rfind("["))
    path = placeholder.result.resolution.locate(typed[:cut], own_path)
    parent = None if path is None else placeholder.result.value.at(path)
    if path is None or parent is None or parent.is_secret:
        return
    steps: dict[str, Step] = {
        f"[{step}]" if isinstance(step, int) else step: step for step, _ in parent.children()
    }
    # The application gets the schema's defaults, but a reference cannot name them.
    written = placeholder.result.checked.validated.at(path)
    for label in matching(typed[cut:], steps):
        step = steps[label]
        value, target = parent.child(step), (*path, step)
        if value is None or written is None or written.child(step) is None or target == own_path:
            continue
        start, end, filter_text = placeholder.start + cut, placeholder.end, None
        if isinstance(step, int):
            end += context.content.startswith("]", end)
            if typed.endswith(".") and typed.strip("."):
                start, filter_text = start - 1, f".{label}"
        elif not placeholder.syntax_writer.is_plain_name(step):
            continue
        path_continues = value.is_collection or context.content.startswith((".", "["), end)
        closer = "" if path_continues else placeholder.unfinished.closer
        # Only summarise a collection that contains this placeholder. Its contents would repeat
        # what is being typed.
        detail = (
            show(value) if own_path[: len(target)] == target else show_inline(value, _VALUE_WIDTH)
        )
        yield Item(
            label, Kind.REFERENCE, start, end, label, closer, detail, filter_text=filter_text
        )


def _is_writable(placeholder: OpenPlaceholder, text: str) -> bool:
    """Return whether text can be written in the placeholder without quotes or escapes."""
    return (
        text.isprintable()
        and placeholder.syntax_writer.needs_no_quotes(text)
        and not (": " in text or " #" in text)
    )
