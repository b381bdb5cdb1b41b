"""Points out the env file that sets a variable, where the config does not read that file."""

import glob
import os
from collections.abc import Iterable, Iterator, Set
from dataclasses import replace

from configlens.core.findings import Code, Finding
from configlens.core.messages import escape_controls
from configlens.engine.cache import Cache
from configlens.engine.env_templates import is_template
from configlens.engine.inputs import parsed_file
from configlens.syntax.formats import has_env_file_name
from configlens.syntax.tree import Mapping

_MOST_FILES = 20


def with_unread_files(cache: Cache, findings: list[Finding], read: Set[str]) -> list[Finding]:
    """Add to the help of each `env-unset` finding whose variable such a file sets."""
    if not any(finding.code is Code.ENV_UNSET for finding in findings):
        return findings
    setters: dict[str, str] = {}
    for file in sorted(_beside(cache, read), key=lambda file: "local" not in file)[:_MOST_FILES]:
        parsed = parsed_file(cache, file)
        root = parsed.documents[0].root if parsed else None
        for name in root.entries if isinstance(root, Mapping) else ():
            setters.setdefault(name, escape_controls(os.path.basename(file)))
    return [_with_file(finding, setters) for finding in findings]


def _beside(cache: Cache, read: Set[str]) -> Iterator[str]:
    folders: Iterable[str] = sorted({os.path.dirname(file) for file in read if os.path.isabs(file)})
    for folder in folders:
        for pattern in (".env*", "*.env", "env.*"):
            found = cache.glob(os.path.join(glob.escape(folder), pattern))
            unread = (file for file in found if file not in read and has_env_file_name(file))
            yield from (file for file in unread if not is_template(file))


def _with_file(finding: Finding, setters: dict[str, str]) -> Finding:
    file = setters.get(finding.span.written) if finding.code is Code.ENV_UNSET else None
    if file is None or finding.help is None:
        return finding
    name = escape_controls(finding.span.written)
    help = f"{finding.help}. {name} is set in {file}, which is read only if env-files lists it"
    return replace(finding, help=help)
