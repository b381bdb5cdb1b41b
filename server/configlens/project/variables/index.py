"""Finds everything that reads a variable of some env files: config keys and classes' fields."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from configlens.core.paths import Path
from configlens.engine.consumers import ConsumerField, Consumption, Received
from configlens.engine.env_templates import env_file_of, is_template
from configlens.engine.environments import Evaluation
from configlens.engine.merged_files import MergedFiles
from configlens.engine.pipeline import DocumentResult
from configlens.engine.programs import Program
from configlens.project.analysis import Analysis
from configlens.resolution.values import Value
from configlens.resolution.variable_names import named, reached, values_with


@dataclass(frozen=True, slots=True)
class KeyUse:
    """A value of a config that is computed from a variable, directly or through references."""

    result: DocumentResult
    path: Path
    value: Value


@dataclass(frozen=True, slots=True)
class FieldUse:
    """A field that reads a variable, by itself or as a part of what a program is given."""

    field: ConsumerField
    received: Received | None
    environment: str
    program: Program | None = None
    # The field looks for the variable's own name, and no placeholder stands between them.
    is_by_name: bool = True


@dataclass(frozen=True, slots=True)
class VariableIndex:
    """The evaluations of everything that reads some env files."""

    env_files: frozenset[str]
    evaluations: Sequence[Evaluation]

    def key_uses(self, name: str) -> Iterator[KeyUse]:
        for result in (result for run in self.evaluations for result in run.results):
            if self._substitutes_in(result):
                found = values_with(
                    result.value,
                    result.resolution.context,
                    reached,
                    result.variables.expanding(name),
                )
                yield from (KeyUse(result, path, value) for path, value in found)

    def field_uses(self, name: str) -> Iterator[FieldUse]:
        for evaluation in self.evaluations:
            merged, environment = evaluation.merged, evaluation.environment
            for consumption in merged.consumptions if merged else ():
                for variable, is_by_name in (
                    self._given(merged, consumption, name) if merged else ()
                ):
                    received = consumption.received(variable)
                    for field in consumption.consumer.fields_reading(variable):
                        yield FieldUse(
                            field, received, environment, consumption.program, is_by_name
                        )

    def _substitutes_in(self, result: DocumentResult) -> bool:
        return not self.env_files.isdisjoint(result.settings.env_files or ())

    def _given(
        self, merged: MergedFiles, consumption: Consumption, name: str
    ) -> Iterator[tuple[str, bool]]:
        """Yield the variables through which a class gets this one, and if each is that very one."""
        if consumption.program is None:
            yield name, True
        context = merged.whole.resolution.context
        names = context.variables.expanding(name)
        for provided in consumption.provided.values():
            if provided.name == name and any(
                span.file in self.env_files for span in (provided.source, *provided.overridden)
            ):
                yield name, True
            elif self._substitutes_in(merged.whole) and not provided.listed_at:
                sources = named(provided.value, context) if provided.value else (provided.name,)
                if not names.isdisjoint(sources):
                    yield provided.name, False


def index_for(
    analysis: Analysis,
    env_files: Sequence[str],
    evaluate_readers: Callable[[str], Iterable[tuple[Evaluation, ...]]],
) -> VariableIndex:
    """Return the readers of the env files. A template has those of the file that it is for."""
    real = (env_file_of(file) for file in env_files if is_template(file))
    files = dict.fromkeys((*env_files, *filter(None, real)))
    is_complete = analysis.is_env_file and list(files) == [analysis.file]
    found = () if is_complete else (config for file in files for config in evaluate_readers(file))
    # Only the evaluations of all the readers together know every variable that one makes secret.
    configs = {_identity(config): config for config in (*analysis.configs, *found)}
    return VariableIndex(frozenset(files), [run for config in configs.values() for run in config])


def _identity(config: tuple[Evaluation, ...]) -> tuple[str, ...]:
    return tuple(layer.file for run in config for result in run.results for layer in result.layers)
