"""The wording for what is withheld from a workspace that is not trusted."""

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import quote
from configlens.core.redaction import mask_url_passwords
from configlens.core.spans import Span

NOT_TRUSTED = "the workspace is not trusted"
WITHHELD_HELP = "move it into the workspace, or trust the workspace"


def not_read(name: str) -> str:
    return f"{quote(mask_url_passwords(name))} is not read, as {NOT_TRUSTED}"


def withheld_file_finding(name: str, at: Span) -> Finding:
    """Warn that a layer or an env file is withheld, so that the check is not taken as complete."""
    return Finding(Code.PROJECT, not_read(name), at, Severity.WARNING, help=WITHHELD_HELP)
