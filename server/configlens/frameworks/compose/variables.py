"""Reads the variables that Compose substitutes, expanding the placeholders in env files too."""

import re
from collections import ChainMap
from dataclasses import replace
from functools import lru_cache
from typing import cast

from configlens.core.findings import Code, Finding, Fix
from configlens.core.spans import Span
from configlens.core.text import SourceText
from configlens.dialects.shell.resolvers import SHELL, substitute_variable
from configlens.engine.cache import Cache
from configlens.engine.env_files import outer_variables
from configlens.engine.env_templates import is_dummy_value, is_template
from configlens.engine.inputs import parsed_file
from configlens.frameworks.compose.env_file import COMPOSE_ENV, COMPOSE_VARIABLES, RAW_ENV
from configlens.frameworks.compose.yaml_numbers import read_unquoted
from configlens.resolution.context import Context
from configlens.resolution.resolution import Resolution
from configlens.resolution.values import Unknown, Variable
from configlens.resolution.variables import HIDDEN_VARIABLES, Variables, collect_variables
from configlens.syntax.parse import parse
from configlens.syntax.parsed_file import Format, ParsedFile
from configlens.syntax.tree import Entry, Node, Scalar, Style

# The shell dialect as Compose evaluates it. `volumes: {data: null}` declares a volume.
COMPOSE_SHELL = replace(
    SHELL,
    resolvers={"env": replace(SHELL.resolvers["env"], run=substitute_variable)},
    unset_variable_is_empty=True,
    null_is_a_value=True,
    read_unquoted_scalar=read_unquoted,
)


def read_variables(cache: Cache, files: tuple[str, ...], process_env: bool) -> Variables:
    def compute(earlier: Variables | None) -> Variables:
        unchanged = earlier.assigned if earlier else {}

        def expand(
            pair: Entry, known: Variables, max_length: int, findings: list[Finding]
        ) -> Variable | None:
            same = None if "$" in pair.value.fragment.content else unchanged.get(pair.value)
            return same or _expand(cache, pair, known, max_length, findings)

        parsed = [found for file in files if (found := _parsed(cache, file, COMPOSE_ENV))]
        variables = collect_variables(
            parsed, outer_variables(cache, files, process_env), files, expand
        )
        return replace(variables, syntax=COMPOSE_VARIABLES)

    return cache.get(("Compose variables", files, process_env), compute)


def included_variables(cache: Cache, files: tuple[str, ...], outer: Variables) -> Variables:
    """Add the env files of an `include` to the including project's variables, which win."""

    def compute(_: Variables | None) -> Variables:
        own = passed_variables(cache, files, outer)
        process = HIDDEN_VARIABLES if own.has_hidden else outer.process
        return replace(
            outer,
            process=process,
            from_files={**own.from_files, **outer.from_files},
            files=(*files, *outer.files),
            partial=own.partial or outer.partial,
            assigned={**own.assigned, **outer.assigned},
            findings=(*own.findings, *outer.findings),
            length=own.length + outer.length,
            parsed_files=(*own.parsed_files, *outer.parsed_files),
            expansions={**own.expansions, **outer.expansions},
        )

    return cache.get(("Compose included variables", files, outer), compute) if files else outer


def passed_variables(
    cache: Cache,
    files: tuple[str, ...],
    outer: Variables,
    raw_files: frozenset[str] = frozenset(),
    own: tuple[Variable, ...] = (),
) -> Variables:
    """Read env files alone. Their values expand from `outer`, then `own`, then earlier lines."""
    visible = (
        {**{variable.name: variable for variable in own}, **outer.from_files}
        if own
        else outer.from_files
    )

    def expand(
        pair: Entry, earlier: Variables, max_length: int, findings: list[Finding]
    ) -> Variable | None:
        if pair.value.file in raw_files:
            return Variable(pair.name, pair.value.written, pair.value)
        in_order = ChainMap(
            cast("dict[str, Variable]", visible), cast("dict[str, Variable]", earlier.from_files)
        )
        known = Variables(outer.process, in_order, files, outer.partial)
        return _expand(cache, pair, known, max_length, findings)

    def compute(_: Variables | None) -> Variables:
        formats = ((file, RAW_ENV if file in raw_files else COMPOSE_ENV) for file in files)
        parsed = [found for file, format in formats if (found := _parsed(cache, file, format))]
        variables = collect_variables(
            parsed, outer_variables(cache, files, process_env=False), files, expand
        )
        return replace(variables, syntax=COMPOSE_VARIABLES)

    return cache.get(("Compose passed variables", files, outer, raw_files, own), compute)


@lru_cache(maxsize=256)
def variables_mentioned(content: str) -> frozenset[str]:
    """Return each name after a dollar sign, among which are the variables that a text expands."""
    return frozenset(re.findall(r"\$\{?(\w+)", content))


def substitute(cache: Cache, node: Node, variables: Variables) -> str | None:
    """Return a scalar's text after substitution, or None if it is unknown or not text."""
    if not isinstance(node, Scalar):
        return None
    data = Resolution(node, Context(COMPOSE_SHELL, variables, cache)).resolve_all().data
    return data if isinstance(data, str) else None


def _parsed(cache: Cache, file: str, format: Format) -> ParsedFile | None:
    """Parse an env file. Compose accepts bytes that are not UTF-8, as in a Latin-1 comment."""
    parsed = parsed_file(cache, file, format)
    data = cache.read_bytes(file) if parsed and parsed.text.unreadable else None
    if not isinstance(data, bytes) or b"\0" in data:
        return parsed
    return parse(SourceText(file, data.decode("utf-8", "replace")), format)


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
    return Variable(pair.name, expanded, node)


def _for_env_file(finding: Finding) -> Finding:
    span = finding.span
    if finding.code is Code.ENV_UNSET and span.fragment.content.endswith("$", 0, span.low):
        return replace(as_lost_text(finding), path=None)
    return replace(finding, path=None)


def as_lost_text(finding: Finding) -> Finding:
    """Reword a finding about `$name` without the name, which in `pa$word` is part of a secret."""
    dollar = Span(finding.span.fragment, finding.span.low - 1, finding.span.low)
    return replace(
        finding,
        message="Compose reads this as a variable, which is not set, and so leaves it out",
        help="for a literal $, write $$, or put a value in an env file in single quotes",
        fix=Fix("Write $$ for a literal $", dollar, "$$"),
    )
