"""Keeps a variable that one config reads from being called a typo by another."""

import re
from collections.abc import Iterable

from configlens.core.findings import Code, Finding
from configlens.syntax.formats import has_env_file_name
from configlens.syntax.parsed_file import ParsedFile


def without_names_that_are_read(
    findings: list[Finding], files: Iterable[ParsedFile]
) -> list[Finding]:
    """Drop each `possible-typo` in an env file whose name is in a placeholder of these files."""
    typos = [f for f in findings if f.code is Code.POSSIBLE_TYPO and has_env_file_name(f.span.file)]
    if not typos:
        return findings
    texts = [parsed.text.content for parsed in set(files) if not parsed.format.is_env_file]
    read = {id(typo) for typo in typos if any(_reads(text, typo.span.written) for text in texts)}
    return [finding for finding in findings if id(finding) not in read]


def _reads(text: str, name: str) -> bool:
    placeholder = rf"\$\{{?(?:[\w.]+:)?\s*{re.escape(name)}\b"
    return name in text and re.search(placeholder, text) is not None
