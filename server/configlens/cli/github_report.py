"""Findings as GitHub Actions workflow commands, which annotate a pull request's lines."""

from collections.abc import Iterable

from configlens.cli.json_report import bounds
from configlens.cli.text_report import relative
from configlens.core.findings import Finding, Severity
from configlens.core.messages import escape_controls

_COMMANDS = {
    Severity.ERROR: "error",
    Severity.WARNING: "warning",
    Severity.INFO: "notice",
    Severity.HINT: "notice",
}
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def render(findings: Iterable[Finding]) -> str:
    """Return one line for each finding, because the runner reads one command from each line."""
    return "\n".join(map(_command, findings))


def _command(finding: Finding) -> str:
    place = bounds(finding.span)
    properties: dict[str, object] = {"file": relative(finding.span.file), "line": place["line"]}
    if place["end_line"] == place["line"]:
        # GitHub's last column is inclusive, and it takes columns only within one line.
        last = max(place["end_column"] - 1, place["column"])
        properties |= {"col": place["column"], "endColumn": last}
    else:
        properties["endLine"] = place["end_line"] - (place["end_column"] == 1)
    properties["title"] = f"configlens {finding.code}"
    listed = ",".join(
        f"{name}={escape_controls(str(value).translate(_IN_PROPERTY))}"
        for name, value in properties.items()
    )
    message = finding.headline + (f"\nHelp: {finding.help}" if finding.help else "")
    escaped = escape_controls(message.translate(_IN_MESSAGE))
    return f"::{_COMMANDS[finding.severity]} {listed}::{escaped}"
