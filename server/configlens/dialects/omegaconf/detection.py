"""Recognises OmegaConf's placeholders in a file's text, without the slow import of the dialect."""

import re

from configlens.core.text import SourceText, with_line_feeds

_CALL = re.compile(r"\$\{(?<!\\\$\{)[ \t]*oc\.[\w.]+[ \t]*:")
_COMMENT_START = re.compile(r"(?:^|\s)#")


def uses_omegaconf(text: SourceText, *, in_comments_too: bool = False) -> bool:
    """Say whether the text calls one of OmegaConf's built-in `oc.` resolvers."""
    content = with_line_feeds(text.content)
    starts = (match.start() for match in _CALL.finditer(content))
    lines = (content[content.rfind("\n", 0, start) + 1 : start] for start in starts)
    return any(in_comments_too or not _COMMENT_START.search(before) for before in lines)
