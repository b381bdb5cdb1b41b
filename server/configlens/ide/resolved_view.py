"""Renders the whole config as the application will get it, with secrets masked."""

import os
from collections.abc import Callable, Sequence

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import count, escape_controls, shorten
from configlens.core.paths import Path
from configlens.core.spans import Span
from configlens.engine.layers import Layer
from configlens.engine.pipeline import DocumentResult
from configlens.ide.environment_comparison import differences
from configlens.project.analysis import Analysis, View
from configlens.resolution.display import export, omissions, yaml_lines
from configlens.resolution.values import Value

_LAYERS_WIDTH = 200
_LISTED_LAYERS = 4
_ABOUT_A_VALUE = frozenset(
    {Code.COERCION_FAILED, Code.CONSTRAINT, Code.WRONG_STRUCTURE, Code.FORMAT, Code.ENV_UNSET}
    | {Code.BAD_REFERENCE, Code.CIRCULAR_REFERENCE, Code.RESOLVER_FAILED, Code.UNKNOWN_RESOLVER}
)


def preview(analysis: Analysis, preferred: tuple[str, ...], compared: str | None = None) -> str:
    """Return the resolved config as YAML. An unknown value is shown as its placeholder.

    `compared` is an environment that the text will be compared with. A masked value that differs
    there gets a comment, or the two texts would hide the difference.
    """
    lines: list[str] = []
    others = [view.active for view in analysis.views((compared,))] if compared else []
    for index, view in enumerate(analysis.views(preferred)):
        result = view.active
        layers = _name_layers(result.layers)
        findings = [
            *result.findings,
            *(finding for layer in result.layers for finding in layer.parsed.findings),
        ]
        errors = sum(finding.severity is Severity.ERROR for finding in findings)
        state = f", with {count(errors, 'error')}" if errors else ""
        lines += ["---"] if lines else []
        lines.append(escape_controls(f"# {layers} in the environment {result.environment}{state}"))
        # After an error, a half-typed line may be what hides keys, so do not blame a merge.
        if result.is_complete and not errors:
            lines += (f"# {omission}" for omission in omissions(result.value))
        comments = _hidden_differences(result, others[index]) if index < len(others) else {}
        lines += yaml_lines(result.value, comments=comments | _invalid_values(view))
    return "".join(f"{line}\n" for line in lines)


def _invalid_values(view: View) -> dict[Path, str]:
    """Return a comment for each value that has an error, or whose schema refuses it."""
    result, comments = view.active, dict[Path, str]()
    findings = [*result.findings, *result.checked.findings]
    findings += (f for part in (view.merged.parts if view.merged else ()) for f in part.findings)
    by_place: dict[object, Finding] = {}
    for finding in findings:
        if finding.severity is Severity.ERROR and finding.code in _ABOUT_A_VALUE:
            by_place.setdefault(finding.span.place, finding)
            if view.merged is None and finding.path is not None:
                comments.setdefault(_outermost_shown(result.value, finding.path), _mark(finding))
    # Merging may move a value to another path than it has in its file, so find it by its text.
    for path, value in result.value.walk() if view.merged and by_place else ():
        own = () if value.is_collection else filter(_is_inside(value.node), by_place.values())
        if found := result.rejection_at(path) or next(iter(own), None):
            comments.setdefault(_outermost_shown(result.value, path), _mark(found))
    return comments


def _is_inside(node: Span) -> Callable[[Finding], bool]:
    file, start, end = node.file, node.start, node.end
    return lambda finding: start <= finding.span.start < end and finding.span.file == file


def _mark(finding: Finding) -> str:
    return f"invalid: expected {finding.expected}" if finding.expected else "invalid"


def _outermost_shown(root: Value, path: Path) -> Path:
    """Cut a path at a secret, whose contents have no lines of their own."""
    above = (path[:length] for length in range(len(path)))
    return next((at for at in above if (value := root.at(at)) and value.is_secret), path)


def _hidden_differences(own: DocumentResult, other: DocumentResult) -> dict[Path, str]:
    return {
        path: f"differs from {other.environment}"
        for path, left, right in differences(own.value, other.value)
        if left and right and repr(export(left)) == repr(export(right))
    }


def _name_layers(layers: Sequence[Layer]) -> str:
    names = [layer.name or os.path.basename(layer.file) for layer in layers]
    # A framework that names its layers may have dozens.
    if len(names) > _LISTED_LAYERS and layers[0].name:
        names[_LISTED_LAYERS - 1 :] = [f"{len(names) - _LISTED_LAYERS + 1:,} more files"]
    return shorten(" + ".join(names), _LAYERS_WIDTH)
