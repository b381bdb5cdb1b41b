"""Finds the configs that read an env file."""

import glob
import os
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace

from configlens.engine.cache import Cache
from configlens.engine.environments import evaluate
from configlens.engine.merged_files import MergingFramework
from configlens.engine.settings import ConfigPlans, Options, Plan
from configlens.frameworks.registry import TOOL_FRAMEWORKS
from configlens.project.detection import Detection
from configlens.project.document_stacks import document_stacks_of
from configlens.project.project_file import project_above
from configlens.syntax.formats import format_of, has_env_file_name

# The configs that may read an env file are looked for in its folder and in those directly inside.
_NEARBY_PATTERNS = ("*", os.path.join("*", "*"))


@dataclass(frozen=True, slots=True)
class EnvFileReaders:
    """Searches near an env file, among the open files and in the project file."""

    cache: Cache
    options: Options
    open_files: frozenset[str]
    detect: Callable[[str], Detection]
    with_roots: Callable[[Plan], Plan]

    def configs_reading(self, env_file: str, key: Hashable) -> list[ConfigPlans]:
        """Return the checked configs that read an env file, which need not exist."""
        return self.cache.get(key, lambda _: self._search(env_file))

    def _search(self, env_file: str) -> list[ConfigPlans]:
        project = project_above(self.cache, env_file)
        is_reader: dict[ConfigPlans, bool] = {}
        # A file that a config includes belongs to that config, and needs no detection.
        included: set[str] = set()

        def try_configs(configs: Iterable[ConfigPlans]) -> None:
            for config in configs:
                if config not in is_reader:
                    read = (self._files_of(plan, included) for plan in config)
                    is_reader[config] = any(env_file in files for files in read)

        try_configs(project.configs if project else ())
        key = "nearby", env_file, self.open_files
        for other in self.cache.get(key, lambda _: self._nearby(env_file)):
            detection = None if other in included else self.detect(other)
            try_configs(detection.configs if detection and detection.is_checked else ())
        return [config for config, reads_it in is_reader.items() if reads_it]

    def _files_of(self, plan: Plan, included: set[str]) -> Iterable[str]:
        """Return the plan's own env files, whichever ones `--env-file` puts in their place.

        Any further config files that the plan reads are added to `included`.
        """
        has_framework = plan.settings.framework or plan.detected_framework
        if plan.settings.env_files is not None and not has_framework:
            return plan.settings.env_files
        options = replace(self.options, settings=replace(self.options.settings, env_files=None))
        plan = self.with_roots(plan)

        def compute() -> tuple[set[str], set[str]]:
            stacks, _ = document_stacks_of(self.cache, plan, options)
            env_files = {file for stack in stacks for file in stack.settings.env_files or ()}
            if not (stacks and isinstance(stacks[0].framework, MergingFramework)):
                return env_files, set()
            # Such a framework finds further env files as it evaluates.
            (evaluation,) = evaluate(self.cache, [plan], options, document_stacks_of)
            layers = evaluation.merged.whole.layers if evaluation.merged else ()
            return env_files | evaluation.env_files, {layer.file for layer in layers}

        env_files, layers = self.cache.get_stable(("env files", plan, options), compute)
        included |= layers
        return env_files

    def _nearby(self, env_file: str) -> list[str]:
        """Return the files that might read an env file: those near it and those that are open."""
        folder = glob.escape(os.path.dirname(env_file))
        patterns = [
            os.path.join(folder, depth) for depth in _NEARBY_PATTERNS if os.path.isabs(env_file)
        ]
        found = (file for pattern in patterns for file in self.cache.glob(pattern))
        distant = (
            file for tool in TOOL_FRAMEWORKS for file in tool.distant_readers(self.cache, env_file)
        )
        files = dict.fromkeys((*found, *distant, *sorted(self.open_files)))
        return [file for file in files if format_of(file) and not has_env_file_name(file)]
