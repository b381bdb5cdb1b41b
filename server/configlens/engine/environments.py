"""A plan to its outcomes: reads the layers, settles the settings, and runs each document."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice

from configlens.core import limits
from configlens.core.findings import Code, Finding
from configlens.core.work_budget import WorkBudget
from configlens.engine.cache import Cache
from configlens.engine.inputs import env_files, parsed_file
from configlens.engine.modeline import Header, read_headers
from configlens.engine.pipeline import DocumentResult, Layer, context_for, inputs_from, run_pipeline
from configlens.engine.settings import Options, Plan, SchemaPointer, Settings
from configlens.frameworks.plain.detection import recognised
from configlens.project.detection import sibling_schema
from configlens.syntax.parsed_file import ParsedFile

_ABOUT_ABSENCE = (Code.MISSING_KEY, Code.BAD_REFERENCE)


@dataclass(frozen=True, slots=True)
class DocumentStack:
    """What is checked as one: a document of each layer, and the settings that hold for them."""

    layers: tuple[Layer, ...]
    settings: Settings


@dataclass(frozen=True, slots=True, eq=False)
class Evaluation:
    environment: str
    results: tuple[DocumentResult, ...]
    findings: tuple[Finding, ...]
    # Its layers and env files.
    files: tuple[ParsedFile, ...] = ()
    # It or an environment before it has passed a limit, and may have used up the time.
    has_exceeded_limit: bool = False


def evaluate(cache: Cache, plans: Iterable[Plan], options: Options) -> tuple[Evaluation, ...]:
    """The environments of one config. Each starts from its last result and from the one before."""
    done: list[Evaluation] = []
    for plan in plans:
        done.append(_evaluate(cache, plan, options, done[-1] if done else None))
    return tuple(done)


def _evaluate(cache: Cache, plan: Plan, options: Options, beside: Evaluation | None) -> Evaluation:
    is_late = beside is not None and beside.has_exceeded_limit

    def compute(earlier: Evaluation | None) -> Evaluation:
        units, findings = document_stacks_of(cache, plan, options.settings)
        results: list[DocumentResult] = []
        files = [layer.parsed for unit in units for layer in unit.layers]
        budget = WorkBudget(inputs_from(files), is_reserve=is_late)
        for index, unit in enumerate(units):
            if budget.times_exceeded == limits.EXCEEDED_LIMITS_IN_FILE:
                findings.append(_left_unchecked(unit))
                break
            like = [e.results[index] for e in (earlier, beside) if e and index < len(e.results)]
            # A layer that is lent to many documents is resolved once.
            lenders = (each for each in reversed(results) if each.resolution.previous_result)
            like += islice(lenders, 1) if len(unit.layers) > 1 else ()
            context = context_for(cache, unit.layers, unit.settings, options.structural)
            results.append(
                run_pipeline(plan.environment, unit.layers, unit.settings, context, like, budget)
            )
            findings += results[-1].findings
        used = dict.fromkeys(each.resolution.context.variables for each in results)
        for variables in () if options.structural else used:
            for parsed in env_files(cache, variables.files):
                files.append(parsed)
                findings += parsed.findings
            findings += variables.findings
        if not plan.is_whole:
            findings = [each for each in findings if each.code not in _ABOUT_ABSENCE]
        has_exceeded_limit = is_late or budget.times_exceeded > 0
        return Evaluation(
            plan.environment, tuple(results), tuple(findings), tuple(files), has_exceeded_limit
        )

    return cache.get(("evaluation", plan, options, is_late), compute)


def _left_unchecked(unit: DocumentStack) -> Finding:
    longest = max(unit.layers, key=lambda layer: len(layer.parsed.documents))
    message = "The documents from here on are not checked"
    help = f"{limits.EXCEEDED_LIMITS_IN_FILE} before them pass a limit: mend those first"
    return Finding(Code.LIMIT, message, longest.document.root.label, help=help)


def document_stacks_of(
    cache: Cache, plan: Plan, forced: Settings
) -> tuple[list[DocumentStack], list[Finding]]:
    """Layers pair up document by document, and a layer with fewer lends its last one.

    The findings are those of reading the layers and their modelines.
    """
    files = [parsed for file in plan.layers if (parsed := parsed_file(cache, file))]
    findings = [finding for parsed in files for finding in parsed.findings]
    stacks: list[list[tuple[Layer, Header]]] = []
    for parsed in files:
        headers = read_headers(parsed)
        findings += [finding for header in headers for finding in header.findings]
        stacks += filter(None, [_documents(parsed, headers)])
    siblings = (sibling_schema(cache, file) for file in plan.layers)
    units: list[DocumentStack] = []
    guesses: dict[str | None, Settings] = {}
    sibling = next(filter(None, siblings), None) if plan.settings.schema is None else None
    for index in range(max(map(len, stacks), default=0)):
        chosen = [stack[min(index, len(stack) - 1)] for stack in stacks]
        settings = plan.settings
        for _, header in chosen:
            settings = header.modeline.over(settings) if header.modeline else settings
        settings = forced.over(settings)
        if settings.dialect not in guesses:
            guesses[settings.dialect] = recognised(cache, [each.text for each in files], settings)
        guess = guesses[settings.dialect]
        settings = replace(settings, dialect=guess.dialect, completeness=guess.completeness)
        if settings.schema is None:
            other_tool_schema = next(
                (header.other_tool_schema for _, header in chosen if header.other_tool_schema), None
            )
            settings = replace(
                settings, schema=SchemaPointer(sibling) if sibling else other_tool_schema
            )
        units.append(DocumentStack(tuple(layer for layer, _ in chosen), settings))
    return units, findings


def nearest_env_file(cache: Cache, file: str, roots: tuple[str, ...]) -> tuple[str, ...]:
    """The search ends at one of `roots` or at the top of a repository.

    A file that is in neither has only its own folder searched: a `.env` in some unrelated
    folder far above it is not its own.
    """
    if not os.path.isabs(file):
        return (os.path.join(roots[0], ".env"),) if roots else ()
    folders: list[str] = []
    for folder in folders_above(file):
        folders.append(folder)
        if folder in roots or cache.exists(os.path.join(folder, ".git")):
            break
    else:
        del folders[1:]
    candidates = [os.path.join(folder, ".env") for folder in folders]
    return (next((each for each in candidates if cache.is_file(each)), candidates[0]),)


def folders_above(file: str) -> list[str]:
    """Nearest first."""
    folders = [os.path.dirname(file)]
    while (parent := os.path.dirname(folders[-1])) != folders[-1]:
        folders.append(parent)
    return folders


def _documents(parsed: ParsedFile, headers: list[Header]) -> list[tuple[Layer, Header]]:
    """A stray `---` makes an empty document, which is no config."""
    pairs = [
        (Layer(parsed, d), header) for d, header in zip(parsed.documents, headers, strict=True)
    ]
    return [pair for pair in pairs if not pair[0].document.is_empty] or pairs[:1]
