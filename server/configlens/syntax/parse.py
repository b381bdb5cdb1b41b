"""Parses a file's text in any format, unless the text is unreadable or too large."""

from dataclasses import replace

from configlens.core import limits
from configlens.core.findings import Code, Finding
from configlens.core.spans import span_in
from configlens.core.text import SourceText, Unreadable
from configlens.syntax.parsed_file import Format, ParsedFile
from configlens.syntax.pasted_text import with_cause
from configlens.syntax.tree import Document, Opaque

TOO_LARGE = Unreadable(f"The file is larger than {limits.FILE_BYTES // 10**6} MB", too_large=True)
_TOO_DEEP = Unreadable("The file is nested too deeply to read", too_large=True)


def parse(text: SourceText, format: Format, earlier: ParsedFile | None = None) -> ParsedFile:
    """Parse a file. Do not use `earlier`, its previous version, afterwards: its nodes may move."""
    if text.unreadable:
        return _unreadable(text, format, text.unreadable, len(text.content))
    if len(text.content) > limits.FILE_BYTES:
        return _unreadable(text, format, TOO_LARGE, 0)
    if _has_too_many_nodes(text.content, format):
        reason = f"The file has more than {limits.NODES:,} keys and values"
        return _unreadable(text, format, Unreadable(reason, too_large=True), 0)
    try:
        parsed = format.parse(text, format, earlier)
    except RecursionError:
        return _unreadable(text, format, _TOO_DEEP, 0)
    if not parsed.findings:
        return parsed
    explained = (with_cause(found, is_env_file=format.is_env_file) for found in parsed.findings)
    return replace(parsed, findings=tuple(explained))


def _has_too_many_nodes(content: str, format: Format) -> bool:
    """Count the nodes without building them, which would take many seconds."""
    if len(content) <= limits.NODES or sum(map(content.count, ",:=-[\n")) <= limits.NODES:
        return False
    return format.count_nodes(content) > limits.NODES


def _unreadable(text: SourceText, format: Format, why: Unreadable, offset: int) -> ParsedFile:
    at = span_in(text, offset, offset)
    finding = Finding(Code.LIMIT if why.too_large else Code.SYNTAX, why.reason, at, help=why.help)
    root = Opaque(at.fragment, 0, 0)
    return ParsedFile(text, format, (Document(root, root),), (finding,))
