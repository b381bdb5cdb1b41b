"""A host that keeps what it has read, so that another process can load the very same config."""

from collections.abc import Mapping
from typing import Any, cast

from configlens.core.text import SourceText
from configlens.engine.host import Host, SearchResult
from configlens.schema.documents import Unavailable

# The keys are a method's name and its arguments.
Answers = dict[tuple[Any, ...], Any]


class RecordingHost:
    """Answers each question once. The methods are those of the `Host` protocol."""

    def __init__(self, host: Host, answers: Answers | None = None) -> None:
        self._host = host
        self.answers = answers or {}

    @property
    def environ(self) -> Mapping[str, str]:
        return self._host.environ

    def read(self, file: str) -> SourceText | None:
        return cast(SourceText | None, self._ask("read", file))

    def read_bytes(self, file: str) -> bytes | OSError:
        data = cast(bytes | OSError, self._ask("read_bytes", file))
        if isinstance(data, OSError):
            # The file may be mounted later, perhaps behind a new link.
            for key in [key for key in list(self.answers) if key[0] == "real_path"]:
                self.answers.pop(key, None)
            self.answers.pop(("read_bytes", file), None)
        return data

    def real_path(self, file: str) -> str:
        return cast(str, self._ask("real_path", file))

    def spelling(self, path: str) -> str:
        return cast(str, self._ask("spelling", path))

    def exists(self, path: str) -> bool:
        return cast(bool, self._ask("exists", path))

    def is_file(self, path: str) -> bool:
        return cast(bool, self._ask("is_file", path))

    def glob(self, pattern: str) -> tuple[str, ...]:
        return cast(tuple[str, ...], self._ask("glob", pattern))

    def search(self, pattern: str, regexes: tuple[str, ...]) -> SearchResult:
        return cast(SearchResult, self._ask("search", pattern, regexes))

    def preload(self, modules: tuple[str, ...]) -> None:
        self._host.preload(modules)

    def fetch(self, url: str, offline: bool) -> SourceText | Unavailable:
        key = "fetch", url
        if key not in self.answers:
            self.answers[key] = self._host.fetch(url, offline)
        return cast(SourceText | Unavailable, self.answers[key])

    def _ask(self, method: str, *arguments: object) -> object:
        key = method, *arguments
        try:
            return self.answers[key]
        except KeyError:
            return self.answers.setdefault(key, getattr(self._host, method)(*arguments))
