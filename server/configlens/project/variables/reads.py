"""Lists the placeholders that read variables, with the rules that each variable must meet."""

from collections.abc import Iterator, Set
from dataclasses import dataclass

from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.engine.consumers import ConsumerField
from configlens.engine.environments import Evaluation
from configlens.engine.pipeline import DocumentResult
from configlens.resolution.expression import Call, Template, Text
from configlens.resolution.values import Origin, Value
from configlens.resolution.variable_names import gather_names, named, values_with, variable_calls
from configlens.schema.rules import Rules
from configlens.syntax.offsets import span_within


@dataclass(frozen=True, slots=True)
class PlaceholderRead:
    """One placeholder that reads a variable, within the value at `path`."""

    name: str
    call: Call
    is_needed: bool
    evaluation: Evaluation
    result: DocumentResult
    path: Path
    value: Value
    origin: Origin

    @property
    def span(self) -> Span:
        subject = self.call.arguments[0]
        return span_within(self.origin.scalar, subject.start, subject.end)

    @property
    def is_whole_value(self) -> bool:
        return self.origin.expression is self.call

    @property
    def fields(self) -> list[ConsumerField]:
        """Return the fields that get exactly this variable's text from a program."""
        merged, expression = self.evaluation.merged, self.origin.expression
        parts = expression.parts if isinstance(expression, Template) else (expression,)
        if merged is None or not merged.consumptions or parts[-1] is not self.call:
            return []
        lead = "".join(part.value if isinstance(part, Text) else "$" for part in parts[:-1])
        is_item = isinstance(self.path[-1], int)
        name = (lead.removesuffix("=") or self.name) if is_item else str(self.path[-1])
        return [
            field
            for consumption in merged.consumptions
            if (provided := consumption.provided.get(name)) and (is_item or not lead)
            if provided.value and provided.value.node is self.value.node
            for field in consumption.consumer.fields_reading(name)
        ]

    @property
    def rules(self) -> Rules:
        """Return the rules that describe the variable. A tool's own schema describes only keys."""
        if fields := self.fields:
            return fields[0].rules
        is_tools_own = self.result.framework.defines_keys and self.result.settings.schema is None
        return self.result.rules_at(self.path) if self.is_whole_value and not is_tools_own else ()


def reads_in(
    evaluation: Evaluation, result: DocumentResult, wanted: Set[str] | None = None
) -> Iterator[PlaceholderRead]:
    """Yield a document's placeholders that read the wanted variables, or any, in order."""
    context = result.resolution.context
    names = gather_names(result.value, context, named) if wanted is None else wanted
    for path, value in values_with(result.value, context, named, names):
        for name, call, is_needed in variable_calls(value, context):
            if name in names and path and isinstance(value.origin, Origin):
                place = evaluation, result, path, value, value.origin
                yield PlaceholderRead(name, call, is_needed, *place)
