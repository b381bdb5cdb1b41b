"""The entry point for the command line and the server: detects files and analyses them."""

import glob
import os
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import replace

from configlens.core.findings import Finding
from configlens.engine.cache import Cache
from configlens.engine.environments import Evaluation, evaluate
from configlens.engine.framework import Framework
from configlens.engine.host import Host
from configlens.engine.inputs import parsed_file
from configlens.engine.merge_findings import TEXT_LEVEL_CODES, across_environments, sorted_findings
from configlens.engine.merged_files import MergingFramework
from configlens.engine.pipeline import schema_findings
from configlens.engine.settings import DEFAULT_ENVIRONMENT, ConfigPlans, Options, Plan, Settings
from configlens.frameworks.registry import TOOL_FRAMEWORKS, framework_named
from configlens.project.analysis import Analysis
from configlens.project.detection import READ_BY_A_CONFIG, Detection, Match, detect
from configlens.project.document_stacks import document_stacks_of
from configlens.project.project_file import Project, project_above
from configlens.project.read_variables import without_names_that_are_read
from configlens.project.shared_secrets import Neighbours, exposed_in, secret_variables_in
from configlens.project.suppressions import read_suppressions
from configlens.python.schemas import schema_of
from configlens.resolution.variable_secrecy import Names
from configlens.syntax.formats import format_of, has_env_file_name
from configlens.syntax.parsed_file import ParsedFile

# The configs that may read an env file are looked for in its folder and in those directly inside.
_NEARBY_PATTERNS = ("*", os.path.join("*", "*"))

_Evaluated = tuple[tuple[tuple[Evaluation, ...], ...], tuple[Finding, ...], Names]


