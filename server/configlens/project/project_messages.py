"""Rewords the findings in a project file, so that they speak of TOML and show what to write."""

import json
import re
from dataclasses import replace

from configlens.core.findings import Code, Finding, Fix
from configlens.core.messages import escape_controls, join, shorten
from configlens.core.redaction import mask_secrets
from configlens.project.project_schema import SETTINGS, Scope, Setting
from configlens.syntax.cursor import find
from configlens.syntax.tree import Mapping, Node, Scalar

_EXAMPLES = {
    "files": '["config.yaml"]',
    "optional-files": '["local.yaml"]',
    "each": '"services/*.yaml"',
    "schema": '"schema.yaml"',
    "env-files": '[".env", ".env.local"]',
    "process-env": "false",
    "stubs": '{ "ssm:/db/port" = "5432" }',
    "overrides": '["db=mysql"]',
    "secrets": '["LICENCE", "*_DSN"]',
    "not-secrets": '["PUBLIC_KEY"]',
    "resolvers": '["vault"]',
    "file-roots": '["/run/secrets"]',
    "python-path": '".venv"',
    "offline": "true",
}
_BARE_KEY = re.compile(r"[\w-]{1,40}", re.ASCII)
_FILES = 'files = ["…"]'


def in_toml_terms(finding: Finding, root: Node, section: tuple[str, ...]) -> Finding:
    """Make a schema's finding a `project` finding. `section` is the table that holds settings."""
    finding = replace(finding, code=Code.PROJECT, schema=None, message=_reworded(finding))
    return _with_example(finding, root, section) if finding.path else finding


def _reworded(finding: Finding) -> str:
    message = finding.message.replace("Expected a mapping", "Expected a table", 1)
    return message.replace("but found a mapping of", "but found a table of", 1)


def _with_example(finding: Finding, root: Node, section: tuple[str, ...]) -> Finding:
    full_path = finding.path or ()
    path, prefix = full_path[len(section) :], "".join(f"{key}." for key in section)
    written = find(root, full_path)
    node = written[1] if written else None
    names = [step for step in path if isinstance(step, str)]
    if not names:
        return finding
    config, environments = f"[[{prefix}config]]", f"{prefix}config.environments"
    is_environment = len(path) == 4 and path[2] == "environments"
    setting = next((known for known in SETTINGS if known.name == names[-1]), None)
    is_unknown = finding.message.startswith("Unknown key")
    help = finding.help
    if is_unknown and path == ("tool",):
        help = "[tool.configlens] belongs in pyproject.toml: here, leave out tool.configlens"
    elif names[-1] == "environments" or (is_environment and setting and finding.expected_types):
        where = f", after {config}" if is_unknown else ""
        help = f"give each one a table{where}: write [{environments}.prod], and below it {_FILES}"
        finding = replace(finding, fix=None)
    elif is_environment:
        help = f"write [{environments}.{_key(names[-1])}], and below it {_FILES}"
    elif is_unknown and setting:
        help = f"move it {_places_of(setting, prefix)}"
        finding = replace(finding, fix=None)
    elif is_unknown and len(path) == 3 and isinstance(node, Mapping) and not finding.fix:
        help = f"for an environment, write [{environments}.{_key(names[-1])}]"
    elif is_unknown or not finding.expected_types:
        return finding
    elif names[-1] == "config":
        help = f"write {config}, with two pairs of brackets, and below it {_FILES}"
    elif "stubs" in names:
        help = f"write stubs = {_EXAMPLES['stubs']}, with each name in quotes"
    elif finding.expected_types == ("array",) and isinstance(node, Scalar) and _is_short(node):
        as_list = f"[{node.written}]"
        fix = Fix("Make it a list", node, as_list)
        return replace(finding, help=f"write {names[-1]} = {as_list}", fix=fix)
    elif names[-1] in _EXAMPLES:
        help = f"write it like this: {names[-1]} = {_EXAMPLES[names[-1]]}"
    return replace(finding, help=help)


def _places_of(setting: Setting, prefix: str) -> str:
    places = {
        Scope.TOP: f"below [{prefix[:-1]}]" if prefix else "above the first table",
        Scope.CONFIG: f"below a line [[{prefix}config]]",
        Scope.ENVIRONMENT: f"below a line [{prefix}config.environments.NAME]",
    }
    return join([places[scope] for scope in setting.scopes])


def _key(name: str) -> str:
    shown = shorten(mask_secrets(name), 40)
    return shown if _BARE_KEY.fullmatch(shown) else escape_controls(json.dumps(shown))


def _is_short(node: Scalar) -> bool:
    """Say whether a value is text that a message can quote as it is written."""
    text = node.written
    is_quotable = len(text) <= 60 and text.isprintable() and mask_secrets(text) == text
    return isinstance(node.value, str) and is_quotable
