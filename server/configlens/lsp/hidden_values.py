"""Takes resolved values out of findings while inline values are hidden.

Editors show a diagnostic's message without being asked: beside its line, or in a list of problems.
"""

import re
from dataclasses import replace
from itertools import takewhile

from configlens.core.findings import Code, Finding
from configlens.core.messages import escape_controls, shorten
from configlens.core.paths import format_path

# These findings quote only text that is written in the file.
_ABOUT_WRITTEN_TEXT = {
    Code.SYNTAX,
    Code.INTERPOLATION_SYNTAX,
    Code.DUPLICATE_KEY,
    Code.UNKNOWN_RESOLVER,
    Code.SCHEMA,
    Code.PROJECT,
    Code.LIMIT,
}
# These quote a name, which is a value only if another placeholder supplies it.
_ABOUT_A_NAME = {Code.ENV_UNSET, Code.BAD_REFERENCE, Code.CIRCULAR_REFERENCE}
_NESTED_PLACEHOLDER = re.compile(r"\$\{[^$}]*\$")


def without_values(finding: Finding) -> Finding:
    """Return the finding, with only its key and what was expected if it may quote a value."""
    if not _may_quote_a_value(finding):
        return finding
    # A key that is not written in the file comes from a value, such as a variable with JSON in it.
    content = finding.span.text.content
    path = tuple(
        takewhile(lambda step: isinstance(step, int) or step in content, finding.path or ())
    )
    name = escape_controls(shorten(format_path(path))) or "this value"
    expectation = f": expected {finding.expected}" if finding.expected else ""
    return replace(
        finding,
        message=f"Check {name}{expectation} (inline values are hidden)",
        help=None,
        related=tuple(replace(note, message="see also") for note in finding.related),
    )


def _may_quote_a_value(finding: Finding) -> bool:
    span = finding.span
    if finding.code in _ABOUT_A_NAME and not finding.resolved_from:
        line = span.text.line(span.text.position(span.start)[0])
        return any(_NESTED_PLACEHOLDER.search(text) for text in (line, span.written))
    if finding.code in (Code.UNKNOWN_KEY, Code.MISSING_KEY):
        return "$" in span.written
    return finding.code not in _ABOUT_WRITTEN_TEXT
