"""Decides how sure a failed reference or an unset variable is, as the program can supply both."""

import re
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from configlens.core.findings import Code, Finding, Fix, Severity
from configlens.core.messages import escape_controls, is_typo, join, quote
from configlens.core.spans import Span
from configlens.resolution.resolution import Resolution
from configlens.resolution.variables import Variables
from configlens.syntax.cursor import find

_PLAIN_PATH = re.compile(r"\w[\w.\[\]-]*")
_WORD = re.compile(r"\w+")


def judge_reference(finding: Finding, resolution: Resolution) -> Finding:
    """Keep a reference an error if it is a typo or lacks a dot. Make any other a warning."""
    span, written = finding.span, finding.span.written
    if _PLAIN_PATH.fullmatch(written) and finding.path:
        sibling = resolution.locate(f".{written}", finding.path)
        # A reference to its own key, as in `lr: ${lr}`, surely means the one at the top.
        if sibling and finding.path[: len(sibling)] != sibling and find(resolution.root, sibling):
            meant = f"${{.{written}}}"
            fix = Fix(f"Change to {meant}", Span(span.fragment, span.low, span.high), f".{written}")
            help = f"a path counts from the top of the config: did you mean {quote(meant)}?"
            return replace(finding, help=help, fix=fix)
    if finding.fix and _is_slip(written, finding.fix.replacement):
        return finding
    advice = "no config has it, so only the command line or the program can add it"
    return replace(finding.as_warning(), help=finding.help if finding.fix else advice)


def judge_unset_variables(
    findings: Iterable[Finding], variables: Variables, set_by_code: Container[str]
) -> Iterator[Finding]:
    """Drop the variables that the program sets. With no env file, make one note for each file."""
    by_file: dict[str, list[Finding]] = {}
    for finding in findings:
        if not any(word in set_by_code for word in _WORD.findall(finding.span.written)):
            by_file.setdefault(finding.span.file, []).append(finding)
    for unset in by_file.values():
        if variables.parsed_files:
            yield from unset
            continue
        first = min(unset, key=lambda finding: finding.span.start)
        names = list(dict.fromkeys(escape_controls(finding.span.written) for finding in unset))
        verb = "is" if len(names) == 1 else "are"
        message = f"There is no env file, so {join(names, 'and')} {verb} not set"
        yield replace(first, severity=Severity.INFO, message=message, code=Code.ENV_UNSET)


def _is_slip(written: str, meant: str) -> bool:
    """Say whether two paths differ by one typo. Another digit makes another name."""
    has_same_digits = re.findall(r"\d+", written) == re.findall(r"\d+", meant)
    return has_same_digits and is_typo(written, meant)
