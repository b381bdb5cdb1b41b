"""Writes placeholders in the `omegaconf` dialect, and reads unfinished ones."""

import re
from collections.abc import Sequence
from dataclasses import replace

from configlens.dialects.omegaconf.tokens import KEY, parse_word
from configlens.resolution.expression import Placeholder, Rewrite
from configlens.resolution.syntax_writer import Outline, Slot, SyntaxWriter, UnfinishedPlaceholder
from configlens.resolution.unfinished_calls import unfinished_placeholder_at

_BARE = re.compile(r"[A-Za-z0-9_/+.%*@?|-]+(?:[ :][A-Za-z0-9_/+.%*@?|-]+)*")
_STEP = re.compile(rf"(?!.*[\\$,#]){KEY}")
_NEEDS_ESCAPE = re.compile(r"(\\*)('|\$\{|\Z)")


def _quote_if_needed(text: str) -> str:
    if _BARE.fullmatch(text) and str(parse_word(text)) == text:
        return text
    return "'" + _NEEDS_ESCAPE.sub(lambda m: m[1] * 2 + (m[2] and f"\\{m[2]}"), text) + "'"


def _with_default(_: str, placeholder: Placeholder, default: str) -> Rewrite:
    end = placeholder.end - 1
    return Rewrite("Add a default", end, end, f",{_quote_if_needed(default)}")


def _unfinished_placeholder_at(string: str, index: int) -> UnfinishedPlaceholder | None:
    """Find the placeholder being typed. Whatever follows a comma is taken to be the default."""
    unfinished = unfinished_placeholder_at(string, index)
    if unfinished is None or unfinished.slot in (Slot.HEAD, Slot.ARGUMENT):
        return unfinished
    return replace(unfinished, slot=Slot.OPTION_VALUE, option="default", has_separator=False)


def _outline(resolver: str | None, parameter: str, options: Sequence[str]) -> Outline:
    pieces: list[tuple[str, str | None]] = [(f"${{{resolver}:" if resolver else "${", None)]
    pieces.append((parameter, parameter))
    for name in options:
        pieces += [(", ", None), (name, name)]
    return [*pieces, ("}", None)]


SYNTAX_WRITER = SyntaxWriter(
    lambda name, default: f"${{oc.env:{name},{_quote_if_needed(default)}}}",
    _with_default,
    ("${oc.decode:'[", "]'}"),
    find_unfinished=_unfinished_placeholder_at,
    call="{}:".format,
    outline=_outline,
    default_option="default",
    is_plain_name=lambda key: _STEP.fullmatch(key) is not None and parse_word(key) is key,
    needs_no_quotes=lambda text: _BARE.fullmatch(text) is not None,
)
