"""The record that describes a code action."""

from dataclasses import dataclass

from configlens.core.findings import Finding
from configlens.ide.edits import Edit
from configlens.ide.kinds import ActionKind


@dataclass(frozen=True, slots=True)
class Action:
    """A quick fix or refactoring that the user can choose, with the edits that it makes."""

    title: str
    edits: tuple[Edit, ...]
    # These are the findings that the action fixes.
    findings: tuple[Finding, ...] = ()
    kind: ActionKind = ActionKind.FIX
    is_preferred: bool = False
    # These edited files do not exist yet and must be created first.
    creates: tuple[str, ...] = ()
