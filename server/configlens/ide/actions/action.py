"""One offer to change some files."""

from dataclasses import dataclass

from configlens.core.findings import Finding
from configlens.ide.edits import Edit
from configlens.ide.kinds import ActionKind


@dataclass(frozen=True, slots=True)
class Action:
    title: str
    edits: tuple[Edit, ...]
    # Those that it mends.
    findings: tuple[Finding, ...] = ()
    kind: ActionKind = ActionKind.FIX
    is_preferred: bool = False
    # The files among those edited that do not exist yet.
    creates: tuple[str, ...] = ()
