"""The entry point for the command line and the server: detects files and analyses them."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from configlens.core.findings import Code, Finding
from configlens.engine.cache import Cache
from configlens.engine.env_templates import template_beside
from configlens.engine.environments import Evaluation, evaluate
from configlens.engine.framework import Framework
from configlens.engine.host import Host
from configlens.engine.inputs import parsed_file
from configlens.engine.merge_findings import TEXT_LEVEL_CODES, across_environments, sorted_findings
from configlens.engine.pipeline import schema_findings
from configlens.engine.settings import (
    DEFAULT_ENVIRONMENT,
    NO_FRAMEWORK,
    ConfigPlans,
    Options,
    Plan,
    Settings,
)
from configlens.frameworks.registry import framework_named
from configlens.project.analysis import Analysis
from configlens.project.detection import READ_BY_A_CONFIG, Detection, Match, detect
from configlens.project.document_stacks import document_stacks_of
from configlens.project.env_file_readers import EnvFileReaders
from configlens.project.project_file import Project, project_above
from configlens.project.shared_secrets import Neighbours, exposed_in, secret_variables_in
from configlens.project.suppressions import read_suppressions
from configlens.project.variables.guesses import without_wrong_guesses
from configlens.project.variables.index import VariableIndex, index_for
from configlens.project.variables.links import with_links
from configlens.project.variables.templates import undocumented_variables
from configlens.project.variables.typos import misspelt_variables, without_names_that_are_read
from configlens.project.variables.unread_files import with_unread_files
from configlens.python.schemas import schema_of
from configlens.resolution.variable_names import Names
from configlens.syntax.formats import has_env_file_name
from configlens.syntax.misreadings import misreadings
from configlens.syntax.parsed_file import ParsedFile
from configlens.validation.profiles import Mode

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
            and self._configs_reading(detection.file)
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

    def evaluate_readers(self, env_file: str) -> tuple[tuple[Evaluation, ...], ...]:
        """Evaluate everything that reads an env file, whether or not that exists."""

        def compute(_: object) -> tuple[tuple[Evaluation, ...], ...]:
            project = self.detect_config(env_file).project
            return self._evaluate(project, self._all_reading(env_file))[0]

        return self.cache.get_and_keep(self._key("evaluated readers", (env_file,)), compute)

    def variable_index(self, analysis: Analysis, env_files: Sequence[str]) -> VariableIndex:
        """Return everything that reads the variables of an analysis's env files."""
        return index_for(analysis, env_files, self.evaluate_readers)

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
        configs = self._configs_reading(detection.file) if is_env_file else []
        is_config = not configs or detection.is_checked or self.options.settings.schema
        if is_config:
            configs = [*self.configs_of(files), *configs]
        evaluated, findings, secret = self._evaluate(self.detect_config(files[0]).project, configs)
        if is_env_file and (undocumented := self._undocumented_beside(detection)):
            findings = sorted_findings((*findings, *undocumented))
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

    def _configs_reading(self, env_file: str) -> list[ConfigPlans]:
        readers = EnvFileReaders(
            self.cache, self.options, self.open_files, self.detect_config, self.with_roots
        )
        return readers.configs_reading(env_file, self._key("readers", (env_file,)))

    def _all_reading(self, env_file: str) -> list[ConfigPlans]:
        """Return the configs that read an env file, and the file's own if it is checked itself."""
        detection = self.detect_config(env_file)
        own = detection.configs if detection.is_checked else ()
        return [*own, *self._configs_reading(env_file)]

    def _readers_of(self, env_file: str) -> Iterator[Evaluation]:
        return (
            run for config in self._all_reading(env_file) for run in self._evaluate_config(config)
        )

    def _undocumented_beside(self, env_file: Detection) -> tuple[Finding, ...]:
        """Return what the file's template lacks, by the classes that read both."""
        template = template_beside(self.cache, env_file.file) if env_file.match else None
        detection = self.detect_config(template) if template else None
        if detection is None or not detection.match:
            return ()
        _, findings, _ = self._evaluate(detection.project, detection.configs)
        return tuple(finding for finding in findings if finding.code is Code.ENV_UNDOCUMENTED)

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
        judged = (
            [
                without_wrong_guesses(self.cache, _with_misreadings(run), self._readers_of)
                for run in config
            ]
            for config in evaluated
        )
        findings = [finding for config in judged for finding in across_environments(config)]
        files = [file for config in evaluated for run in config for file in run.files]
        findings = without_names_that_are_read(findings, files)
        findings += self._variable_findings(evaluated)
        env_files = {file for config in evaluated for run in config for file in run.env_files}
        findings = with_unread_files(self.cache, findings, env_files)
        if project:
            if project.is_unreadable:
                findings = [finding for finding in findings if finding.code in TEXT_LEVEL_CODES]
            findings += project.findings
            files.append(project.parsed)
        return evaluated, _unsuppressed(findings, files), secret

    def _variable_findings(self, configs: Iterable[tuple[Evaluation, ...]]) -> Iterator[Finding]:
        """Compare the variables that the configs read with their env files and templates."""
        options = self.options
        if options.structural or not (options.detects_frameworks and options.finds_includers):
            return
        documents = [
            (run, result)
            for config in configs
            for run in config
            for result in run.results
            if result.settings.framework != NO_FRAMEWORK and result.settings.mode != Mode.DISABLED
        ]

        yield from undocumented_variables(self.cache, documents)
        yield from misspelt_variables(self.cache, documents, self._readers_of)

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
        rooted = tuple(map(self.with_roots, plans))
        evaluations = evaluate(self.cache, rooted, options, document_stacks_of)
        has_programs = any(run.merged and run.merged.programs for run in evaluations)
        if not (has_programs and options.detects_frameworks):
            return evaluations

        def link(_: object) -> tuple[Evaluation, ...]:
            unlinked = evaluate(self.cache, rooted, options, document_stacks_of)
            return with_links(self.cache, unlinked, options)

        return self.cache.get(("linked evaluations", rooted, options), link)


def _with_misreadings(run: Evaluation) -> Evaluation:
    if all(result.settings.framework == NO_FRAMEWORK for result in run.results):
        return run
    found = [finding for parsed in dict.fromkeys(run.files) for finding in misreadings(parsed)]
    return replace(run, findings=(*run.findings, *found)) if found else run


def _framework_of(plan: Plan) -> Framework:
    return framework_named(plan.settings.framework or plan.detected_framework)


def _unsuppressed(findings: list[Finding], files: list[ParsedFile]) -> tuple[Finding, ...]:
    """Apply the files' `ignore` comments, and put the remaining findings in order."""
    suppressions = read_suppressions(dict.fromkeys(files))
    return sorted_findings(suppressions.apply([*findings, *suppressions.findings]))
