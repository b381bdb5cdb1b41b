"""The site between brackets: in JSON, and in YAML's flow style."""

import json
import re
from bisect import bisect_left
from dataclasses import dataclass, field

from configlens.core.paths import Path, Step
from configlens.core.text import SourceText
from configlens.ide.completion.insertion_point import Comment, Site, Syntax, written_keys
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
    """An open collection. `step` is None in a mapping until a key has its colon."""

    step: Step | None
    # Where the last key or value ends, if one has come since the last comma or colon.
    filled_at: int | None = None
    word: str = ""
    keys: set[str] = field(default_factory=set)


def json_site(text: SourceText, document: Document, offset: int) -> Site | Comment | None:
    """The tree leads to the entry before the cursor, so that only the text from there is read."""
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
    return _read(text.content, document, offset, Syntax.JSON, start, (), frames)


def flow_site(
    text: SourceText, document: Document, offset: int, start: int, path: Path
) -> Site | Comment | None:
    """The value at `path` opens with the bracket at `start`."""
    return _read(text.content, document, offset, Syntax.FLOW, start, path, [])


def unquoted(written: str) -> str:
    if written.startswith("'"):
        return written[1:-1].replace("''", "'")
    try:
        return str(json.loads(written)) if written.startswith('"') else written
    except ValueError:
        return written.strip('"')


def _read(
    content: str,
    document: Document,
    offset: int,
    syntax: Syntax,
    start: int,
    path: Path,
    frames: list[_Frame],
) -> Site | Comment | None:
    under: re.Match[str] | None = None
    is_empty = True
    for token in _TOKENS[syntax].finditer(content, start):
        if token.start() >= offset:
            is_word = token.start() == offset and token.lastgroup == "word"
            under = token if is_word else None
            break
        if token.lastgroup == "comment":
            if offset < token.end() + (not token.group().endswith("*/")):
                return Comment(token.start())
        elif token.lastgroup not in ("mark", None) and offset <= token.end():
            under = token
            break
        elif token.lastgroup:
            is_empty = False
            _advance(frames, token)
    if not frames:
        is_root = syntax is Syntax.JSON and is_empty and under is None and document.is_empty
        return Site(syntax, (), offset, offset, takes_value=True) if is_root else None
    outer = [frame.step for frame in frames[:-1] if frame.step is not None]
    if len(outer) < len(frames) - 1:
        return None
    return _site(content, document, offset, syntax, (*path, *outer), frames[-1], under)


def _advance(frames: list[_Frame], token: re.Match[str]) -> None:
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


def _site(
    content: str,
    document: Document,
    offset: int,
    syntax: Syntax,
    path: Path,
    frame: _Frame,
    under: re.Match[str] | None,
) -> Site | None:
    start, end = under.span() if under else (offset, offset)
    kind = under.lastgroup if under else None
    quote = content[start] if kind in ("string", "unclosed") else ""
    string = (start + len(quote), end - (kind == "string"))
    if kind == "unclosed" and (rest := _REST_OF_WORD.match(content, offset)):
        end = rest.end()
        string = (string[0], end)
    tokens = _TOKENS[syntax].finditer(content, end)
    following = next((each.group() for each in tokens if each.lastgroup != "comment"), "")
    step = frame.step
    if frame.filled_at is not None:
        if step is None:
            return None
        step = step + 1 if isinstance(step, int) else None
    if isinstance(step, str) and under is None and following in ("{", "["):
        return None
    return Site(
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
