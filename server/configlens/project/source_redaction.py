"""Finds the characters that must be masked when a report quotes a line of a file."""

import re
from collections import defaultdict
from collections.abc import Iterator

from configlens.core.paths import Path
from configlens.core.redaction import Range, merge_ranges, secret_ranges
from configlens.core.spans import Span
from configlens.core.text import SourceText
from configlens.engine.pipeline import DocumentResult
from configlens.project.analysis import Analysis
from configlens.project.project_file import is_project_file
from configlens.resolution.secrets import mark, secret_texts
from configlens.resolution.values import Origin, Secrecy, Value
from configlens.syntax.offsets import span_within
from configlens.syntax.tree import Mapping, Scalar, Sequence

_VARIABLE_NAME = re.compile(r"[^=:]*=|\s*\w+:(?=\s)")
_STUB = re.compile(r"""["'][\w.-]+:[^"']*["']\s*=""")


class SourceRedactions:
    """The places in the checked files where secrets are written."""

    def __init__(self) -> None:
        self._ranges: defaultdict[str, set[Range]] = defaultdict(set)
        self._env_files: set[str] = set()
        self._dotenv_layers: set[str] = set()

    def add_analysis(self, analysis: Analysis) -> None:
        public: set[Value] = set()
        for result in analysis.results:
            self._env_files.update(result.settings.env_files or ())
            self._dotenv_layers.update(
                layer.file for layer in result.layers if layer.parsed.format.is_env_file
            )
            for path, value in _quotable(result.checked.validated, public):
                for span in (*_secret_spans(value), *_overridden_secrets(result, path, value)):
                    self._ranges[span.file].add((span.start, span.end))
        for passed in analysis.passed_env_files:
            self._env_files.update(passed.variables.files)
        for consumption in analysis.consumptions:
            for variable in filter(None, map(consumption.provided.get, consumption.secret)):
                given = variable.value and mark(variable.value, Secrecy.DECLARED)
                for span in _secret_spans(given) if given else ():
                    self._ranges[span.file].add((span.start, span.end))

    def extend(self, other: "SourceRedactions") -> None:
        self._env_files |= other._env_files
        self._dotenv_layers |= other._dotenv_layers
        for file, ranges in other._ranges.items():
            self._ranges[file] |= ranges

    def in_line(self, text: SourceText, number: int) -> list[Range]:
        """Return the ranges of columns to mask in a line, in order and apart."""
        line, start = text.line(number), text.line_starts[number]
        # An escaped line break ends a value as a real one does. The replacement is as long.
        ranges = [*secret_ranges(line), *secret_ranges(line.replace("\\n", " \n"))]
        if text.file in self._env_files and text.file not in self._dotenv_layers:
            # Only a line with a mistake is ever quoted, so whether it is secret cannot be known.
            name = _VARIABLE_NAME.match(line)
            ranges.append((name.end() if name else 0, len(line)))
        if text.file.endswith(".py") and "=" in line:
            # A field's default may be a secret.
            ranges.append((line.index("=") + 2, len(line)))
        if is_project_file(text.file) and (stub := _STUB.search(line)):
            ranges.append((stub.end(), len(line)))
        for low, high in self._ranges[text.file]:
            ranges.append((max(low - start, 0), min(high - start, len(line))))
        return merge_ranges(ranges)


def _quotable(root: Value, public: set[Value]) -> Iterator[tuple[Path, Value]]:
    """Yield the values whose source may hold a secret. `public` gathers those already seen."""
    secret: set[Value] = set()
    stack: list[tuple[Path, Value]] = [((), root)]
    while stack:
        path, value = stack.pop()
        seen = secret if value.holds_secret else public
        if value not in seen:
            seen.add(value)
            yield path, value
            stack += [
                ((*path, step), child)
                for step, child in reversed([*value.children()])
                if child.holds_secret
                or (child.origin is not value.origin if child.origin else child.is_collection)
            ]


def _secret_spans(value: Value) -> Iterator[Span]:
    origin = value.origin
    if isinstance(origin, Origin):
        for text in secret_texts(origin.expression, value.holds_secret):
            yield span_within(origin.scalar, text.start, text.end)
    elif value.is_secret and origin is None and not isinstance(value.node, Mapping | Sequence):
        node = value.node
        padding = len(node.written) - len(node.written.lstrip(" "))
        yield Span(node.fragment, node.low + padding, node.high)


def _overridden_secrets(result: DocumentResult, path: Path, value: Value) -> Iterator[Span]:
    for layer in result.layers if value.is_secret else ():
        found, parent = layer.find(path), layer.find(path[:-1])
        nodes = [found[1]] if found else []
        # A key that is written twice has a secret in its first value too.
        if path and parent and isinstance(parent[1], Mapping):
            pairs = parent[1].pairs if len(parent[1].pairs) > len(parent[1].entries) else []
            nodes += (pair.value for pair in pairs if pair.name == path[-1])
        yield from (node for node in nodes if isinstance(node, Scalar) and node is not value.node)
