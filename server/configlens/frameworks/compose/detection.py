"""Detects a Compose file by its name or its contents, unless it is plainly another tool's."""

import os
import re

from configlens.core.messages import near_miss
from configlens.core.text import SourceText
from configlens.engine.cache import Cache
from configlens.engine.inputs import parsed_file
from configlens.engine.schema_pointers import sibling_schema
from configlens.frameworks.compose.folders import has_compose_name, has_default_name
from configlens.syntax import formats
from configlens.syntax.cursor import find
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Mapping, Node, Opaque, Scalar, Sequence, is_blank

_SECTIONS = "include|services|networks|volumes|secrets|configs|models"
_TOP_LEVEL_KEY = re.compile(rf"version|name|{_SECTIONS}|x-.*")
_FIRST_SECTION = re.compile(rf"\ufeff?(?:{_SECTIONS}):")
_LATER_SECTION = re.compile(rf"\n(?:{_SECTIONS}):")
# A file of another name must have hardly any but these keys in its services.
_USUAL_KEYS = frozenset(
    [
        "image",
        "build",
        "command",
        "entrypoint",
        "environment",
        "env_file",
        "ports",
        "expose",
        "volumes",
        "networks",
        "restart",
        "depends_on",
        "healthcheck",
        "container_name",
        "deploy",
        "labels",
        "logging",
        "secrets",
        "configs",
        "user",
        "working_dir",
        "hostname",
        "profiles",
        "extends",
        "links",
        "network_mode",
        "extra_hosts",
        "cap_add",
        "cap_drop",
        "platform",
        "init",
        "tty",
        "stdin_open",
        "privileged",
        "read_only",
        "tmpfs",
        "ulimits",
        "security_opt",
        "devices",
        "sysctls",
        "shm_size",
        "mem_limit",
        "cpus",
        "dns",
        "pull_policy",
        "stop_grace_period",
        "volumes_from",
    ]
)
# These files have services that look like Compose's.
_OTHER_TOOLS_NAME = re.compile(
    r"(?:(?:serverless|rancher)-compose|convox|values(?:[._-].*)?)\.ya?ml"
)
# A mark without a leading dot is Jinja's in these keys. Docker's own templates are for others.
_KEYS_WITHOUT_TEMPLATES = ("image", "ports", "volumes", "env_file", "networks", "container_name")
_JINJA_VALUE = re.compile(r"\{\{-?\s*[A-Za-z_]")
_LONGEST_UNNAMED = 500_000
# Compose refuses a call such as `${env:PORT}`, so a file that has one is an application's config.
_RESOLVER_CALL = re.compile(r"(?<!\$)\$\{(?:env|file|ref|ssm|oc\.[\w.]+):(?![-?+])")
# It also refuses a reference such as `${db.host}`.
_REFERENCE = re.compile(r"(?<!\$)\$\{\w*\.")
_NAMES_A_SCHEMA = re.compile(r"schema[=:](?!\s*\S*compose)")
_COMMENT = re.compile(r"(?:^|\s)#")
_TEMPLATE_MARK = re.compile(r"\{[{%#]|<%")


def is_compose_file(cache: Cache, text: SourceText) -> bool:
    if _OTHER_TOOLS_NAME.fullmatch(os.path.basename(text.file)):
        return False
    is_named = has_compose_name(text.file)
    parsed = parsed_file(cache, text.file) if is_named or _may_be_one(cache, text) else None
    if parsed is None or _calls_a_resolver(text) or _is_text_template(parsed):
        return False
    documents = (document for document in parsed.documents if not document.is_empty)
    root = next((document.root for document in documents), None)
    if not isinstance(root, Mapping):
        # An empty or unreadable file has only its name to go by. A list is often an Ansible task.
        return (root is None or isinstance(root, Opaque)) and has_default_name(text.file)
    services = root.entries.get("services")
    if services and _has_template_marks(text, services.value):
        return False
    if has_default_name(text.file) and (services or _are_containers(root)):
        return True
    if is_named and services:
        # GitLab CI and Travis have a list of services.
        return isinstance(services.value, Mapping | Opaque) or is_blank(services.value)
    others = [key for key in root.entries if not _TOP_LEVEL_KEY.fullmatch(key)]
    # A typo in a top-level key must not switch the checks off.
    if not all(is_named and near_miss(key, _SECTIONS.split("|")) for key in others):
        return False
    return (
        is_named
        or bool(services and _are_containers(services.value))
        or _is_included(cache, text.file)
    )


def _may_be_one(cache: Cache, text: SourceText) -> bool:
    """Rule out most files of other names without parsing them, and any that has its own schema."""
    content = text.content
    return (
        formats.format_of(text.file) is formats.YAML
        and len(content) <= _LONGEST_UNNAMED
        and sibling_schema(cache, text.file) is None
        and bool(_FIRST_SECTION.match(content) or _LATER_SECTION.search(content))
        and not (_REFERENCE.search(content) or _NAMES_A_SCHEMA.search(content))
    )


def _are_containers(services: Node) -> bool:
    nodes = (
        [entry.value for entry in services.entries.values()]
        if isinstance(services, Mapping)
        else []
    )
    mappings = [node for node in nodes if isinstance(node, Mapping)]
    keys = [key for node in mappings for key in node.entries if not key.startswith("x-")]
    is_usual = 10 * sum(key in _USUAL_KEYS for key in keys) >= 9 * len(keys)
    return is_usual and any(map(_has_an_image, mappings))


def _has_an_image(service: Mapping) -> bool:
    image, build = service.entries.get("image"), service.entries.get("build")
    if build and isinstance(build.value, Mapping):
        return not build.value.entries.keys().isdisjoint({"context", "dockerfile"})
    source = image or build
    return bool(source and isinstance(source.value, Scalar) and isinstance(source.value.value, str))


def _is_included(cache: Cache, file: str) -> bool:
    from configlens.frameworks.compose.includers import outermost_includer

    return outermost_includer(cache, file) is not None


def _calls_a_resolver(text: SourceText) -> bool:
    starts = (text.position(call.start()) for call in _RESOLVER_CALL.finditer(text.content))
    return any(not _COMMENT.search(text.line(line), 0, column) for line, column in starts)


def _is_text_template(parsed: ParsedFile) -> bool:
    """Say whether Jinja or the like must render the file before it is YAML.

    A valid Compose file may hold `{{.Name}}` in a string, so a mark counts only on a broken line.
    """
    broken_lines = (parsed.text.line(finding.span.line - 1) for finding in parsed.findings)
    return any(map(_TEMPLATE_MARK.search, broken_lines))


def _has_template_marks(text: SourceText, services: Node) -> bool:
    """Say whether the services are a Jinja template that happens to be valid YAML."""
    if not isinstance(services, Mapping) or not _JINJA_VALUE.search(text.content):
        return False
    settings = (
        find(services, (name, key)) for name in services.entries for key in _KEYS_WITHOUT_TEMPLATES
    )
    nodes = (found[1] for found in settings if found)
    values = (
        item for node in nodes for item in (node.items if isinstance(node, Sequence) else [node])
    )
    return any(_JINJA_VALUE.search(value.written) for value in values)
