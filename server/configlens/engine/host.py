"""The interface through which the engine reads files, URLs and the process environment."""

from collections.abc import Mapping
from typing import Protocol

from configlens.core.text import SourceText
from configlens.schema.documents import Unavailable

# The files in which a search found something, each with the distinct texts that matched.
SearchResult = tuple[tuple[str, tuple[str, ...]], ...]


class PendingError(Exception):
    """A search or an import is still running in the background, so ask again in a moment."""


class Host(Protocol):
    """Provides all of the engine's I/O. Paths are absolute.

    The cache detects changes by comparing results, so a method must return an equal result for as
    long as nothing has changed. The host of an untrusted workspace is also a `Confinement`.
    """

    @property
    def environ(self) -> Mapping[str, str]: ...

    def read(self, file: str) -> SourceText | None:
        """Return the text, or None if the file is missing. Unchanged text is the same object."""

    def read_bytes(self, file: str) -> bytes | OSError: ...

    def real_path(self, file: str) -> str: ...

    def spelling(self, path: str) -> str:
        """Return a path as the disk spells it, where the system ignores such differences."""

    def exists(self, path: str) -> bool: ...

    def is_file(self, path: str) -> bool: ...

    def glob(self, pattern: str) -> tuple[str, ...]:
        """Return the files that match the pattern, sorted."""

    def search(self, pattern: str, regexes: tuple[str, ...]) -> SearchResult:
        """Search the files that match a glob. Only the server's host raises `PendingError`."""

    def preload(self, modules: tuple[str, ...]) -> None:
        """Prepare for slow imports. The server's host raises `PendingError` until they are done."""

    def fetch(self, url: str, offline: bool) -> SourceText | Unavailable: ...
