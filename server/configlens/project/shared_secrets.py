"""Makes a variable that is secret anywhere secret everywhere.

A config is first evaluated by itself. If it shows a variable that another key, environment or
neighbouring config uses as a secret, it is evaluated again with that variable masked.
"""

import glob
import os
import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from configlens.engine.cache import Cache
from configlens.engine.environments import Evaluation
from configlens.engine.pipeline import DocumentResult
from configlens.engine.settings import ConfigPlans
from configlens.project.detection import Detection
from configlens.project.project_file import Project
from configlens.resolution.variable_names import Names, gather_names, unset
from configlens.resolution.variable_secrecy import (
    variables_shown,
    variables_to_hide,
    variables_used_as_secrets,
)
from configlens.syntax.formats import format_of, has_env_file_name

# These bound the work that opening one file does on other files.
MOST_NEIGHBOURS = 32
MOST_FOLDERS = 6
LONGEST_NEIGHBOUR = 100_000

_PLACEHOLDER = re.compile(r"\$[^\n]*")
_WORD = re.compile(r"\w+")

Evaluated = Iterable[tuple[Evaluation, ...]]


def secret_variables_in(configs: Evaluated) -> Names:
    """Return the variables that any of these configs uses as a secret, in any environment."""
    evaluations = [evaluation for config in configs for evaluation in config]
    in_values = (
        variables_used_as_secrets(result.checked.validated, result.resolution.context)
        for evaluation in evaluations
        for result in evaluation.results
    )
    merges = (evaluation.merged for evaluation in evaluations)
    return frozenset().union(*in_values, *(merged.secret_variables for merged in merges if merged))


def exposed_in(config: tuple[Evaluation, ...], secret: Names) -> Names:
    """Return the `secret` variables that the config shows."""
    if not secret:
        return secret
    in_values = (
        variables_to_hide(secret, result.checked.validated, result.resolution.context)
        for result in _results([config])
    )
    merges = [evaluation.merged for evaluation in config if evaluation.merged]
    # The default of an unset variable may be what supplies a program's secret.
    in_defaults = (
        secret & gather_names(part.value, part.resolution.context, unset)
        for merged in merges
        if merged.programs and merged.consumptions
        for part in merged.parts
    )
    passed = {files.variables for merged in merges for files in merged.passed_env_files}
    in_env_files = (secret.intersection(found.from_files) - found.secret for found in passed)
    return frozenset().union(*in_values, *in_defaults, *in_env_files)


@dataclass(frozen=True, slots=True)
class Neighbours:
    """Finds the variables that the configs near a file use as secrets."""

    cache: Cache
    detect: Callable[[str], Detection]
    evaluate: Callable[[ConfigPlans], tuple[Evaluation, ...]]
    # Whatever else the results of those two functions depend on.
    workspace_key: Hashable

    def secret_variables(self, project: Project | None, configs: Evaluated) -> Names:
        """Ask the configs of the project, and those beside these configs or their env files.

        A neighbour is evaluated only if it mentions a variable that these configs show.
        """
        results = list(_results(configs))
        own = dict.fromkeys(layer.file for result in results for layer in result.layers)
        env_files = (file for result in results for file in result.settings.env_files or ())
        folders = list(dict.fromkeys(map(os.path.dirname, (*env_files, *own))))[:MOST_FOLDERS]
        listed = islice(project.configs_by_layer if project else (), MOST_NEIGHBOURS)
        nearby = dict.fromkeys((*listed, *(f for at in folders for f in self._files_in(at))))
        mentions = {
            file: words for file in nearby if file not in own and (words := self._words(file))
        }
        if not mentions:
            return frozenset()
        shown: set[str] = set()
        for result in results:
            names = variables_shown(result.checked.validated, result.resolution.context)
            shown |= names | result.variables.linked_to(names)
        related = islice(
            (file for file, words in mentions.items() if words & shown), MOST_NEIGHBOURS
        )
        return frozenset().union(*map(self._secret_variables_of, related))

    def _secret_variables_of(self, file: str) -> Names:
        def compute() -> Names:
            detection = self.detect(file)
            configs = detection.configs[:MOST_NEIGHBOURS] if detection.is_checked else ()
            return secret_variables_in(map(self.evaluate, filter(self._is_small, configs)))

        return self.cache.get_stable(("secret variables", file, self.workspace_key), compute)

    def _files_in(self, folder: str) -> list[str]:
        def compute(_: object) -> list[str]:
            files = self.cache.glob(os.path.join(glob.escape(folder), "*"))
            configs = (file for file in files if format_of(file) and not has_env_file_name(file))
            return list(islice(configs, MOST_NEIGHBOURS))

        return self.cache.get(("config files", folder), compute) if os.path.isabs(folder) else []

    def _words(self, file: str) -> Names:
        """Return the words after a dollar sign, among which are the variables that a file reads."""

        def compute(_: object) -> Names:
            text = self.cache.read(file)
            content = text.content if text and len(text.content) <= LONGEST_NEIGHBOUR else ""
            return frozenset(_WORD.findall(" ".join(_PLACEHOLDER.findall(content))))

        return self.cache.get(("placeholder words", file), compute)

    def _is_small(self, config: ConfigPlans) -> bool:
        texts = (self.cache.read(file) for plan in config for file in plan.layers)
        return all(len(text.content) <= LONGEST_NEIGHBOUR for text in texts if text)


def _results(configs: Evaluated) -> Iterator[DocumentResult]:
    return (result for config in configs for run in config for result in run.results)
