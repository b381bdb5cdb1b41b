"""Builds the nodes for one fragment of YAML from the events of ruamel's C or Python parser."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from _ruamel_yaml import CParser
from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from configlens.core import limits
from configlens.core.findings import too_deep
from configlens.core.spans import Fragment, Span
from configlens.syntax.tree import (
    Alias,
    AliasKey,
    Atom,
    Entry,
    MergeKey,
    Node,
    Opaque,
    Scalar,
    Style,
    make_mapping,
    make_sequence,
)
from configlens.syntax.yaml import quirks
from configlens.syntax.yaml.failures import ParseFailure, Problem, failure_from
from configlens.syntax.yaml.scalars import read_plain

_FORBIDDEN = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
# Both parsers treat these as line ends, as YAML 1.1 did. So they are swapped for Unicode
# noncharacters before parsing, and restored in the values.
_OLD_LINE_ENDS = re.compile("[\x85\u2028\u2029]")
_HIDE = str.maketrans("\x85\u2028\u2029", "\ufdd0\ufdd1\ufdd2")
_RESTORE = str.maketrans("\ufdd0\ufdd1\ufdd2", "\x85\u2028\u2029")
_PROPERTIES = re.compile(r"(?:[&!]\S*(?:\s+|#[^\r\n]*)*+)*")
_STYLES = {"'": Style.SINGLE_QUOTED, '"': Style.DOUBLE_QUOTED, "|": Style.BLOCK, ">": Style.BLOCK}
_CORE = "tag:yaml.org,2002:"
_TEXT_TAGS = {"!", f"{_CORE}str", f"{_CORE}binary", f"{_CORE}timestamp"}
_TYPED_TAGS = {f"{_CORE}{name}" for name in ("int", "float", "bool", "null", "merge")}
_COLLECTION_TAGS = {None, "!", *(f"{_CORE}{n}" for n in ("map", "seq", "set", "omap", "pairs"))}
# The pure parser reads about 300 kB a second.
_MAX_FALLBACK_LENGTH = 600_000
_MAX_UNCLOSED_FALLBACK_LENGTH = 20_000


def read_nodes(
    fragment: Fragment, content: str, *, use_fallback: bool = True
) -> Node | ParseFailure:
    """Parse `content`, which is one document and starts where `fragment` does.

    The C parser is twenty times faster but rejects some valid YAML 1.2, such as `[http://x:80/y]`.
    With `use_fallback`, text that it rejects is tried again: first with the workarounds in
    `quirks.py`, then with the pure Python parser.
    """
    if forbidden := _FORBIDDEN.search(content):
        return ParseFailure(Problem.CONTROL_CHARACTER, forbidden.start())
    has_hidden_line_ends = _OLD_LINE_ENDS.search(content) is not None
    if has_hidden_line_ends:
        content = content.translate(_HIDE)
    builder, content = _Builder(fragment, has_hidden_line_ends), quirks.with_final_newline(content)
    first = _try_parser(builder, _c_events, content)
    if not isinstance(first, ParseFailure) or not use_fallback:
        return first
    if (relaxed := quirks.relaxed(content)) != content:
        if isinstance(_try_parser(builder, _c_events, relaxed), ParseFailure):
            content = relaxed if "|" not in content and ">" not in content else content
        else:
            content = quirks.relaxed(content, keep=_c_events(relaxed))
        first = _try_parser(builder, _c_events, content)
    if not isinstance(first, ParseFailure) or len(content) > _MAX_FALLBACK_LENGTH:
        return first
    if len(content) > _MAX_UNCLOSED_FALLBACK_LENGTH and first.at >= len(content.rstrip()):
        # A quote or a bracket was left open, so the slow parser would get no further.
        return first
    second = _try_parser(builder, _pure_events, content)
    if not isinstance(second, ParseFailure) or content[second.at - 1 : second.at + 1] == "${":
        return second
    # The parser that got further has found the real error.
    return max(first, second, key=lambda failure: failure.at)


def is_well_formed(content: str) -> bool:
    """Return whether the C parser accepts the text. No nodes are built, so this is very fast."""
    with suppress(YAMLError, ValueError):
        CParser(content.translate(_HIDE) if _OLD_LINE_ENDS.search(content) else content).raw_parse()
        return not (
            quirks.may_have_missed_error(content)
            and quirks.find_missed_error(content, _c_events(content))
        )
    return False


def count_yaml_nodes(content: str) -> int:
    """Count documents, keys and values, stopping at the first error or just past the limit."""
    nodes = depth = 0
    with suppress(YAMLError, ValueError):
        for kind in map(type, _c_events(content)):
            if kind is events.MappingEndEvent or kind is events.SequenceEndEvent:
                depth -= 1
                continue
            nodes += kind is not events.DocumentEndEvent
            depth += kind is events.MappingStartEvent or kind is events.SequenceStartEvent
            if nodes > limits.NODES or depth > limits.NESTING:
                break
    return nodes


def _try_parser(
    builder: "_Builder", read: Callable[[str], Iterable[Any]], content: str
) -> Node | ParseFailure:
    try:
        root = builder.build(read(content))
        is_suspect = not isinstance(root, ParseFailure) and quirks.may_have_missed_error(content)
        return (quirks.find_missed_error(content, read(content)) if is_suspect else None) or root
    except MarkedYAMLError as error:
        return failure_from(error)
    except (YAMLError, ValueError, AssertionError, OverflowError, NotImplementedError):
        return ParseFailure(Problem.OTHER, 0)


def _c_events(content: str) -> Iterator[Any]:
    return iter(CParser(content).get_event, None)


def _pure_events(content: str) -> Iterator[Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield from YAML(typ="safe", pure=True).parse(content)


@dataclass(frozen=True, slots=True)
class _Builder:
    """Builds a tree from a parser's events, without recursion."""

    fragment: Fragment
    has_hidden_line_ends: bool

    def build(self, stream: Iterable[Any]) -> Node | ParseFailure:
        open_collections: list[tuple[Any, list[Node]]] = []
        children: list[Node] = []
        in_mapping = False
        for event in stream:
            kind = type(event)
            if kind is events.ScalarEvent:
                is_key, text = in_mapping and not len(children) & 1, event.value
                if (
                    event.style
                    or event.ctag
                    or event.anchor
                    or self.has_hidden_line_ends
                    or text == "<<"
                ):
                    children.append(self._scalar(event, is_key))
                else:
                    low, high = event.start_mark.index, event.end_mark.index
                    children.append(
                        Scalar(self.fragment, low, high, text if is_key else read_plain(text))
                    )
            elif kind is events.MappingStartEvent or kind is events.SequenceStartEvent:
                if len(open_collections) == limits.NESTING:
                    raise too_deep(self._span(event))
                open_collections.append((event, children))
                children, in_mapping = [], kind is events.MappingStartEvent
            elif kind is events.MappingEndEvent or kind is events.SequenceEndEvent:
                start, siblings = open_collections.pop()
                siblings.append(self._collection(start, event, children))
                children = siblings
                in_mapping = bool(open_collections) and (
                    type(open_collections[-1][0]) is events.MappingStartEvent
                )
            elif kind is events.AliasEvent:
                at = self._span(event)
                children.append(Alias(self.fragment, at.low, at.high, event.anchor))
            elif kind is events.DocumentStartEvent and children:
                return ParseFailure(Problem.OTHER, event.start_mark.index)
        return children[0] if children else Scalar(self.fragment, 0, 0, None)

    def _span(self, event: Any) -> Span:
        return Span(self.fragment, event.start_mark.index, event.end_mark.index)

    def _scalar(self, event: Any, is_key: bool) -> Node:
        low, high = event.start_mark.index, event.end_mark.index
        text: str = event.value
        style = _STYLES.get(event.style, Style.PLAIN)
        tag = event.tag
        if self.has_hidden_line_ends:
            text = text.translate(_RESTORE)
        if style is Style.BLOCK:
            high = low + len(self.fragment.content[low:high].rstrip())
        elif style is Style.DOUBLE_QUOTED and not text.isascii():
            text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        first = low
        if tag or event.anchor:
            properties = _PROPERTIES.match(self.fragment.content, low, high)
            low = properties.end() if properties else low
        if is_key:
            key = MergeKey if text == "<<" and style is Style.PLAIN else Scalar
            return key(self.fragment, low, high, text, style, event.anchor)
        value: Atom = text
        if tag in _TYPED_TAGS or (tag is None and style is Style.PLAIN):
            value = read_plain(text)
            if tag == f"{_CORE}float" and type(value) is int and value.bit_length() < 1000:
                value = float(value)
        elif tag is not None and tag not in _TEXT_TAGS:
            content = Scalar(self.fragment, low, high, text, style)
            return Opaque(self.fragment, first, high, tag, content, event.anchor)
        return Scalar(self.fragment, low, high, value, style, event.anchor)

    def _collection(self, start: Any, end: Any, children: list[Node]) -> Node:
        low = start.start_mark.index
        at = Span(self.fragment, low, end.end_mark.index if start.flow_style else low + 1)
        node: Node
        if type(start) is events.MappingStartEvent:
            node = make_mapping(at, list(map(Entry, map(_as_key, children[::2]), children[1::2])))
        else:
            node = make_sequence(at, children)
        if start.tag not in _COLLECTION_TAGS:
            return Opaque(at.fragment, at.low, at.high, start.tag, node, start.anchor)
        node.anchor = start.anchor
        return node


def _as_key(node: Node) -> Scalar:
    """Convert a node to a key. Keys are strings, so a collection becomes its source text."""
    if isinstance(node, Scalar):
        return node
    if isinstance(node, Alias):
        return AliasKey(node.fragment, node.low, node.high, node.written, anchor=node.name)
    high = node.high
    if high == node.low + 1:
        high = node.low + len(node.fragment.content[node.low :].partition("\n")[0].rstrip())
    return Scalar(node.fragment, node.low, high, node.fragment.content[node.low : high])
