"""Keeps a variable that only the deployment sets from causing errors."""

from configlens.core.findings import Code, Finding
from configlens.resolution.values import Absent, Value, walk_origins

_ABOUT_A_VALUE = {Code.COERCION_FAILED, Code.CONSTRAINT, Code.WRONG_STRUCTURE, Code.FORMAT}


def has_unset_variable(value: Value) -> bool:
    sources = (origin.source for _, origin in walk_origins(value))
    return any(isinstance(source, Absent) and source.finding for source in sources)


def is_caused_by_unset_variable(finding: Finding, root: Value) -> bool:
    is_about_a_value = finding.code in _ABOUT_A_VALUE and finding.path is not None
    value = root.at(finding.path or ()) if is_about_a_value else None
    return value is not None and has_unset_variable(value)
