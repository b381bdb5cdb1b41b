"""Recognises holoconf's placeholders in a file's text, without the slow import of the dialect."""

import re

from configlens.core.text import SourceText

_DISTINCTIVE_CALL = re.compile(r"\$\{\s*(?:env|file|ref|ssm):")
_CALL = re.compile(r"\$\{(?<!\\\$\{)\s*([\w.-]+)\s*:")
_REFERENCE = re.compile(r"\$\{(?<!\\\$\{)\s*([^\s.\[,}:$][^.\[,}:$\n]*)(?=[.\[,}])(?![\w.-]*\s*:)")


def uses_holoconf(text: SourceText) -> bool:
    """Say whether the text calls a resolver that only holoconf has, even in a comment."""
    return _DISTINCTIVE_CALL.search(text.content) is not None


def called_resolvers(content: str) -> set[str]:
    return set(_CALL.findall(content))


def referenced_top_level_keys(content: str) -> set[str]:
    """Return the first step of each absolute reference: `db` for `${db.port}`."""
    return set(_REFERENCE.findall(content))
