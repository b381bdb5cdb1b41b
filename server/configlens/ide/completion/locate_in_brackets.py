"""Finds the insertion point at the cursor in JSON and in YAML's flow style."""

import json
import re
from bisect import bisect_left
from dataclasses import dataclass, field

from configlens.core.paths import Path, Step
from configlens.core.text import SourceText
from configlens.ide.completion.insertion_point import Comment, InsertionPoint, Syntax, written_keys
from configlens.syntax.tree import Document, Mapping, Node, Sequence

QUOTED = r""""(?:[^"\\\r\n]|\\.)*+"|'(?:[^'\r\n]|'')*+'"""

# A quote that is followed by a word opens the next string, and does not close this one.
_STRINGS = rf"""(?P<string>(?:{QUOTED})(?![\w$]))|(?P<unclosed>["'][^\r\n]*)"""
_TOKENS = {
    Syntax.JSON: re.compile(
        rf"(?P<comment>//[^\r\n]*|/\*(?s:.*?)(?:\*/|\Z))|{_STRINGS}"
        r"""|(?P<mark>[{}\[\],:])|(?P<word>[^\s\ufeff{}\[\],:"]+)"""
    ),
    Syntax.FLOW: re.compile(
        rf"(?P<comment>#[^\r\n]*)|{_STRINGS}|(?P<mark>[{{}}\[\],:])|[&!][^\s{{}}\[\],]*"
        r"|(?P<word>(?!\s)(?:[^\s{}\[\],:]|:(?![\s{}\[\],]|\Z)|[ \t]+(?=[^\s{}\[\],:#]))+)"
    ),
}
_REST_OF_WORD = re.compile(r"[\w-]*")


@dataclass(slots=True)
class _Frame:
    """A collection whose closing bracket has not been read yet.

    `step` is the current index or key. In a mapping it is None until a key's colon is read.
    """

    step: Step | None
    # This is where the last key or value ends, if one was read since the last comma or colon.
    filled_at: int | None = None
    word: str = ""
    keys: set[str] = field(default_factory=set)


def locate_in_json(
    text: SourceText, document: Document, offset: int
) -> InsertionPoint | Comment | None:
    """Return the insertion point or comment at `offset` in a JSON file.

    The syntax tree gives the entry before the cursor, so only the text from there on is scanned.
    """
    frames: list[_Frame] = []
    node: Node | None = document.written
    start = 0
    while isinstance(node, Mapping | Sequence) and node.start < offset:
        start = node.start + 1
        if isinstance(node, Sequence):
            index = bisect_left(node.items, offset, key=lambda item: item.start) - 1
            frames.append(_Frame(max(index, 0)))
            node = node.items[index] if index >= 0 else None
            start = node.start if node else start
            continue
        index = bisect_left(node.pairs, offset, key=lambda pair: pair.key.start) - 1
        pair = node.pairs[index] if index >= 0 else None
        node, start = (pair.value, pair.key.start) if pair else (None, start)
        is_entered = isinstance(node, Mapping | Sequence) and node.start < offset
        frames.append(_Frame(pair.name if pair and is_entered else None))
    return _scan(text.content, document, offset, Syntax.JSON, start, (), frames)


def locate_in_flow_yaml(
    text: SourceText, document: Document, offset: int, start: int, path: Path
) -> InsertionPoint | Comment | None:
    """Return the insertion point or comment at `offset` in a YAML flow collection.

    The collection is the value at `path`, and its opening bracket is at `start`.
    """
    return _scan(text.content, document, offset, Syntax.FLOW, start, path, [])


def unquoted(written: str) -> str:
    """Return the text of a key without its quotes and escapes."""
    if written.startswith("'"):
        return written[1:-1].replace("''", "'")
    try:
        return str(json.loads(written)) if written.startswith('"') else written
    except ValueError:
        return written.strip('"')


def _scan(
    content: str,
    document: Document,
    offset: int,
    syntax: Syntax,
    start: int,
    path: Path,
    frames: list[_Frame],
) -> InsertionPoint | Comment | None:
    """Scan the tokens from `start` to the cursor, and return what is at the cursor."""
    cursor_token: re.Match[str] | None = None
    is_empty = True
    for token in _TOKENS[syntax].finditer(content, start):
        if token.start() >= offset:
            is_word = token.start() == offset and token.lastgroup == "word"
            cursor_token = token if is_word else None
            break
        if token.lastgroup == "comment":
            if offset < token.end() + (not token.group().endswith("*/")):
                return Comment(token.start())
        elif token.lastgroup not in ("mark", None) and offset <= token.end():
            cursor_token = token
            break
        elif token.lastgroup:
            is_empty = False
            _advance(frames, token)
    if not frames:
        is_root = syntax is Syntax.JSON and is_empty and cursor_token is None and document.is_empty
        return InsertionPoint(syntax, (), offset, offset, takes_value=True) if is_root else None
    outer = [frame.step for frame in frames[:-1] if frame.step is not None]
    if len(outer) < len(frames) - 1:
        return None
    return _point_in_collection(
        content, document, offset, syntax, (*path, *outer), frames[-1], cursor_token
    )


def _advance(frames: list[_Frame], token: re.Match[str]) -> None:
    """Update the stack of open collections for one token."""
    written = token.group()
    if written in ("{", "["):
        frames.append(_Frame(0 if written == "[" else None))
        return
    if written in ("}", "]") and frames:
        frames.pop()
    if not frames:
        return
    frame = frames[-1]
    if written == ",":
        frame.step = frame.step + 1 if isinstance(frame.step, int) else None
        frame.filled_at = None
    elif written == ":" and not isinstance(frame.step, int):
        frame.step, frame.filled_at = unquoted(frame.word), None
        frame.keys.add(frame.step)
    else:
        frame.word, frame.filled_at = written, token.end()


def _point_in_collection(
    content: str,
    document: Document,
    offset: int,
    syntax: Syntax,
    path: Path,
    frame: _Frame,
    cursor_token: re.Match[str] | None,
) -> InsertionPoint | None:
    """Return the insertion point in the innermost open collection, which is at `path`."""
    start, end = cursor_token.span() if cursor_token else (offset, offset)
    kind = cursor_token.lastgroup if cursor_token else None
    quote = content[start] if kind in ("string", "unclosed") else ""
    string = (start + len(quote), end - (kind == "string"))
    if kind == "unclosed" and (rest := _REST_OF_WORD.match(content, offset)):
        end = rest.end()
        string = (string[0], end)
    tokens = _TOKENS[syntax].finditer(content, end)
    following = next((token.group() for token in tokens if token.lastgroup != "comment"), "")
    step = frame.step
    if frame.filled_at is not None:
        if step is None:
            return None
        step = step + 1 if isinstance(step, int) else None
    if isinstance(step, str) and cursor_token is None and following in ("{", "["):
        return None
    return InsertionPoint(
        syntax,
        path if step is None else (*path, step),
        start,
        end,
        content[string[0] : min(offset, string[1])],
        quote,
        takes_key=step is None,
        takes_value=step is not None,
        present=frame.keys | written_keys(document, path, offset) if step is None else (),
        has_separator=following == ":",
        needs_space=content[start - 1] == ":",
        comma_at=frame.filled_at,
        needs_comma=following not in ("", ",", ":", "}", "]"),
        string=string if step is not None and (quote or syntax is Syntax.FLOW) else None,
    )
