"""The way into this package: any file's text to its documents and findings."""

import os
from enum import Enum, auto

from configlens.core import limits
from configlens.core.findings import Code, Finding
from configlens.core.spans import span_in
from configlens.core.text import SourceText, Unreadable
from configlens.syntax.dotenv_file import parse_dotenv
from configlens.syntax.json_file import count_json_nodes, parse_json
from configlens.syntax.tree import Document, Opaque, ParsedFile
from configlens.syntax.yaml.documents import parse_yaml
from configlens.syntax.yaml.events import count_yaml_nodes

TOO_LARGE = Unreadable(f"The file is larger than {limits.FILE_BYTES // 10**6} MB", too_large=True)


class Format(Enum):
    YAML = auto()
    JSON = auto()
    JSON_WITH_COMMENTS = auto()
    DOTENV = auto()
    # Only for project files.
    TOML = auto()


_EXTENSIONS = {
    ".yaml": Format.YAML,
    ".yml": Format.YAML,
    ".json": Format.JSON,
    ".jsonc": Format.JSON_WITH_COMMENTS,
    ".env": Format.DOTENV,
}


def format_of(file: str) -> Format | None:
    """The format that a file's name declares."""
    name = os.path.basename(file).lower()
    known = _EXTENSIONS.get(os.path.splitext(name)[1])
    return known or (Format.DOTENV if name == ".env" or name.startswith(".env.") else None)


def parse(text: SourceText, format: Format, earlier: ParsedFile | None = None) -> ParsedFile:
    """`earlier` is the last version of the same file. It is used up: its nodes may move."""
    limits.allow_deep_recursion()
    if text.unreadable:
        return _unreadable(text, text.unreadable, len(text.content))
    if len(text.content) > limits.FILE_BYTES:
        return _unreadable(text, TOO_LARGE, 0)
    if _has_too_many_nodes(text.content, format):
        reason = f"The file has more than {limits.NODES:,} keys and values"
        return _unreadable(text, Unreadable(reason, too_large=True), 0)
    match format:
        case Format.YAML:
            return parse_yaml(text, earlier)
        case Format.DOTENV:
            return parse_dotenv(text)
        case Format.TOML:
            from configlens.syntax.toml_file import parse_toml

            return parse_toml(text)
        case _:
            return parse_json(text, earlier, comments=format is Format.JSON_WITH_COMMENTS)


def _has_too_many_nodes(content: str, format: Format) -> bool:
    """Told without building them, which would take many seconds."""
    if len(content) <= limits.NODES or sum(map(content.count, ",:=-[\n")) <= limits.NODES:
        return False
    if format is Format.YAML:
        return count_yaml_nodes(content) > limits.NODES
    if format in (Format.DOTENV, Format.TOML):
        return 2 * min(content.count("="), content.count("\n")) > limits.NODES
    return count_json_nodes(content) > limits.NODES


def _unreadable(text: SourceText, why: Unreadable, offset: int) -> ParsedFile:
    at = span_in(text, offset, offset)
    finding = Finding(Code.LIMIT if why.too_large else Code.SYNTAX, why.reason, at, help=why.help)
    root = Opaque(at.fragment, 0, 0)
    return ParsedFile(text, (Document(root, root),), (finding,))
