"""Withdraws a guess that a class gets an env file, where a linked program shows what it gets."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from configlens.core.findings import Code, Finding
from configlens.engine.cache import Cache
from configlens.engine.consumers import Consumption
from configlens.engine.env_templates import env_file_of
from configlens.engine.environments import Evaluation
from configlens.engine.merged_files import MergedFiles
from configlens.python.source_search import loads_env_files
from configlens.resolution.variable_names import gather_names, named
from configlens.syntax.cursor import cursor_at
from configlens.syntax.parsed_file import ParsedFile

_ABSENCES = (Code.MISSING_KEY, Code.ENV_UNDOCUMENTED)


def without_wrong_guesses(
    cache: Cache, evaluation: Evaluation, readers_of: Callable[[str], Iterable[Evaluation]]
) -> Evaluation:
    """Drop the findings of an env file's own check that the programs' environments contradict."""
    merged = evaluation.merged
    guessed = merged.consumptions if merged and evaluation.findings else ()
    is_guess = all(consumption.is_guessed for consumption in guessed)
    lacks_a_field = any(finding.code in _ABSENCES for finding in evaluation.findings)
    if not (merged and guessed and (is_guess or lacks_a_field)):
        return evaluation
    parsed = merged.whole.layers[0].parsed
    if not parsed.format.is_env_file:
        return evaluation
    file = parsed.text.file
    files = {file, env_file_of(file) or file}
    projects = [run.merged for name in sorted(files) for run in readers_of(name) if run.merged]
    classes = {(found.consumer.file, found.consumer.name) for found in guessed}
    links = [
        link
        for project in projects
        for link in project.consumptions
        if link.program and link.is_linked and (link.consumer.file, link.consumer.name) in classes
    ]
    is_explained = {(link.consumer.file, link.consumer.name) for link in links} == classes
    if not is_explained:
        return evaluation
    is_guess = is_guess and not loads_env_files(cache, os.path.dirname(file))
    facts = _Facts(
        parsed, files, [project for project in projects if project.programs], links, is_guess
    )
    return replace(evaluation, findings=tuple(filter(facts.allow, evaluation.findings)))


@dataclass(frozen=True, slots=True)
class _Facts:
    """What the configs that start programs do with one env file."""

    parsed: ParsedFile
    # The file, and the one that it is a template for.
    files: set[str]
    projects: list[MergedFiles]
    links: list[Consumption]
    # Nothing shows that the classes read the file by themselves.
    is_guess: bool

    def allow(self, finding: Finding) -> bool:
        file = self.parsed.text.file
        if finding.code in _ABSENCES and finding.path:
            given = (variable for link in self.links for variable in link.provided.values())
            is_passed = self.is_guess and any(variable.source.file == file for variable in given)
            return not (is_passed or self._comes_from_elsewhere(str(finding.path[0])))
        if finding.span.file != file or not self.is_guess:
            return True
        passed = (files for project in self.projects for files in project.passed_env_files)
        if any(file in files.variables.files for files in passed):
            return False
        readers = [
            r for project in self.projects for r in project.parts if file in r.variables.files
        ]
        if finding.code is Code.SYNTAX:
            return not readers
        cursor = cursor_at(self.parsed, finding.span.start)
        name = cursor.path[0] if cursor and cursor.path else None
        return not any(name in gather_names(r.value, r.resolution.context, named) for r in readers)

    def _comes_from_elsewhere(self, name: str) -> bool:
        for link in self.links:
            variable = link.provided.get(name)
            if variable and variable.listed_at and variable.source.file not in self.files:
                return True
            if link.program and name in link.program.image().preset_variables:
                return True
        return False
