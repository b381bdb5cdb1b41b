"""Picks the value that a command is asked about."""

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


def values_at(results: list[DocumentResult], written: str) -> list[Value]:
    """The value in each document that has one there."""
    found = [end.value for end in _ends(results, written) if isinstance(end, Target)]
    if not found:
        raise nothing_at(results, written)
    return found


def nothing_at(results: list[DocumentResult], written: str) -> CannotRun:
    ends = (end for end in _ends(results, written) if isinstance(end, DeadEnd))
    helps = (describe_dead_end(written, read_path(written), end)[1] for end in ends)
    why = next(helps, "what holds it is unknown" if results else "the file is empty")
    return CannotRun(f"Nothing is at {quote(written)}: {why}")


def _ends(results: list[DocumentResult], written: str) -> list[Target | DeadEnd]:
    return [descend(Target((), o.value, o.value.node), read_path(written)) for o in results]
