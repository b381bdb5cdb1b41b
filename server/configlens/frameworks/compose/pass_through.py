"""Fills in the entries that pass a variable on by its bare name, as in `environment: [REGION]`."""

from dataclasses import dataclass, field

from configlens.core.paths import Path, Step
from configlens.core.spans import Span
from configlens.engine.references import VariableReference
from configlens.frameworks.compose.path_table import PathTable, each
from configlens.frameworks.compose.values import entries_of, is_written_as_mapping, key_of
from configlens.resolution.evaluate_template import ResolutionView
from configlens.resolution.evaluator import Evaluator
from configlens.resolution.expression import Call, Template, Text
from configlens.resolution.secrets import guess_from_key
from configlens.resolution.values import Value
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Scalar

# The rule says whether an included file's own variables count, if the entries are a list.
_PASSING = PathTable({"services.*.environment": True, "services.*.build.args": False})
_NAMING = PathTable(each("secrets.*.environment configs.*.environment", True))


@dataclass(slots=True)
class PassThrough:
    """Fills in one file's entries, and collects them as references to their variables.

    `own` has the file's variables, and `top` those of the top project. They differ in an included
    file, where Compose uses `own` only for an `environment` that is a list.
    """

    own: ResolutionView
    top: ResolutionView
    references: list[VariableReference] = field(default_factory=list)
    # The variables that were looked up, including those whose name a placeholder supplies.
    names: set[str] = field(default_factory=set)

    def fill_in(self, root: Value) -> Value:
        for path, pairs, uses_own in list(_PASSING.matches(root)):
            resolution = self.own if uses_own and isinstance(pairs.data, list) else self.top
            if (filled := self._fill_pairs(pairs, path, resolution)) is not pairs:
                root = root.with_value_at(path, filled)
        for _, value, _ in _NAMING.matches(root):
            if span := _written_name(value):
                self.references.append(VariableReference(span.written, span, (span, "")))
        return root

    def fill_in_included(self, root: Value) -> Value:
        """Fill in what is left in each list. To Compose, a merged `environment` is a list."""
        for path, pairs, uses_own in list(_PASSING.matches(root)):
            if uses_own and not is_written_as_mapping(pairs):
                root = root.with_value_at(path, self._fill_pairs(pairs, path, self.own))
        return root

    def _fill_pairs(self, pairs: Value, path: Path, resolution: ResolutionView) -> Value:
        filled: dict[Step, Value | None] = {}
        for name, value in entries_of(pairs).items():
            if value.data is None and isinstance(key := key_of(pairs, name), Scalar):
                filled[name] = self._fill_key(key, value, (*path, name), resolution)
        for index, item in enumerate(pairs.data if isinstance(pairs.data, list) else ()):
            if isinstance(item.data, str) and "=" not in item.data:
                filled[index] = self._fill_item(item, (*path, index), resolution)
        return pairs.with_children({step: value for step, value in filled.items() if value})

    def _fill_key(
        self, key: Scalar, null: Value, path: Path, resolution: ResolutionView
    ) -> Value | None:
        name = str(path[-1])
        self.names.add(name)
        read = _read(name, key, path, resolution)
        value = read and Value(read.data, null.node, read.origin, read.secrecy, read.external)
        # The container must keep its name for the variable, so a rename writes the value out.
        rest = Span(key.fragment, key.high, key.high + max(null.node.end - key.end, 0))
        if name.isidentifier() and name == key.value:
            self.references.append(
                VariableReference(name, span_within(key, 0, len(name)), (rest, ": $"), value)
            )
        return value

    def _fill_item(self, item: Value, path: Path, resolution: ResolutionView) -> Value | None:
        if not isinstance(item.node, Scalar):
            return None
        self.names.add(str(item.data))
        value = _read(str(item.data), item.node, path, resolution)
        if span := _written_name(item):
            self.references.append(
                VariableReference(span.written, span, (span, f"{span.written}=$"), value)
            )
        return (
            value.with_data(f"{item.data}={value.data}")
            if value and isinstance(value.data, str)
            else value
        )


def _written_name(value: Value) -> Span | None:
    if value.origin is None and isinstance(value.data, str) and isinstance(value.node, Scalar):
        return span_within(value.node, 0, len(value.data))
    return None


def _read(name: str, scalar: Scalar, path: Path, resolution: ResolutionView) -> Value | None:
    """Read the variable that a scalar names as `$NAME` would, or return None if it is not set."""
    end = len(str(scalar.value))
    if resolution.context.structural or resolution.context.variables.get(name) is None:
        return None
    subject = Template(0, end, (Text(0, end, name),))
    value = Evaluator(resolution, scalar, path, []).placeholder(
        Call(0, end, "env", 0, (subject,), {})
    )
    return guess_from_key(value, name, resolution.context.secret_names)
