"""Renders the whole config as the application will get it, with secrets masked."""

import os
from collections.abc import Sequence

from configlens.core.findings import Severity
from configlens.core.messages import count, escape_controls, shorten
from configlens.engine.layers import Layer
from configlens.project.analysis import Analysis
from configlens.resolution.display import omissions, yaml_lines

_LAYERS_WIDTH = 200
_LISTED_LAYERS = 4


def preview(analysis: Analysis, preferred: tuple[str, ...]) -> str:
    """Return the resolved config as YAML. An unknown value is shown as its placeholder."""
    lines: list[str] = []
    for result in (view.active for view in analysis.views(preferred)):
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
        lines += yaml_lines(result.value)
    return "".join(f"{line}\n" for line in lines)


def _name_layers(layers: Sequence[Layer]) -> str:
    names = [layer.name or os.path.basename(layer.file) for layer in layers]
    # A framework that names its layers may have dozens.
    if len(names) > _LISTED_LAYERS and layers[0].name:
        names[_LISTED_LAYERS - 1 :] = [f"{len(names) - _LISTED_LAYERS + 1:,} more files"]
    return shorten(" + ".join(names), _LAYERS_WIDTH)
