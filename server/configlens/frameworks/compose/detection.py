"""Detects a Compose file by its name, unless its contents show that it is another tool's."""

import os
import re

from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Mapping, Opaque, is_blank

# This covers `compose.yaml`, `docker-compose.prod.yml` and `test-compose.yml`.
_NAME = re.compile(r"(?:.*[._-])?(?:docker_?)?compose(?:[._-].*)?\.ya?ml", re.IGNORECASE)
_DEFAULT_NAME = re.compile(r"(?:docker-)?compose(?:\.override)?\.ya?ml")
_TOP_LEVEL_KEY = re.compile(
    r"version|name|include|services|networks|volumes|secrets|configs|models|x-.*"
)
# Compose refuses a call such as `${env:PORT}`, so a file that has one is an application's config.
_RESOLVER_CALL = re.compile(r"(?<!\$)\$\{(?:env|file|ref|ssm|oc\.[\w.]+):(?![-?+])")
_COMMENT = re.compile(r"(?:^|\s)#")
_TEMPLATE_MARK = re.compile(r"\{[{%#]|<%")


def is_compose_file(cache: Cache, text: SourceText) -> bool:
    parsed = parsed_file(cache, text.file) if _NAME.fullmatch(os.path.basename(text.file)) else None
    if parsed is None or _calls_a_resolver(text) or _is_text_template(parsed):
        return False
    documents = (document for document in parsed.documents if not document.is_empty)
    root = next((document.root for document in documents), None)
    if not isinstance(root, Mapping):
        # An empty or unreadable file has only its name to go by. A list is often an Ansible task.
        return (root is None or isinstance(root, Opaque)) and has_default_name(text.file)
    if services := root.entries.get("services"):
        # GitLab CI and Travis have a list of services.
        return isinstance(services.value, Mapping | Opaque) or is_blank(services.value)
    return all(map(_TOP_LEVEL_KEY.fullmatch, root.entries))


def has_default_name(file: str) -> bool:
    """Say whether Compose reads the file when no `-f` names one."""
    return _DEFAULT_NAME.fullmatch(os.path.basename(file)) is not None


def _calls_a_resolver(text: SourceText) -> bool:
    starts = (text.position(call.start()) for call in _RESOLVER_CALL.finditer(text.content))
    return any(not _COMMENT.search(text.line(line), 0, column) for line, column in starts)


def _is_text_template(parsed: ParsedFile) -> bool:
    """Say whether Jinja or the like must render the file before it is YAML.

    A valid Compose file may hold `{{.Name}}` in a string, so a mark counts only on a broken line.
    """
    broken_lines = (parsed.text.line(finding.span.line - 1) for finding in parsed.findings)
    return any(map(_TEMPLATE_MARK.search, broken_lines))
