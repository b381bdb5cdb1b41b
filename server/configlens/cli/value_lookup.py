"""Looks up the value at a path that is given on the command line, such as `servers[0].host`."""

from configlens.cli.flags import CannotRun
from configlens.core.messages import quote
from configlens.core.paths import Path, parse_path
from configlens.engine.pipeline import DocumentResult
from configlens.resolution.reference_paths import DeadEnd, describe_dead_end
from configlens.resolution.resolution import descend
from configlens.resolution.values import Target, Value


def read_path(written: str) -> Path:
    path = parse_path("" if written == "." else written)
    if path is None:
        raise CannotRun(f"{quote(written)} is not a path such as servers[0].host")
    return path


def values_at(results: list[DocumentResult], written: str, file: str) -> list[Value]:
    """Return the value at the path in each document that has one, or raise `CannotRun`."""
    lookups = (
        descend(
            Target((), result.value, result.value.node), full_path(result, read_path(written), file)
        )
        for result in results
    )
    found = [lookup.value for lookup in lookups if isinstance(lookup, Target)]
    if not found:
        raise nothing_at(results, written)
    return found


def full_path(result: DocumentResult, path: Path, file: str) -> Path:
    """Count a path from where the file's values are placed, if it leads to a value from there."""
    own = (layer for layer in result.layers if layer.file == file and not layer.is_primary)
    mounted = ((*layer.mount, *path) for layer in own)
    return next((one for one in mounted if result.value.at(one)), path)


def nothing_at(results: list[DocumentResult], written: str) -> CannotRun:
    """Return the error that explains why there is no value at the path."""
    dead_ends = (lookup for lookup in _lookups(results, written) if isinstance(lookup, DeadEnd))
    helps = (describe_dead_end(written, read_path(written), lookup)[1] for lookup in dead_ends)
    why = next(
        helps, "a value on the way to it could not be resolved" if results else "the file is empty"
    )
    return CannotRun(f"Nothing is at {quote(written)}: {why}")


def _lookups(results: list[DocumentResult], written: str) -> list[Target | DeadEnd]:
    return [
        descend(Target((), result.value, result.value.node), read_path(written))
        for result in results
    ]
