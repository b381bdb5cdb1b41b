"""The one door between the engine and the world."""

from collections.abc import Mapping
from typing import Protocol

from configlens.core.text import SourceText
from configlens.schema.documents import Unavailable


class Host(Protocol):
    """Paths are absolute. While nothing changes, each method gives an equal answer."""

    @property
    def environ(self) -> Mapping[str, str]: ...

    def read(self, file: str) -> SourceText | None:
        """None if there is no such file. An unchanged file gives the very same object."""

    def read_bytes(self, file: str) -> bytes | OSError: ...

    def real_path(self, file: str) -> str: ...

    def exists(self, path: str) -> bool: ...

    def is_file(self, path: str) -> bool: ...

    def glob(self, pattern: str) -> tuple[str, ...]:
        """The files that match, sorted."""

    def fetch(self, url: str, offline: bool) -> SourceText | Unavailable: ...
