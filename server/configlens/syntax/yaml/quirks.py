"""Works around the places where ruamel's parsers depart from YAML 1.2.

Characters are only ever replaced one for one, so the positions that a parser reports stay right.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from ruamel.yaml import events

from configlens.syntax.yaml.failures import ParseFailure, Problem

_SUSPECT = re.compile(
    r"#(?:(?<=[\]},\[{|>\d+-]#)|(?<=\S['\"]#))|-[,\]}]|![\w!]*,|\?(?<![^\s\[{,]\?)\S|&[\w-]+:\S"
)
_BETWEEN_NODES = re.compile(r"(?<!\S)(?:#|%TAG).*|(?P<comment>#)|(?P<key>\?\S)")
_UNSPACED_HEADER_COMMENT = re.compile(r"[|>][-+\d]*#")
_NO_COLLECTION = r"(?![ \t]|[-?:](?:\s|\Z)|[^\n#\[{]*:(?:\s|\Z))"
# Matches the tabs that YAML allows because they indent nothing: on an empty line, before a comment,
# after `-`, and before a top-level `[` or `{`.
_SEPARATION = re.compile(
    rf"^[ \t]+(?=#|\r?$)|^ *(?:[-?:] +)*[-?:][ \t]+{_NO_COLLECTION}|\A(?:\s|#.*)++(?=[\[{{])",
    re.MULTILINE,
)
_LATER_VERSION = re.compile(r"(?<=^%YAML 1\.)[3-9](?!\d)", re.MULTILINE)


def may_have_missed_error(content: str) -> bool:
    """Check quickly whether `find_missed_error` could find anything in the text."""
    return _SUSPECT.search(content) is not None


def find_missed_error(content: str, stream: Iterable[Any]) -> ParseFailure | None:
    """Find the first invalid YAML that the parser let through. `stream` holds its events."""
    position = 0
    for event in stream:
        is_node = isinstance(event, events.NodeEvent)
        start, end = event.start_mark.index, event.end_mark.index
        is_implied = isinstance(event, events.MappingStartEvent) and content.startswith("?", start)
        if is_implied or not (is_node or isinstance(event, events.StreamEndEvent)):
            continue
        for mark in _BETWEEN_NODES.finditer(content, position, start + 1):
            if mark.lastgroup and mark.start() < start:
                problem = Problem.UNSPACED_COMMENT if mark["comment"] else Problem.QUESTION_MARK
                return ParseFailure(problem, mark.start())
        position = max(position, end)
        if isinstance(event, events.ScalarEvent) and (
            failure := _missed_error_in_scalar(content, event)
        ):
            return failure
    return None


def relaxed(content: str, keep: Iterable[Any] = ()) -> str:
    """Rewrite valid YAML that the parsers reject into a form that they accept.

    Tabs that indent nothing become spaces, and a `%YAML` version above 1.2 becomes 1.2. The text of
    the scalars among the events in `keep` stays as it is.
    """
    spaced = _SEPARATION.sub(lambda match: match.group().replace("\t", " "), content)
    spaced = _LATER_VERSION.sub("2", spaced)
    return "".join(_restore_scalars(content, spaced, keep))


def with_final_newline(content: str) -> str:
    """End a last line of spaces, which both parsers would otherwise drop from a block scalar."""
    last = content[content.rfind("\n") + 1 :]
    return f"{content}\n" if last.isspace() and ("|" in content or ">" in content) else content


def _missed_error_in_scalar(content: str, event: Any) -> ParseFailure | None:
    start, end = event.start_mark.index, event.end_mark.index
    if event.style in ("|", ">") and (header := _UNSPACED_HEADER_COMMENT.match(content, start)):
        return ParseFailure(Problem.UNSPACED_COMMENT, header.end() - 1)
    if content[start:end] == "-" and content.startswith((",", "]", "}"), end):
        return ParseFailure(Problem.LONE_DASH, start)
    if event.tag and event.tag.endswith(",") and not content.startswith("!<", start):
        return ParseFailure(Problem.BAD_TAG, start, context_at=start)
    if event.anchor and content.startswith(f"&{event.anchor}:", start) and end > start:
        # The C parser ends an anchor at a colon. Failing here leaves the text to the pure parser.
        return ParseFailure(Problem.OTHER, start) if event.value.startswith(":") else None
    return None


def _restore_scalars(content: str, spaced: str, stream: Iterable[Any]) -> Iterator[str]:
    """Yield the parts of `spaced`, with the text of each scalar taken from `content` instead."""
    position = 0
    for event in stream:
        if isinstance(event, events.ScalarEvent) and event.start_mark.index >= position:
            start, end = event.start_mark.index, event.end_mark.index
            yield spaced[position:start] + content[start:end]
            position = end
    yield spaced[position:]
