"""The whole config as the application will get it, with secrets masked."""

import os

from configlens.core.findings import Severity
from configlens.core.messages import count, escape_controls
from configlens.project.analysis import Analysis
from configlens.resolution.display import omissions, yaml_lines


def preview(analysis: Analysis, preferred: tuple[str, ...]) -> str:
    """YAML. A value that cannot be told stays as its placeholder."""
    lines: list[str] = []
    for result in (view.active for view in analysis.views(preferred)):
        layers = " + ".join(os.path.basename(layer.file) for layer in result.layers)
        findings = [
            *result.findings,
            *(f for layer in result.layers for f in layer.parsed.findings),
        ]
        errors = sum(each.severity is Severity.ERROR for each in findings)
        state = f", with {count(errors, 'error')}" if errors else ""
        lines += ["---"] if lines else []
        lines.append(escape_controls(f"# {layers} in the environment {result.environment}{state}"))
        # With an error, a half-typed line may be what hides the keys.
        if result.is_complete and not errors:
            lines += (f"# {each}" for each in omissions(result.value))
        lines += yaml_lines(result.value)
    return "".join(f"{line}\n" for line in lines)
