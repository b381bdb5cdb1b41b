"""Completion in an env file: offers the variables that its configs read and it does not set."""

from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core.messages import escape_controls, shorten
from configlens.core.paths import Path, name_path
from configlens.engine.pipeline import DocumentResult
from configlens.ide.completion.candidate_rules import candidate_rules_at
from configlens.ide.completion.context import CompletionContext
from configlens.ide.completion.insertion_point import InsertionPoint
from configlens.ide.completion.items import Item, Kind, matching
from configlens.ide.markup import Block, prose
from configlens.resolution.expression import Call, default_of
from configlens.resolution.resolver import ArgumentKind
from configlens.resolution.values import walk_origins
from configlens.schema.summary import description_of


@dataclass(frozen=True, slots=True)
class _VariableRead:
    """A place in a config that reads a variable."""

    result: DocumentResult
    path: Path
    # This is true if there is no default and the variable is not set anywhere else.
    is_required: bool


def missing_variable_items(context: CompletionContext, point: InsertionPoint) -> Iterator[Item]:
    """Offer the variables that the env file lacks, required ones first."""
    reads: dict[str, _VariableRead] = {}
    for result in context.analysis.results:
        if context.analysis.file in (result.settings.env_files or ()):
            for name, read in _variable_reads(result):
                if name not in reads or read.is_required > reads[name].is_required:
                    reads[name] = read
    lacking = (name for name in reads if name not in point.present and name.isprintable())
    for name in matching(
        point.typed, sorted(lacking, key=lambda variable: not reads[variable].is_required)
    ):
        read = reads[name]
        detail = ("required by " if read.is_required else "for ") + name_path(read.path)
        rules = candidate_rules_at(read.result, read.path, for_keys=False).rules
        description = description_of(tuple(rules))
        documentation: list[Block] = [prose(shorten(description, 400))] if description else []
        text = name if point.has_separator else f"{name}="
        yield Item(
            name,
            Kind.VARIABLE,
            point.start,
            point.end,
            text,
            "",
            escape_controls(detail),
            documentation,
        )


def _variable_reads(result: DocumentResult) -> Iterator[tuple[str, _VariableRead]]:
    resolution_context = result.resolution.context
    for path, value in result.value.walk():
        for _, origin in walk_origins(value):
            call = origin.expression
            if not isinstance(call, Call) or not call.arguments:
                continue
            resolver = resolution_context.resolver(call.name)
            if (
                resolver
                and resolver.argument_kind is ArgumentKind.VARIABLE
                and (name := call.arguments[0].literal)
            ):
                is_required = (
                    default_of(call) is None and resolution_context.variables.get(name) is None
                )
                yield name, _VariableRead(result, path, is_required)
