"""The host for a workspace that is not trusted, which lets nothing outside it be read."""

import errno
import os
from collections.abc import Iterable, Mapping

from configlens.core.text import SourceText
from configlens.core.trust import NOT_TRUSTED
from configlens.engine.host import SearchResult
from configlens.project.system_host.boundary import Boundary
from configlens.project.system_host.disk import DiskHost
from configlens.resolution.variables import HIDDEN_VARIABLES
from configlens.schema.documents import WITHHELD, Unavailable

_DENIED = PermissionError(errno.EACCES, NOT_TRUSTED)


class ConfinedHost:
    """Wraps a host, and withholds the process environment, the network and files outside `roots`.

    No answer depends on anything that is withheld, not even on whether it exists. A link that
    leads outside counts as a file that cannot be read, because the link itself is inside. A file
    that is open in the editor is served wherever it is.
    """

    def __init__(self, host: DiskHost, roots: Iterable[str]) -> None:
        self._host = host
        self._boundary = Boundary(roots)

    @property
    def roots(self) -> tuple[str, ...]:
        """The workspace's folders. A cache sees a change to them after its next `refresh`."""
        return self._boundary.roots

    @roots.setter
    def roots(self, roots: Iterable[str]) -> None:
        self._boundary = Boundary(roots)

    @property
    def environ(self) -> Mapping[str, str]:
        return HIDDEN_VARIABLES

    def withholds(self, path: str) -> bool:
        return not self._may_read(path)

    def read(self, file: str) -> SourceText | None:
        return self._host.read(file) if self._may_read(file) else None

    def read_bytes(self, file: str) -> bytes | OSError:
        return self._host.read_bytes(file) if self._may_read(file) else _DENIED

    def real_path(self, file: str) -> str:
        return self._boundary.follow(file).path

    def spelling(self, path: str) -> str:
        """Return the path unchanged, as finding its spelling would list the folders outside."""
        return path

    def exists(self, path: str) -> bool:
        if self._may_read(path):
            return self._host.exists(path)
        return self._has_entry_inside(path) and (os.path.islink(path) or self._host.exists(path))

    def is_file(self, path: str) -> bool:
        if self._may_read(path):
            return self._host.is_file(path)
        return self._has_entry_inside(path) and os.path.islink(path)

    def glob(self, pattern: str) -> tuple[str, ...]:
        return self._host.glob(pattern, self._boundary)

    def search(self, pattern: str, regexes: tuple[str, ...]) -> SearchResult:
        return self._host.search(pattern, regexes, self._boundary)

    def preload(self, modules: tuple[str, ...]) -> None:
        self._host.preload(modules)

    def fetch(self, url: str, offline: bool) -> SourceText | Unavailable:
        return WITHHELD

    def _may_read(self, path: str) -> bool:
        return path in self._host.buffers or self._boundary.contains(path)

    def _has_entry_inside(self, path: str) -> bool:
        """Say whether the path names an entry of a folder inside, wherever that entry leads."""
        folder, name = os.path.split(path)
        return name not in ("", os.curdir, os.pardir) and self._boundary.contains(folder)
