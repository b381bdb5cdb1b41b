"""Finds the files that a Compose file names, and reports those that are missing."""

import glob
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice

from configlens.core.findings import Code, Finding, Severity
from configlens.core.messages import escape_controls
from configlens.core.spans import Span, start_of_file
from configlens.core.trust import withheld_file_finding
from configlens.engine.cache import Cache
from configlens.engine.env_templates import template_beside
from configlens.engine.references import NamedReference
from configlens.frameworks.compose.blame import cause_of
from configlens.frameworks.compose.folders import folders_in_repository
from configlens.frameworks.compose.names import missing_name_finding
from configlens.frameworks.compose.values import is_certain
from configlens.resolution.display import show_text
from configlens.resolution.values import Value

COMPOSE_FILE, ENV_FILE = "file", "env file"
# People name this as an env file to mean none.
NO_FILE = "/dev/null"
_REMOTE = re.compile(r"[a-z][a-z0-9+]+://|git@|github\.com/")
_MOST_CANDIDATES = 500


def is_remote(path: str) -> bool:
    return _REMOTE.match(path) is not None


@dataclass(slots=True)
class NamedFiles:
    """Looks files up, and collects a reference for each and a finding for each missing one."""

    cache: Cache
    reads_templates: bool
    # The project's folder is not certain, so a path may also start from a folder above.
    may_start_above: bool
    findings: list[Finding] = field(default_factory=list)
    _found: list[tuple[Value, str, str]] = field(default_factory=list)
    _missing: list[NamedReference] = field(default_factory=list)

    def find(
        self, value: Value | None, folder: str, kind: str, *, is_required: bool = True
    ) -> str | None:
        """Return the file that a value names, or None if it is missing, remote or unknown."""
        if value is None or not isinstance(value.data, str) or not is_certain(value):
            return None
        if is_remote(value.data) or not os.path.isabs(folder) or "\0" in value.data:
            return None
        path = value.data
        if path.startswith("~"):
            home = self.cache.environ.get("USERPROFILE" if os.name == "nt" else "HOME")
            if home is None:
                return None
            path = home + path[1:]
        file = self.cache.path_from(folder, path)
        if value.data == NO_FILE and kind != COMPOSE_FILE:
            return None
        if self.cache.withholds(file):
            self.findings.append(withheld_file_finding(show_text(value, 80), cause_of(value).span))
            return None
        found = self._existing(file, value, kind) or self._above(path, folder, value, kind)
        self._refer(value, kind, found or file, exists=found is not None, is_required=is_required)
        return found

    def default_env_file(self, folder: str, lacks_variables: Callable[[], bool]) -> str | None:
        """Return the folder's `.env`, or the template for it if that could make a difference."""
        file = _joined(folder, ".env")
        if self.cache.withholds(file) or self.cache.is_file(file):
            return file
        return (
            template_beside(self.cache, file)
            if self.reads_templates and lacks_variables()
            else None
        )

    def _existing(self, file: str, value: Value, kind: str) -> str | None:
        """Return the file if it exists, or else the template that may stand in for an env file."""
        if self.cache.read(file) if kind == COMPOSE_FILE else self.cache.is_file(file):
            return file
        template = (
            template_beside(self.cache, file) if kind == ENV_FILE and self.reads_templates else None
        )
        if template:
            missing, used = (escape_controls(os.path.basename(name)) for name in (file, template))
            message = f"There is no {missing}, so its template {used} is used"
            help = f"Compose does not read the template: copy it to {missing} and fill it in"
            self.findings.append(
                Finding(Code.ENV_UNSET, message, cause_of(value).span, Severity.INFO, help=help)
            )
        return template

    def _above(self, path: str, folder: str, value: Value, kind: str) -> str | None:
        above = folders_in_repository(self.cache, folder)[1:] if self.may_start_above else ()
        files = (_joined(start, path) for start in above)
        found = (
            self._existing(file, value, kind) for file in files if not self.cache.withholds(file)
        )
        return next(filter(None, found), None)

    def references(self) -> Iterator[NamedReference]:
        yield from (self._reference(value, kind, file) for value, kind, file in self._found)
        yield from self._missing

    def _refer(
        self, value: Value, kind: str, file: str, *, exists: bool, is_required: bool
    ) -> None:
        if exists:
            self._found.append((value, kind, file))
            return
        reference = self._reference(value, kind, file)
        reference = replace(reference, candidates=self._files_beside(file, reference.name))
        self._missing.append(reference)
        if is_required:
            self.findings.append(missing_name_finding(reference, value, cause_of(value)))

    def _reference(self, value: Value, kind: str, file: str) -> NamedReference:
        computed_name = str(value.data) if value.origin else None
        reference = NamedReference(
            cause_of(value).span, kind, {}, computed_name=computed_name, file=file
        )
        return replace(reference, candidates={reference.name: start_of_file(file)})

    def _files_beside(self, file: str, written: str) -> dict[str, Span]:
        """Return the files in the folder that a path names, written as that path is."""
        written_folder = written[: written.rfind("/") + 1]
        folder = glob.escape(file if written == written_folder else os.path.dirname(file))
        found = (
            other for name in ("*", ".*") for other in self.cache.glob(os.path.join(folder, name))
        )
        return {
            written_folder + os.path.basename(other): start_of_file(other)
            for other in islice(found, _MOST_CANDIDATES)
        }


@lru_cache(maxsize=4_096)
def _joined(folder: str, path: str) -> str:
    return os.path.normpath(os.path.join(folder, path))
