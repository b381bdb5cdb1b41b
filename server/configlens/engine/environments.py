"""Runs the pipeline on each document of a config, in each of its environments."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

from configlens.core import limits
from configlens.core.findings import Code, Finding
from configlens.core.work_budget import WorkBudget
from configlens.engine.cache import Cache
from configlens.engine.pipeline import (
    DocumentResult,
    DocumentStack,
    context_for,
    inputs_from,
    run_pipeline,
)
from configlens.engine.settings import Options, Plan
from configlens.syntax.parsed_file import ParsedFile

_ABOUT_ABSENCE = (Code.MISSING_KEY, Code.BAD_REFERENCE)

# Reads a plan's layers. It gives their documents with the settings of each, and the findings.
DocumentReader = Callable[[Cache, Plan, Options], tuple[list[DocumentStack], list[Finding]]]


@dataclass(frozen=True, slots=True, eq=False)
class Evaluation:
    environment: str
    results: tuple[DocumentResult, ...]
    findings: tuple[Finding, ...]
    # Its layers and env files.
    files: tuple[ParsedFile, ...] = ()
    # It or an environment before it has passed a limit, and may have used up the time.
    has_exceeded_limit: bool = False


def evaluate(
    cache: Cache, plans: Iterable[Plan], options: Options, read_documents: DocumentReader
) -> tuple[Evaluation, ...]:
    """Evaluate one config. Each environment reuses its last result and the environment before."""
    done: list[Evaluation] = []
    for plan in plans:
        done.append(_evaluate(cache, plan, options, read_documents, done[-1] if done else None))
    return tuple(done)


def _evaluate(
    cache: Cache,
    plan: Plan,
    options: Options,
    read_documents: DocumentReader,
    neighbour: Evaluation | None,
) -> Evaluation:
    follows_limit = neighbour is not None and neighbour.has_exceeded_limit

    def compute(earlier: Evaluation | None) -> Evaluation:
        stacks, findings = read_documents(cache, plan, options)
        results: list[DocumentResult] = []
        files = [layer.parsed for stack in stacks for layer in stack.layers]
        budget = WorkBudget(inputs_from(files), is_reserve=follows_limit)
        for index, stack in enumerate(stacks):
            if budget.times_exceeded == limits.EXCEEDED_LIMITS_IN_FILE:
                findings.append(_left_unchecked(stack))
                break
            similar = [
                other.results[index]
                for other in (earlier, neighbour)
                if other and index < len(other.results)
            ]
            # A layer that many documents share is resolved once, and then reused from the last.
            finished = (result for result in reversed(results) if result.resolution.previous_result)
            similar += islice(finished, 1) if len(stack.layers) > 1 else ()
            context = context_for(cache, stack, options.structural)
            results.append(run_pipeline(plan.environment, stack, context, similar, budget))
            findings += results[-1].findings
        used = dict.fromkeys(result.variables for result in results)
        for variables in () if options.structural else used:
            files += variables.parsed_files
            findings += variables.all_findings
        if not plan.has_all_layers:
            findings = [finding for finding in findings if finding.code not in _ABOUT_ABSENCE]
        has_exceeded_limit = follows_limit or budget.times_exceeded > 0
        return Evaluation(
            plan.environment, tuple(results), tuple(findings), tuple(files), has_exceeded_limit
        )

    return cache.get(("evaluation", plan, options, follows_limit), compute)


def _left_unchecked(stack: DocumentStack) -> Finding:
    longest = max(stack.layers, key=lambda layer: len(layer.parsed.documents))
    message = "The documents from here on are not checked"
    help = f"{limits.EXCEEDED_LIMITS_IN_FILE} before them pass a limit: fix those first"
    return Finding(Code.LIMIT, message, longest.document.root.label, help=help)
