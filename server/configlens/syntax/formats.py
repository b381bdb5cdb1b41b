"""The file formats, and which of them a file's name declares."""

import os
import re
from functools import lru_cache

from configlens.core.spans import span_in
from configlens.core.text import SourceText
from configlens.syntax import dotenv_file
from configlens.syntax.json_file import count_json_nodes, parse_json
from configlens.syntax.parsed_file import Format, Notation, ParsedFile, VariableSyntax
from configlens.syntax.tree import Document, make_mapping
from configlens.syntax.yaml.documents import parse_yaml
from configlens.syntax.yaml.events import count_yaml_nodes


def count_assignment_nodes(content: str) -> int:
    """Estimate the keys and values of a format that has one `name=value` on each line."""
    return 2 * min(content.count("="), content.count("\n"))


def _count_toml_nodes(content: str) -> int:
    return count_json_nodes(content) + 2 * content.count("=")


def _parse_toml(text: SourceText, format: Format, earlier: ParsedFile | None) -> ParsedFile:
    # Most projects have no TOML to read, and should not pay for importing its parser.
    from configlens.syntax.toml.documents import parse_toml

    is_config = format is TOML
    return parse_toml(text, format, earlier if is_config else None, is_strict=is_config)


def _parse_as_empty(text: SourceText, format: Format, _: ParsedFile | None) -> ParsedFile:
    root = make_mapping(span_in(text, 0, 0), [])
    return ParsedFile(text, format, (Document(root, root),), ())


YAML = Format("YAML", Notation.YAML, parse_yaml, count_yaml_nodes, (".yaml", ".yml"))
JSON = Format("JSON", Notation.JSON, parse_json, count_json_nodes, (".json",), comment_mark=None)
JSON_WITH_COMMENTS = Format(
    "JSON with comments",
    Notation.JSON,
    parse_json,
    count_json_nodes,
    (".jsonc",),
    comment_mark="//",
)
DOTENV_VARIABLES = VariableSyntax(dotenv_file.find_expansions, dotenv_file.write_value)
DOTENV = Format(
    "dotenv",
    Notation.ASSIGNMENTS,
    dotenv_file.parse_dotenv,
    count_assignment_nodes,
    (".env",),
    base_name=".env",
    variable_syntax=DOTENV_VARIABLES,
)
TOML = Format("TOML", Notation.TOML, _parse_toml, _count_toml_nodes, (".toml",))
# Only configlens reads its project file, so that may be saved in any encoding.
PROJECT_FILE = Format("TOML", Notation.TOML, _parse_toml, _count_toml_nodes)
# A Python file can be named for the settings classes in it. As a config, it is empty.
PYTHON = Format("Python", Notation.YAML, _parse_as_empty, lambda _: 0, comment_mark=None)

FORMATS = (YAML, JSON, JSON_WITH_COMMENTS, DOTENV, TOML)
_BY_EXTENSION = {extension: format for format in FORMATS for extension in format.extensions}
_BY_BASE_NAME = {f"{format.base_name}.": format for format in FORMATS if format.base_name}
_ENVIRONMENTS = (
    "example|sample|template|dist|local|dev|development|test|testing|ci|qa|uat|stage|staging"
    "|prod|production|docker"
)
_OTHER_ENV_FILES = re.compile(rf"\.env[-_][\w-]+|(?:.*\.)?env(?:[._-](?:{_ENVIRONMENTS}))+")
# Such a name is enough only where somebody names the file, as `env.ts` and `env.sh` are programs.
_LIKELY_ENV_FILES = re.compile(r"(?:.*\.)?env[._-][\w.-]+(?<!\.conf)(?<!\.cfg)(?<!\.config)")
_UNDECLARED = {".py": PYTHON}


@lru_cache(maxsize=4_096)
def format_of(file: str) -> Format | None:
    """Return the format that a file's name declares. An extension outranks a base name."""
    name = os.path.basename(file).lower()
    named = (format for prefix, format in _BY_BASE_NAME.items() if f"{name}.".startswith(prefix))
    found = _BY_EXTENSION.get(os.path.splitext(name)[1]) or next(named, None)
    return found or (DOTENV if _OTHER_ENV_FILES.fullmatch(name) else None)


def format_to_read(file: str) -> Format:
    """Return the format in which to read a file that somebody has named. The default is YAML."""
    name = os.path.basename(file).lower()
    found = format_of(file) or _UNDECLARED.get(os.path.splitext(name)[1])
    return found or (DOTENV if _LIKELY_ENV_FILES.fullmatch(name) else YAML)


def has_env_file_name(file: str) -> bool:
    format = format_of(file)
    return format is not None and format.is_env_file
