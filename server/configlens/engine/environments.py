"""Runs the pipeline on each document of a config, in each of its environments."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

from configlens.core import limits
from configlens.core.findings import Code, Finding, LimitError
from configlens.core.work_budget import WorkBudget
from configlens.engine.cache import Cache
from configlens.engine.merged_files import MergedFiles, MergeRequest, MergingFramework
from configlens.engine.pipeline import (
    DocumentResult,
    DocumentStack,
    context_for,
    inputs_from,
    limit_finding,
    run_pipeline,
)
from configlens.engine.settings import Options, Plan
from configlens.syntax.parsed_file import ParsedFile

_CODES_A_MISSING_LAYER_CAUSES = (Code.MISSING_KEY, Code.BAD_REFERENCE)

# Reads a plan's files, and returns the documents to check and the findings from parsing them.
DocumentReader = Callable[[Cache, Plan, Options], tuple[list[DocumentStack], list[Finding]]]


@dataclass(frozen=True, slots=True, eq=False)
class Evaluation:
    """The results of one config in one environment: one for each of its documents."""

    environment: str
    results: tuple[DocumentResult, ...]
    findings: tuple[Finding, ...]
    # The config files and env files that were read.
    files: tuple[ParsedFile, ...] = ()
    # This or an earlier environment exceeded a limit, so later ones get only a small work budget.
    has_exceeded_limit: bool = False
    # If the framework merges the files itself, `results` are the parts of this.
    merged: MergedFiles | None = None

    @property
    def env_files(self) -> set[str]:
        """Return the env files that are consulted, whether or not they exist."""
        if self.merged:
            return {file for variables in self.merged.variables for file in variables.files}
        return {file for result in self.results for file in result.settings.env_files or ()}

    def reads(self, file: str) -> bool:
        return any(result.reads(file) for result in self.results) or file in self.env_files


def evaluate(
    cache: Cache, plans: Iterable[Plan], options: Options, read_documents: DocumentReader
) -> tuple[Evaluation, ...]:
    """Evaluate one config in each of its environments.

    An environment reuses values from its own last result and from the environment before it.
    """
    evaluations: list[Evaluation] = []
    for plan in plans:
        evaluations.append(
            _evaluate(
                cache, plan, options, read_documents, evaluations[-1] if evaluations else None
            )
        )
    return tuple(evaluations)


def _evaluate(
    cache: Cache,
    plan: Plan,
    options: Options,
    read_documents: DocumentReader,
    previous_environment: Evaluation | None,
) -> Evaluation:
    follows_limit = previous_environment is not None and previous_environment.has_exceeded_limit

    def compute(earlier: Evaluation | None) -> Evaluation:
        stacks, findings = read_documents(cache, plan, options)
        files = [layer.parsed for stack in stacks for layer in stack.layers]
        budget = WorkBudget(inputs_from(files), is_reserve=follows_limit)
        reusable = [*filter(None, (earlier, previous_environment))]
        merged = None
        if stacks and isinstance(framework := stacks[0].framework, MergingFramework):
            earlier_merges = [other.merged for other in reusable if other.merged]
            request = MergeRequest(cache, plan, options, stacks[0].settings, earlier_merges)
            merged = _merge_files(framework, request, stacks[0], budget, findings)
            results = list(merged.parts if merged else ())
            files += merged.files if merged else ()
            if framework.skips_bad_lines:
                findings = _with_bad_lines_as_warnings(findings, files)
        else:
            results = _run_documents(cache, plan, options, stacks, reusable, budget, findings)
        used = merged.variables if merged else dict.fromkeys(result.variables for result in results)
        for variables in () if options.structural else used:
            files += variables.parsed_files
            findings += variables.all_findings
        if merged and (excused := merged.in_other_encodings):
            findings = [
                f for f in findings if f.code is not Code.SYNTAX or f.span.file not in excused
            ]
        if not plan.has_all_layers:
            findings = [
                finding for finding in findings if finding.code not in _CODES_A_MISSING_LAYER_CAUSES
            ]
        has_exceeded_limit = follows_limit or budget.times_exceeded > 0
        return Evaluation(
            plan.environment,
            tuple(results),
            tuple(findings),
            tuple(files),
            has_exceeded_limit,
            merged,
        )

    return cache.get(("evaluation", plan, options, follows_limit), compute)


def _run_documents(
    cache: Cache,
    plan: Plan,
    options: Options,
    stacks: list[DocumentStack],
    earlier: list[Evaluation],
    budget: WorkBudget,
    findings: list[Finding],
) -> list[DocumentResult]:
    """Run the pipeline on each document, and add its findings to `findings`."""
    results: list[DocumentResult] = []
    for index, stack in enumerate(stacks):
        if budget.times_exceeded == limits.EXCEEDED_LIMITS_IN_FILE:
            findings.append(_remaining_documents_finding(stack))
            break
        reusable = [other.results[index] for other in earlier if index < len(other.results)]
        # A layer that many documents share is resolved once, and then reused from the last.
        finished = (result for result in reversed(results) if result.resolution.previous_result)
        reusable += islice(finished, 1) if len(stack.layers) > 1 else ()
        context = context_for(cache, stack, options.structural, options.secret_variables)
        results.append(run_pipeline(plan.environment, stack, context, reusable, budget))
        findings += results[-1].findings
    return results


def _merge_files(
    framework: MergingFramework,
    request: MergeRequest,
    first: DocumentStack,
    budget: WorkBudget,
    findings: list[Finding],
) -> MergedFiles | None:
    """Let the framework merge, and add the findings. Return None if that exceeds a limit."""
    try:
        with budget:
            merged = framework.merge_files(request)
    except (LimitError, RecursionError) as error:
        budget.note_exceeded()
        findings.append(limit_finding(error, first.layers[0].document.root.label))
        return None
    findings += (finding for parsed in merged.files for finding in parsed.findings)
    findings += merged.whole.findings
    return merged


def _with_bad_lines_as_warnings(findings: list[Finding], files: list[ParsedFile]) -> list[Finding]:
    readable = (parsed for parsed in files if not parsed.text.unreadable)
    env_files = {parsed.text.file for parsed in readable if parsed.format.is_env_file}
    return [
        finding.as_warning()
        if finding.code is Code.SYNTAX and finding.span.file in env_files
        else finding
        for finding in findings
    ]


def _remaining_documents_finding(stack: DocumentStack) -> Finding:
    longest = max(stack.layers, key=lambda layer: len(layer.parsed.documents))
    message = "The documents from here on are not checked"
    help = f"{limits.EXCEEDED_LIMITS_IN_FILE} earlier documents exceed a limit: fix those first"
    return Finding(Code.LIMIT, message, longest.document.root.label, help=help)
