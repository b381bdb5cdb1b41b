"""Recognises shell placeholders in a file's text, without the slow import of the dialect."""

import re

from configlens.core.text import SourceText

_PLACEHOLDER = re.compile(r"\$\{\w+:?[-?+]|\$\{[A-Z_][A-Z0-9_]*\}|\$[A-Z_][A-Z0-9_]")


def uses_shell(text: SourceText) -> bool:
    """Say whether the text has an operator such as `:-`, or a variable's name in capitals."""
    return _PLACEHOLDER.search(text.content) is not None
