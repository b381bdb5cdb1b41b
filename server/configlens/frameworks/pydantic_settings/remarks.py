"""Tells hover where a field's value comes from, and why a variable has no effect."""

from collections.abc import Iterable, Mapping

from configlens.core.messages import escape_controls, join
from configlens.engine.merged_files import Remark
from configlens.frameworks.pydantic_settings.env_check import CheckedVariables
from configlens.frameworks.pydantic_settings.loading import Load
from configlens.resolution.values import Value

_PROCESS = "the process environment"


def source_remark(loads: Iterable[Load], value: Value) -> Remark:
    sources = (load.assignments_by_span.get(value.node) for load in loads)
    source = next(filter(None, sources), None)
    if source is None:
        return Remark("from ", value.node.label)
    text = f"from {escape_controls(source.name)} in "
    return Remark(text + _PROCESS) if source.is_from_process else Remark(text, source.key)


def effect_remark(checks: Mapping[Load, CheckedVariables], file: str, name: str) -> Remark | None:
    reader = next((load for load, check in checks.items() if name in check.values), None)
    if reader is None:
        owners = escape_controls(join([load.model.name for load in checks]))
        return Remark(f"No field of {owners} reads it")
    if reader.is_ignored(reader.assignments[file][name]):
        return Remark("It is empty, so it counts as not set")
    winner = checks[reader].overridden.get(name)
    if winner and winner.is_from_process:
        return Remark(f"overridden by {_PROCESS}")
    return Remark("overridden by ", winner.key) if winner else None