class Workspace:
    """Detects and analyses files, and caches the results.

    Use it from one thread at a time. It sees changes to the host's files only after `refresh`.
    """

    def __init__(
        self, host: Host, options: Options | None = None, roots: Iterable[str] = ()
    ) -> None:
        self.cache = Cache(host)
        self.options = options or Options()
        self.roots = tuple(roots)
        # The files that are open in an editor. Any of them may read an env file, however far away.
        self.open_files: frozenset[str] = frozenset()
        # The environments of all the configs that were analysed.
        self.environments: dict[str, None] = {}
        # The syntax error of an unreadable project file, which explains why it has no environments.
        self.project_file_error: Finding | None = None
        # A file stays detected until `retain` drops it, however its text changes.
        self._matches: dict[str, Match] = {}

    def refresh(self) -> None:
        self.cache.refresh()

    def detect(self, file: str) -> Detection:
        """Say what a file is. An env file counts as checked if a checked config reads it."""
        detection = self.detect_config(file)
        if (
            not detection.is_checked
            and detection.format.is_env_file
            and self._configs_reading(detection)
        ):
            return replace(detection, reason=READ_BY_A_CONFIG)
        return detection

    def detect_config(self, file: str) -> Detection:
        """Say what a file is by itself, without looking for the configs that read it."""
        detection = self.cache.get(
            ("detection", file, self.options),
            lambda _: detect(self.cache, file, self.options, self._matches.get(file)),
        )
        if detection.match and detection.match[1].is_checked:
            self._matches[file] = detection.match
        return detection

    def parsed(self, file: str) -> ParsedFile | None:
        """Parse a file in its detected format, or return None if it does not exist."""

        def compute(_: object) -> ParsedFile | None:
            return parsed_file(self.cache, file, self.detect_config(file).format)

        return self.cache.get(("parsed", file), compute)

    def analyse(self, *files: str) -> Analysis | None:
        """Analyse one file within its configs, or several as layers.

        Returns None if the last file does not exist.
        """
        return self.cache.get(
            self._key("analysis", files), lambda earlier: self._analyse(files, earlier)
        )

    def analyse_project(self, project: Project, configs: Iterable[ConfigPlans]) -> Analysis:
        """Analyse the project file together with these of its configs."""
        itself = self._analyse_project_file(project)
        evaluated, findings, _ = self._evaluate(project, [*dict.fromkeys(configs)])
        return replace(
            itself, configs=evaluated, findings=sorted_findings((*findings, *itself.findings))
        )

    def configs_of(self, files: tuple[str, ...]) -> list[ConfigPlans]:
        """Return the configs that `analyse` evaluates for these files, with every environment."""
        configs = self.detect_config(files[0]).configs
        if len(files) == 1:
            return list(configs)
        plans = [plan for config in configs for plan in config if set(files) <= set(plan.layers)]
        # Files that are merged by hand get nothing from an environment that their names suggest.
        plans = [plan for plan in plans if plan.detected_framework or not plan.is_guessed]
        plans.sort(key=lambda plan: plan.environment != self.options.environment)
        if plans:
            return [(replace(plans[0], layers=files, is_guessed=False),)]
        project = self.detect_config(files[0]).project
        settings = project.settings if project else Settings()
        detected = configs[0][0].detected_framework if configs else None
        return [(Plan(files, settings=settings, detected_framework=detected),)]

    def environments_of(self, analysis: Analysis) -> list[str]:
        """Return the environments that read a file, with those that are not evaluated yet."""
        plans = (config[0] for config in self.detect_config(analysis.file).configs)
        further = (n for p in plans for n in _framework_of(p).further_environments(self.cache, p))
        return list(dict.fromkeys((*analysis.environments, *further)))

    def with_roots(self, plan: Plan) -> Plan:
        """Return the plan with the folders at which the search for its env file ends."""
        project = project_above(self.cache, plan.layers[0])
        return replace(plan, roots=(project.folder,) if project else self.roots)

    def retain(self, files: Iterable[str]) -> set[str]:
        """Forget what these files do not need, and return the paths that they depend on."""
        kept = set(files)
        self._matches = {file: match for file, match in self._matches.items() if file in kept}
        keys: list[Hashable] = []
        for file in kept:
            keys += (self._key("analysis", (file,)), self._key("readers", (file,)))
            keys += (("detection", file, self.options), ("parsed", file))
        return self.cache.retain(keys)

    def _key(self, kind: str, files: tuple[str, ...]) -> Hashable:
        open_files = has_env_file_name(files[-1]) and self.open_files
        return kind, files, self.options, self.roots, open_files

    def _analyse(self, files: tuple[str, ...], earlier: Analysis | None) -> Analysis | None:
        detection = self.detect_config(files[-1])
        if detection.is_project_file:
            return self._analyse_project_file(detection.project) if detection.project else None
        text = self.cache.read(detection.file)
        if text is None:
            return None
        is_env_file = detection.format.is_env_file and len(files) == 1
        configs = self._configs_reading(detection) if is_env_file else []
        is_config = not configs or detection.is_checked or self.options.settings.schema
        if is_config:
            configs = [*self.configs_of(files), *configs]
        evaluated, findings, secret = self._evaluate(self.detect_config(files[0]).project, configs)
        # Tools differ in how they parse an env file, so show it as its first reader sees it.
        read = (
            ()
            if is_config
            else (file for config in evaluated for run in config for file in run.files)
        )
        parsed = next((file for file in read if file.text is text), None) or self.parsed(text.file)
        assert parsed is not None, "the file exists"
        analysis = Analysis(parsed, evaluated, findings, secret_variables=secret)
        # An edit of a neighbouring config rarely changes this one, and must not refresh its hints.
        return earlier if earlier and earlier.is_same_as(analysis) else analysis

    def _analyse_project_file(self, project: Project) -> Analysis:
        findings = list(project.findings)
        plans = (plan for config in project.configs for plan in config)
        for pointer, settings in {plan.settings.schema: plan.settings for plan in plans}.items():
            schema = schema_of(self.cache, self.options.settings.over(settings))
            if schema and pointer and pointer.span:
                findings += schema_findings(schema, pointer, pointer.span)
        itself = Evaluation(DEFAULT_ENVIRONMENT, (project.result,), ())
        shown = _unsuppressed(findings, [project.parsed])
        return Analysis(project.parsed, ((itself,),), shown, is_project_file=True)

    def _configs_reading(self, env_file: Detection) -> list[ConfigPlans]:
        """Return the checked configs that read an env file."""
        file = env_file.file

        def compute(_: object) -> list[ConfigPlans]:
            project = project_above(self.cache, file)
            is_reader: dict[ConfigPlans, bool] = {}
            # A file that a config includes belongs to that config, and needs no detection.
            included: set[str] = set()

            def try_configs(configs: Iterable[ConfigPlans]) -> None:
                for config in configs:
                    if config not in is_reader:
                        env_files = (self._env_files_of(plan, included) for plan in config)
                        is_reader[config] = any(file in files for files in env_files)

            try_configs(project.configs if project else ())
            for other in self.cache.get(
                ("nearby", file, self.open_files), lambda _: self._nearby(file)
            ):
                detection = None if other in included else self.detect_config(other)
                try_configs(detection.configs if detection and detection.is_checked else ())
            return [config for config, reads_it in is_reader.items() if reads_it]

        return self.cache.get(self._key("readers", (file,)), compute)

    def _env_files_of(self, plan: Plan, included: set[str]) -> Collection[str]:
        """Return the plan's own env files, whichever ones `--env-file` puts in their place.

        Any further config files that the plan reads are added to `included`.
        """
        has_framework = plan.settings.framework or plan.detected_framework
        if plan.settings.env_files is not None and not has_framework:
            return plan.settings.env_files
        options = replace(self.options, settings=replace(self.options.settings, env_files=None))
        plan = self.with_roots(plan)
        stacks, _ = document_stacks_of(self.cache, plan, options)
        env_files = {file for stack in stacks for file in stack.settings.env_files or ()}
        if stacks and isinstance(stacks[0].framework, MergingFramework):
            # Such a framework finds further env files as it evaluates.
            (evaluation,) = evaluate(self.cache, [plan], options, document_stacks_of)
            env_files |= evaluation.env_files
            layers = evaluation.merged.whole.layers if evaluation.merged else ()
            included.update(layer.file for layer in layers)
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

    def _evaluate(self, project: Project | None, configs: Sequence[ConfigPlans]) -> _Evaluated:
        """Return each config's evaluations, all their findings, and the secret variables."""
        if project and project.is_unreadable:
            self.project_file_error = project.findings[0]
        configs = list(map(self._with_requested_plans, configs))
        self.environments.update((plan.environment, None) for plans in configs for plan in plans)
        # All the files of a config share this result.
        key = "evaluations", project, tuple(configs), self.options, self.roots
        return self.cache.get(key, lambda _: self._evaluate_afresh(project, configs))

    def _with_requested_plans(self, config: ConfigPlans) -> ConfigPlans:
        """Add the environments that are evaluated only on request, if they are requested."""
        own = {plan.environment for plan in config}
        names = filter(None, (self.options.environment, *self.options.picked_environments))
        framework = _framework_of(config[0])
        further = (framework.further_plan(self.cache, config[0], n) for n in names if n not in own)
        return (*config, *filter(None, further))

    def _evaluate_afresh(
        self, project: Project | None, configs: Sequence[ConfigPlans]
    ) -> _Evaluated:
        selected = list(filter(None, map(self.options.select, configs)))
        unmasked = list(map(self._evaluate_config, selected))
        has_findings = any(evaluation.findings for config in unmasked for evaluation in config)
        needs_masking = has_findings or not self.options.shows_only_findings
        secret = (
            self._secret_variables(project, configs, unmasked) if needs_masking else frozenset()
        )
        evaluated = tuple(
            self._evaluate_config(plans, exposed)
            if (exposed := exposed_in(config, secret))
            else config
            for plans, config in zip(selected, unmasked, strict=True)
        )
        findings = [finding for config in evaluated for finding in across_environments(config)]
        files = [file for config in evaluated for run in config for file in run.files]
        findings = without_names_that_are_read(findings, files)
        if project:
            if project.is_unreadable:
                findings = [finding for finding in findings if finding.code in TEXT_LEVEL_CODES]
            findings += project.findings
            files.append(project.parsed)
        return evaluated, _unsuppressed(findings, files), secret

    def _secret_variables(
        self,
        project: Project | None,
        configs: Sequence[ConfigPlans],
        selected: list[tuple[Evaluation, ...]],
    ) -> Names:
        """Return the variables that the configs or their neighbours use as secrets."""
        every_environment = map(self._evaluate_config, configs) if self.options.environment else ()
        neighbours = Neighbours(
            self.cache, self.detect_config, self._evaluate_config, (self.options, self.roots)
        )
        own = secret_variables_in((*selected, *every_environment))
        return own | neighbours.secret_variables(project, selected)

    def _evaluate_config(
        self, plans: ConfigPlans, secret: Names = frozenset()
    ) -> tuple[Evaluation, ...]:
        options = self.options
        if secret:
            options = replace(options, secret_variables=options.secret_variables | secret)
        return evaluate(self.cache, map(self.with_roots, plans), options, document_stacks_of)


def _framework_of(plan: Plan) -> Framework:
    return framework_named(plan.settings.framework or plan.detected_framework)


def _unsuppressed(findings: list[Finding], files: list[ParsedFile]) -> tuple[Finding, ...]:
    """Apply the files' `ignore` comments, and put the remaining findings in order."""
    suppressions = read_suppressions(dict.fromkeys(files))
    return sorted_findings(suppressions.apply([*findings, *suppressions.findings]))
