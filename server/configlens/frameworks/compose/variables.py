"""Reads the variables that Compose substitutes, expanding the placeholders in env files too."""

from dataclasses import replace
from functools import partial

from configlens.core.findings import Code, Finding
from configlens.dialects.shell.resolvers import SHELL
from configlens.engine.cache import Cache
from configlens.engine.env_files import outer_variables
from configlens.engine.env_templates import is_dummy_value, is_template
from configlens.engine.inputs import parsed_file
from configlens.frameworks.compose.env_file import COMPOSE_ENV, COMPOSE_VARIABLES
from configlens.resolution.context import Context
from configlens.resolution.resolution import Resolution
from configlens.resolution.values import Unknown, Variable
from configlens.resolution.variables import Variables, collect_variables
from configlens.syntax.tree import Entry, Scalar, Style

# The shell dialect as Compose evaluates it. `volumes: {data: null}` declares a volume.
COMPOSE_SHELL = replace(SHELL, unset_variable_is_empty=True, null_is_a_value=True)


def read_variables(cache: Cache, files: tuple[str, ...], process_env: bool) -> Variables:
    def compute(_: Variables | None) -> Variables:
        parsed = [found for file in files if (found := parsed_file(cache, file, COMPOSE_ENV))]
        process = outer_variables(cache, files, process_env)
        variables = collect_variables(parsed, process, files, partial(_expand, cache))
        return replace(variables, syntax=COMPOSE_VARIABLES)

    return cache.get(("Compose variables", files, process_env), compute)


def _expand(
    cache: Cache, pair: Entry, known: Variables, max_length: int, findings: list[Finding]
) -> Variable | None:
    """Expand one value from the variables above it. Return None if it exceeds `max_length`."""
    node = pair.value
    if not isinstance(node, Scalar):
        return Variable(pair.name, Unknown.FAILED, node)
    text, in_template = str(node.value), is_template(node.file)
    if in_template and is_dummy_value(text):
        return Variable(pair.name, Unknown.IN_TEMPLATE, node)
    if node.style is Style.DOTENV_SINGLE_QUOTED or "$" not in text:
        return Variable(pair.name, text, node)
    resolution = Resolution(node, Context(COMPOSE_SHELL, known, cache))
    value = resolution.resolve_all()
    findings += (_for_env_file(finding) for finding in resolution.findings)
    expanded = value.data if isinstance(value.data, str | Unknown) else Unknown.FAILED
    if isinstance(expanded, str) and len(expanded) > max_length:
        return None
    return Variable(pair.name, expanded, node, value.holds_secret)


def _for_env_file(finding: Finding) -> Finding:
    """Reword a finding about `$name` without the name, which in `pa$word` is part of a secret."""
    span = finding.span
    if finding.code is Code.ENV_UNSET and span.fragment.content.endswith("$", 0, span.low):
        message = "Compose reads this as a variable, which is not set, and so leaves it out"
        help = "for a literal $, put the value in single quotes or write $$"
        return replace(finding, message=message, help=help, path=None)
    return replace(finding, path=None)
