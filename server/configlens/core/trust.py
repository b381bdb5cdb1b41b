"""How to ask what is withheld from a workspace that is not trusted, and how to report it."""

import os
from typing import Protocol, runtime_checkable

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import quote
from configlens.core.redaction import mask_secrets
from configlens.core.spans import Span, start_of_file

NOT_TRUSTED = "the workspace is not trusted"
WITHHELD_HELP = "move it into the workspace, or trust the workspace"


@runtime_checkable
class Confinement(Protocol):
    """What a reader of files offers in addition if it may refuse some of them."""

    def withholds(self, path: str) -> bool:
        """Say whether the path may not be read. Its contents are then unknown, not missing."""


def is_withheld(reader: object, path: str) -> bool:
    return isinstance(reader, Confinement) and reader.withholds(path)


def not_read(name: str) -> str:
    return f"{quote(mask_secrets(name))} is not read, as {NOT_TRUSTED}"


def withheld_file_finding(name: str, at: Span) -> Finding:
    """Warn that a layer or an env file is withheld, so that the check is not taken as complete."""
    return Finding(Code.PROJECT, not_read(name), at, Severity.WARNING, help=WITHHELD_HELP)


def withheld_link_finding(link: str) -> Finding:
    """Warn about a link that leads outside at the link itself, for when no file names it."""
    return withheld_file_finding(os.path.basename(link), start_of_file(link))
