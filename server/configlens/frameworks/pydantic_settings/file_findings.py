"""Words the findings about a whole file: that a class may not read it, or that it cannot."""

import codecs
import os
from collections.abc import Iterator, Sequence

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import escape_controls
from configlens.core.spans import Span
from configlens.engine.env_templates import is_template
from configlens.frameworks.pydantic_settings.env_files import EnvFile
from configlens.frameworks.pydantic_settings.loading import Load
from configlens.frameworks.pydantic_settings.readers import Link
from configlens.syntax.parsed_file import ParsedFile

_UTF_16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def unread_file_note(load: Load, parsed: ParsedFile, at: Span) -> Finding:
    name = escape_controls(load.model.name)
    message = f"{name} names this file, but no source of it is known to read the file"
    source = f"{parsed.format.name.title()}ConfigSettingsSource"
    help = f"return a {source} from settings_customise_sources"
    return Finding(Code.SCHEMA, message, at, Severity.INFO, help=help)


def notes_on_files(load: Load, chosen: tuple[str, ...]) -> Iterator[Finding]:
    """Say where the values are taken from a file that the class is not known to read."""
    sources = load.settings_class.sources
    named = {file for files in sources.env_file_lists for file in files}
    for found in load.env_files:
        name, at = escape_controls(os.path.basename(found.file)), load.model.location.span
        if found.file in chosen or found.file in named:
            continue
        if is_template(found.file):
            message = f"Variables are taken from the template {name}"
            help = "the application does not read it: copy it to its env file and fill it in"
            yield Finding(Code.SCHEMA, message, at, Severity.INFO, help=help)
        elif load.reader.link is Link.INDIRECT or sources.has_computed_env_file:
            message = f"Variables are taken from {name}, which the class is not known to read"
            help = "choose one with --env-file"
            yield Finding(Code.SCHEMA, message, at, Severity.INFO, help=help)


def encoding_findings(loads: Sequence[Load], env_file: EnvFile) -> Iterator[Finding]:
    """Report an env file in UTF-16, as Windows PowerShell writes it, if it is read as UTF-8."""
    for load in loads:
        if load.reader.link is Link.INDIRECT or _other_encoding(load):
            continue
        content = load.cache.read_bytes(env_file.file)
        if isinstance(content, bytes) and content.startswith(_UTF_16_MARKS):
            message = f"The file is UTF-16, which {escape_controls(load.model.name)} cannot read"
            at = env_file.parsed.documents[0].root.label
            yield Finding(Code.SYNTAX, message, at, Severity.WARNING, help="save the file as UTF-8")
            return


def other_encoding_note(loads: Sequence[Load], env_file: EnvFile) -> Finding | None:
    """Say that an env file is not checked, if it is rightly in an encoding such as Latin-1."""
    encoding = next(filter(None, map(_other_encoding, loads)), None)
    if not (encoding and env_file.parsed.text.unreadable):
        return None
    message = f"The file is not checked: configlens does not read {escape_controls(encoding)}"
    at = env_file.parsed.documents[0].root.label
    return Finding(Code.SCHEMA, message, at, Severity.INFO, help="use UTF-8 to have it checked")


def _other_encoding(load: Load) -> str | None:
    encoding = load.model.config.get("env_file_encoding")
    is_other = isinstance(encoding, str) and not encoding.lower().startswith(("utf-8", "utf8"))
    return str(encoding) if is_other else None


def second_document_findings(load: Load, parsed: ParsedFile) -> Iterator[Finding]:
    """Report a YAML file with several documents, which pydantic-settings refuses."""
    for document in parsed.documents[1:2]:
        message = (
            f"This is a second document, but {escape_controls(load.model.name)} reads only one"
        )
        help = "remove the --- before it, or move it to another file"
        yield Finding(Code.SYNTAX, message, document.root.label, help=help)
