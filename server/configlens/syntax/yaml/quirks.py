"""Where ruamel's parsers depart from YAML 1.2, and what is done about it.

Text is only ever changed character for character, so every mark stays right.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ruamel.yaml import events

GLUED_COMMENT = "glued comment"
LONE_DASH = "lone dash"
# Both parsers take `?x` in brackets for a key. Refusing it is better than misreading it.
QUESTION_MARK = "question mark"
# The C parser ends an anchor at a colon.
MISREAD = "misread"

_SUSPECT = re.compile(
    r"#(?:(?<=[\]},\[{|>\d+-]#)|(?<=\S['\"]#))|-[,\]}]|![\w!]*,|\?(?<![^\s\[{,]\?)\S|&[\w-]+:\S"
)
_BETWEEN_NODES = re.compile(r"(?<!\S)(?:#|%TAG).*|(?P<glued>#)|(?P<key>\?\S)")
_GLUED_TO_HEADER = re.compile(r"[|>][-+\d]*#")
_NO_COLLECTION = r"(?![ \t]|[-?:](?:\s|\Z)|[^\n#\[{]*:(?:\s|\Z))"
# Tabs that indent nothing: on an empty line, before a comment, after `-`, before a top `[`.
_SEPARATION = re.compile(
    rf"^[ \t]+(?=#|\r?$)|^ *(?:[-?:] +)*[-?:][ \t]+{_NO_COLLECTION}|\A(?:\s|#.*)++(?=[\[{{])",
    re.MULTILINE,
)
_LATER_VERSION = re.compile(r"(?<=^%YAML 1\.)[3-9](?!\d)", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Refusal:
    """A parser's own account of an error. Offsets count from the fragment's start."""

    problem: str
    at: int
    context: str = ""
    context_at: int = 0


def may_be_overlooked(content: str) -> bool:
    return _SUSPECT.search(content) is not None


def overlooked(content: str, stream: Iterable[Any]) -> Refusal | None:
    """A mistake that the parser let pass."""
    position = 0
    for event in stream:
        is_node = isinstance(event, events.NodeEvent)
        start, end = event.start_mark.index, event.end_mark.index
        is_implied = isinstance(event, events.MappingStartEvent) and content.startswith("?", start)
        if is_implied or not (is_node or isinstance(event, events.StreamEndEvent)):
            continue
        for mark in _BETWEEN_NODES.finditer(content, position, start + 1):
            if mark.lastgroup and mark.start() < start:
                return Refusal(GLUED_COMMENT if mark["glued"] else QUESTION_MARK, mark.start())
        position = max(position, end)
        if isinstance(event, events.ScalarEvent) and (refusal := _in_scalar(content, event)):
            return refusal
    return None


def relaxed(content: str, keep: Iterable[Any] = ()) -> str:
    """With spaces for the tabs that are allowed but refused. Scalars in `keep` stay as they are."""
    spaced = _SEPARATION.sub(lambda match: match.group().replace("\t", " "), content)
    spaced = _LATER_VERSION.sub("2", spaced)
    return "".join(_restored(content, spaced, keep))


def with_last_line_ended(content: str) -> str:
    """A last line of spaces belongs to a block scalar, but both parsers need its line end."""
    last = content[content.rfind("\n") + 1 :]
    return f"{content}\n" if last.isspace() and ("|" in content or ">" in content) else content


def _in_scalar(content: str, event: Any) -> Refusal | None:
    start, end = event.start_mark.index, event.end_mark.index
    if event.style in ("|", ">") and (header := _GLUED_TO_HEADER.match(content, start)):
        return Refusal(GLUED_COMMENT, header.end() - 1)
    if content[start:end] == "-" and content.startswith((",", "]", "}"), end):
        return Refusal(LONE_DASH, start)
    if event.tag and event.tag.endswith(",") and not content.startswith("!<", start):
        return Refusal("tag", start, context_at=start)
    if event.anchor and content.startswith(f"&{event.anchor}:", start) and end > start:
        return Refusal(MISREAD, start) if event.value.startswith(":") else None
    return None


def _restored(content: str, spaced: str, stream: Iterable[Any]) -> Iterator[str]:
    position = 0
    for event in stream:
        if isinstance(event, events.ScalarEvent) and event.start_mark.index >= position:
            start, end = event.start_mark.index, event.end_mark.index
            yield spaced[position:start] + content[start:end]
            position = end
    yield spaced[position:]
