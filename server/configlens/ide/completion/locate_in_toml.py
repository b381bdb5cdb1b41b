"""Finds the insertion point at the cursor in TOML, from the text, which may be half typed."""

import re
from dataclasses import dataclass, replace

from configlens.core.paths import Path
from configlens.ide.completion.insertion_point import Comment, InsertionPoint, Syntax
from configlens.syntax.cursor import find
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.toml.documents import statement_around
from configlens.syntax.toml.statements import STRING, key_name
from configlens.syntax.tree import Mapping, Sequence

_TOKEN = re.compile(
    rf"""(?P<closed>{STRING})|(?P<open>["'][^\r\n]*)|(?P<comment>#[^\r\n]*)"""
    r"|(?P<mark>[\[\]{}=,.])|(?P<word>[^\s\ufeff\[\]{}=,.#\"']+)"
)
_EQUALS = re.compile(r"[ \t]*[=.]")


@dataclass(slots=True)
class _Level:
    """The table or the array that the scan is in."""

    path: Path
    # The index of the current item. It is None in a table.
    index: int | None = None
    # The parts of the current key, and whether its `=` has been passed.
    keys: tuple[str, ...] = ()
    is_in_value: bool = False

    @property
    def value_path(self) -> Path:
        return (*self.path, *self.keys) if self.index is None else (*self.path, self.index)


def locate_in_toml(parsed: ParsedFile, offset: int) -> InsertionPoint | Comment | None:
    """Return the insertion point or comment at `offset`, or None if nothing can be inserted."""
    content = parsed.text.content
    table, start = statement_around(parsed, offset)
    is_header = content[start:offset].lstrip(" \t\ufeff").startswith("[")
    levels, word, follows_word = [_Level(() if is_header else table)], None, False
    for token in _TOKEN.finditer(content, start):
        level, kind, text = levels[-1], token.lastgroup, token[0]
        if token.start() >= offset and (kind != "word" or token.start() > offset):
            break
        if token.end() >= offset and kind != "mark":
            word = token
            break
        follows_word = kind not in ("mark", "comment") or text in "]}"
        if kind != "mark":
            if kind != "comment" and level.index is None and not level.is_in_value:
                level.keys += (key_name(text) or "",)
        elif text in "[{" and not is_header:
            levels.append(_Level(level.value_path, 0 if text == "[" else None))
        elif text in "]}" and len(levels) > 1:
            levels.pop()
        elif text == "=":
            level.is_in_value = True
        elif text == ",":
            levels[-1] = _Level(level.path, None if level.index is None else level.index + 1)
    if word and word.lastgroup == "comment":
        return Comment(word.start())
    if follows_word:
        return None
    level, point = levels[-1], _around(word, offset)
    if level.is_in_value or level.index is not None:
        return replace(point, path=level.value_path, takes_value=True)
    path = _through_arrays(parsed, level.keys) if is_header else level.value_path
    return replace(
        point,
        syntax=Syntax.TOML_HEADER if is_header else Syntax.TOML,
        path=path,
        takes_key=True,
        string=None,
        present=() if is_header else _keys_at(parsed, path, offset),
        has_separator=is_header or _EQUALS.match(content, point.end) is not None,
        is_inline=len(levels) > 1 or bool(level.keys),
    )


def _around(word: re.Match[str] | None, offset: int) -> InsertionPoint:
    if word is None:
        return InsertionPoint(Syntax.TOML, (), offset, offset, string=(offset, offset))
    text, (start, end) = word[0], word.span()
    quotes = 0 if word.lastgroup == "word" else 3 if text[:3] == text[0] * 3 else 1
    string = start + quotes, end - quotes * (word.lastgroup == "closed")
    typed = word.string[string[0] : min(offset, string[1])]
    return InsertionPoint(Syntax.TOML, (), start, end, typed, text[: min(quotes, 1)], string=string)


def _through_arrays(parsed: ParsedFile, keys: tuple[str, ...]) -> Path:
    """Return the path that a header's keys name. An array of tables stands for its last one."""
    path: Path = ()
    for key in keys:
        found = find(parsed.documents[0].root, path := (*path, key))
        if found and isinstance(found[1], Sequence):
            path = (*path, max(len(found[1].items) - 1, 0))
    return path


def _keys_at(parsed: ParsedFile, path: Path, offset: int) -> set[str]:
    found = find(parsed.documents[0].root, path)
    entries = found[1].entries if found and isinstance(found[1], Mapping) else {}
    return {name for name, entry in entries.items() if not entry.key.covers(offset)}
