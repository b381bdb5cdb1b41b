"""The way into the engine: what a file belongs to, and its cached analysis."""

import glob
import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from configlens.core.findings import Finding
from configlens.engine.cache import Cache
from configlens.engine.environments import Evaluation, evaluate, nearest_env_file
from configlens.engine.host import Host
from configlens.engine.inputs import parsed_file, schema_of
from configlens.engine.merge_findings import ABOUT_THE_TEXT, across_environments, in_order
from configlens.engine.pipeline import schema_findings
from configlens.engine.settings import DEFAULT_ENVIRONMENT, ConfigPlans, Options, Plan, Settings
from configlens.project.analysis import Analysis
from configlens.project.detection import Claim, claim_unlisted
from configlens.project.project_file import Project, is_project_file, project_above, project_at
from configlens.project.suppressions import read_suppressions
from configlens.syntax import formats
from configlens.syntax.formats import format_of
from configlens.syntax.parsed_file import ParsedFile

# Where, from an env file, its readers are looked for when no project file lists them.
_NEARBY = ("*", os.path.join("*", "*"))


class Workspace:
    """For one thread at a time. It sees changes to the host's files after `refresh`."""

    def __init__(
        self, host: Host, options: Options | None = None, roots: Iterable[str] = ()
    ) -> None:
        self.cache = Cache(host)
        self.options = options or Options()
        self.roots = tuple(roots)
        # In an editor. Any of them may read an env file, however far from it.
        self.open_files: frozenset[str] = frozenset()
        # The environments of all the configs that were analysed.
        self.environments: dict[str, None] = {}
        # Why a project file that should have listed environments could not be read.
        self.project_mistake: Finding | None = None
        self._adopted: set[str] = set()

    def refresh(self) -> None:
        self.cache.refresh()

    def claim(self, file: str) -> Claim:
        claim = self.own_claim(file)
        if not claim.is_checked and self.is_env_file(file) and self._readers(file):
            return Claim.READ
        return claim

    def own_claim(self, file: str) -> Claim:
        """Whether the file is a config or a project file. An env file is usually neither.

        A file stays adopted until `retain` drops it, so typing cannot switch checks off.
        """
        claim = self.cache.get(("claim", file), lambda _: self._claim(file))
        if claim is Claim.ADOPTED:
            self._adopted.add(file)
        return Claim.ADOPTED if file in self._adopted and not claim.is_checked else claim

    def is_env_file(self, file: str) -> bool:
        project = project_above(self.cache, file)
        return format_of(file) is formats.DOTENV or bool(project and file in project.env_files)

    def parsed(self, file: str) -> ParsedFile | None:
        def compute(_: object) -> ParsedFile | None:
            return parsed_file(self.cache, file, formats.DOTENV if self.is_env_file(file) else None)

        return self.cache.get(("parsed", file), compute)

    def analyse(self, *files: str) -> Analysis | None:
        """One file within its project, or several as layers. None if the last does not exist."""
        return self.cache.get(self._key("analysis", files), lambda _: self._analyse(files))

    def analyse_project(self, project: Project, configs: Iterable[ConfigPlans]) -> Analysis:
        """The project file, with these of its configs."""
        analysis = self._gather(project.parsed, project, [*dict.fromkeys(configs)])
        own = self._analyse_project_file(project).findings
        return replace(analysis, findings=in_order((*analysis.findings, *own)))

    def configs_of(self, files: tuple[str, ...]) -> list[ConfigPlans]:
        """What `analyse` evaluates, in every environment."""
        project = project_above(self.cache, files[0])
        listed = project.configs_by_layer.get(files[0], []) if project else []
        if listed and len(files) == 1:
            return listed
        settings = project.settings if project else Settings()
        plans = [plan for config in listed for plan in config if set(files) <= set(plan.layers)]
        plans.sort(key=lambda plan: plan.environment != self.options.environment)
        if plans:
            return [(replace(plans[0], layers=files),)]
        if self.options.in_editor and not self.own_claim(files[0]).is_checked:
            # Looking at another tool's file must not fetch that tool's schema.
            settings = replace(settings, offline=True)
        return [(Plan(files, settings=settings),)]

    def located(self, plan: Plan) -> Plan:
        """With the nearest `.env`, if nothing names the env files."""
        if plan.settings.env_files is not None:
            return plan
        project = project_above(self.cache, plan.layers[0])
        roots = (project.folder,) if project else self.roots
        env_files = nearest_env_file(self.cache, plan.layers[0], roots)
        return replace(plan, settings=replace(plan.settings, env_files=env_files))

    def retain(self, files: Iterable[str]) -> set[str]:
        """Forget what these files do not need. Gives the paths that they depend on."""
        kept = set(files)
        self._adopted &= kept
        keys = [self._key(kind, (file,)) for file in kept for kind in ("analysis", "readers")]
        return self.cache.retain(
            [*keys, *((kind, f) for f in kept for kind in ("claim", "parsed"))]
        )

    def _key(self, kind: str, files: tuple[str, ...]) -> Hashable:
        is_env_file = format_of(files[-1]) is formats.DOTENV
        return kind, files, self.options, self.roots, is_env_file and self.open_files

    def _claim(self, file: str) -> Claim:
        if is_project_file(file):
            return Claim.PROJECT_FILE if project_at(self.cache, file) else Claim.UNCLAIMED
        project = project_above(self.cache, file)
        if project and file in project.configs_by_layer:
            return Claim.PROJECT
        if project and file in project.env_files and format_of(file) is not formats.DOTENV:
            return Claim.UNCLAIMED
        inherited = project.settings if project else Settings()
        return claim_unlisted(self.cache, file, inherited, is_adopted=file in self._adopted)

    def _analyse(self, files: tuple[str, ...]) -> Analysis | None:
        file = files[-1]
        if is_project_file(file):
            project = project_at(self.cache, file)
            return self._analyse_project_file(project) if project else None
        project = project_above(self.cache, files[0])
        is_env_file = self.is_env_file(file)
        parsed = self.parsed(file)
        if parsed is None:
            return None
        readers = self._readers(file) if is_env_file and len(files) == 1 else []
        if not readers or self.own_claim(file).is_checked or self.options.settings.schema:
            readers = [*self.configs_of(files), *readers]
        return replace(self._gather(parsed, project, readers), is_env_file=is_env_file)

    def _analyse_project_file(self, project: Project) -> Analysis:
        findings = list(project.findings)
        plans = (plan for config in project.configs for plan in config)
        for pointer, settings in {plan.settings.schema: plan.settings for plan in plans}.items():
            schema = schema_of(self.cache, self.options.settings.over(settings))
            if schema and pointer and pointer.span:
                findings += schema_findings(schema, pointer, pointer.span)
        itself = Evaluation(DEFAULT_ENVIRONMENT, (project.result,), ())
        return Analysis(project.parsed, ((itself,),), _shown(findings, [project.parsed]))

    def _readers(self, env_file: str) -> list[ConfigPlans]:
        def compute(_: object) -> list[ConfigPlans]:
            project = project_above(self.cache, env_file)
            configs = list(project.configs) if project else []
            for file in self._nearby(env_file):
                if self.own_claim(file).is_checked:
                    configs += self.configs_of((file,))
            return [
                config
                for config in dict.fromkeys(configs)
                if any(env_file in (self.located(p).settings.env_files or ()) for p in config)
            ]

        return self.cache.get(self._key("readers", (env_file,)), compute)

    def _nearby(self, env_file: str) -> list[str]:
        folder = glob.escape(os.path.dirname(env_file))
        patterns = _NEARBY if os.path.isabs(env_file) else ()
        found = (file for each in patterns for file in self.cache.glob(os.path.join(folder, each)))
        files = dict.fromkeys((*found, *sorted(self.open_files)))
        return [each for each in files if format_of(each) not in (None, formats.DOTENV)]

    def _gather(
        self, parsed: ParsedFile, project: Project | None, configs: Sequence[ConfigPlans]
    ) -> Analysis:
        plans = [[self.located(plan) for plan in self.options.select(each)] for each in configs]
        evaluated = tuple(evaluate(self.cache, config, self.options) for config in plans if config)
        findings = [each for config in evaluated for each in across_environments(config)]
        files = [each for config in evaluated for one in config for each in one.files]
        if project:
            if project.is_unreadable:
                self.project_mistake = project.findings[0]
                findings = [each for each in findings if each.code in ABOUT_THE_TEXT]
            findings += project.findings
            files.append(project.parsed)
        self.environments.update((p.environment, None) for each in configs for p in each)
        return Analysis(parsed, evaluated, _shown(findings, files))


def _shown(findings: list[Finding], files: list[ParsedFile]) -> tuple[Finding, ...]:
    suppressions = read_suppressions(dict.fromkeys(files))
    return in_order(suppressions.apply([*findings, *suppressions.findings]))
