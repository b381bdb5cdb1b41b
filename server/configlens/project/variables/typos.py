"""Finds a variable that nothing reads, whose name is a near miss for one that is read but unset."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice

from configlens.core.findings import Code, Finding, Fix, Related, Severity
from configlens.core.messages import escape_controls
from configlens.core.typos import meant_by
from configlens.engine.cache import Cache
from configlens.engine.environments import Evaluation
from configlens.engine.pipeline import DocumentResult
from configlens.project.variables.reads import reads_in
from configlens.python.source_search import variables_in_code
from configlens.resolution.variable_names import Names, gather_names, named, unset
from configlens.resolution.variables import Variables
from configlens.syntax.cursor import find, label_of
from configlens.syntax.formats import has_env_file_name
from configlens.syntax.parsed_file import ParsedFile

# Comparing names takes time, and an env file with more unread variables is mostly for others.
_MOST_COMPARED = 500
_FEW_VARIABLES = 100
# This is a number of values.
_LARGE_CONFIG = 3_000

Documents = Sequence[tuple[Evaluation, DocumentResult]]


def misspelt_variables(
    cache: Cache, documents: Documents, readers_of: Callable[[str], Iterable[Evaluation]]
) -> Iterator[Finding]:
    """Yield the findings. `readers_of` evaluates an env file's readers, so it is asked last."""
    sharing: defaultdict[tuple[str, ...], list[tuple[Evaluation, DocumentResult]]]
    sharing = defaultdict(list)
    for evaluation, result in documents:
        if result.variables.from_files and not result.variables.partial:
            sharing[result.variables.files].append((evaluation, result))
    for group in sharing.values():
        values = [(result.value, result.resolution.context) for _, result in group]
        absent = frozenset().union(*(gather_names(*value, unset) for value in values))
        variables = group[0][1].variables
        # Comparing a few names takes less time than finding those that a large config reads.
        is_large = sum(value.size for value, _ in values) > _LARGE_CONFIG
        compares_first = is_large and len(variables.from_files) <= _FEW_VARIABLES
        if absent and (not compares_first or _near_misses(tuple(variables.from_files), absent)):
            read = frozenset().union(*(gather_names(*value, named) for value in values))
            unread = (name for name in variables.from_files if name not in read)
            for name, meant in _near_misses(tuple(islice(unread, _MOST_COMPARED)), absent):
                yield from _finding(cache, name, meant, variables, group, readers_of)


@lru_cache(maxsize=64)
def _near_misses(unread: tuple[str, ...], absent: Names) -> list[tuple[str, str]]:
    candidates = sorted(absent)
    return [(name, meant) for name in unread if (meant := meant_by(name, candidates))]


def _finding(
    cache: Cache,
    name: str,
    meant: str,
    variables: Variables,
    documents: Documents,
    readers_of: Callable[[str], Iterable[Evaluation]],
) -> Iterator[Finding]:
    roots = (parsed.documents[0].root for parsed in reversed(variables.parsed_files))
    written = next(filter(None, (find(root, (name,)) for root in roots)), None)
    reads = [read for document in documents for read in reads_in(*document, {meant})]
    if not (written and reads) or any(name in used for used in variables.expansions.values()):
        return
    key, is_needed = label_of(*written), any(read.is_needed for read in reads)
    for evaluation in (*(evaluation for evaluation, _ in documents), *readers_of(key.file)):
        has_finding = any(finding.span.place == key.place for finding in evaluation.findings)
        # A program that is given the whole file may read any name, so a default excuses it.
        if (
            has_finding
            or _reads(evaluation, name)
            or (_passes(evaluation, key.file) and not is_needed)
        ):
            return
    if name in variables_in_code(cache, os.path.dirname(key.file)):
        return
    shown = escape_controls(meant)
    yield Finding(
        Code.POSSIBLE_TYPO,
        f"No config reads {escape_controls(name)}, and {shown} is not set",
        key,
        Severity.WARNING,
        help=f"did you mean {shown}?",
        related=(Related(reads[0].span, f"{shown} is read here"),),
        fix=Fix(f"Change to {shown}", key, meant),
    )


def _reads(evaluation: Evaluation, name: str) -> bool:
    for result in evaluation.results:
        if name in gather_names(result.value, result.resolution.context, named):
            return True
        if any(reference.name == name for reference in result.variable_references):
            return True
    consumptions = evaluation.merged.consumptions if evaluation.merged else ()
    return any(consumption.consumer.fields_reading(name) for consumption in consumptions)


def _passes(evaluation: Evaluation, env_file: str) -> bool:
    passed = evaluation.merged.passed_env_files if evaluation.merged else ()
    return any(env_file in files.variables.files for files in passed)


def without_names_that_are_read(
    findings: list[Finding], files: Iterable[ParsedFile]
) -> list[Finding]:
    """Drop each `possible-typo` in an env file whose name a placeholder of these files reads."""
    typos = [f for f in findings if f.code is Code.POSSIBLE_TYPO and has_env_file_name(f.span.file)]
    if not typos:
        return findings
    texts = [parsed.text.content for parsed in set(files) if not parsed.format.is_env_file]
    read = {
        id(typo)
        for typo in typos
        if any(_is_in_placeholder(text, typo.span.written) for text in texts)
    }
    return [finding for finding in findings if id(finding) not in read]


def _is_in_placeholder(text: str, name: str) -> bool:
    placeholder = rf"\$\{{?(?:[\w.]+:)?\s*{re.escape(name)}\b"
    return name in text and re.search(placeholder, text) is not None
