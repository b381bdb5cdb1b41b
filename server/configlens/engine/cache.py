"""Caches the results that are computed from files, and works out when they are out of date.

It holds parsed files, schemas, variables, project files, detections and analyses. The engine reads
through it, so it records the host calls and the other results that each result depends on. Nothing
has to announce a change: after `refresh`, a lookup repeats those calls, and recomputes the result
only if one of them returns something different.

Other caches work at other levels. The parser reuses the unchanged fragments of a file,
`resolution/reuse.py` and `Value.memo` keep the work done on unchanged values, and
`project/system_host/` keeps file contents and downloaded schemas.
"""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from configlens.core.text import SourceText
from configlens.core.trust import Confinement
from configlens.engine.host import Host, SearchResult
from configlens.schema.documents import Unavailable

T = TypeVar("T")
# A call is the name of the host's method, then a path or a URL, then any other arguments.
_HostCall = tuple[Any, ...]
_MOST_KEPT = 400


@dataclass(slots=True, eq=False)
class _Entry:
    """A cached result, with the host calls and the other entries that it was computed from."""

    value: Any = None
    host_results: dict[_HostCall, object] = field(default_factory=dict)
    dependencies: dict[Hashable, "_Entry"] = field(default_factory=dict)
    verified_in_revision: int = -1
    # Only the entries of `get_stable` have this.
    recompute: Callable[[Any], Any] | None = None


class Cache:
    """Wraps a `Host` and offers the same methods. Use it from one thread at a time."""

    def __init__(self, host: Host) -> None:
        self.host = host
        self.is_confined = isinstance(host, Confinement)
        self._entries: dict[Hashable, _Entry] = {}
        self._computing: list[_Entry] = []
        self._kept: dict[Hashable, None] = {}
        self._revision = 0
        # Each call reaches the host once in a revision, so all results see the same files.
        self._host_results: dict[_HostCall, Any] = {}

    def refresh(self) -> None:
        """Start a new revision, in which each result is verified again before it is reused."""
        self._revision += 1
        self._host_results = {}

    def watch(self) -> Callable[[], bool]:
        """Return a test of whether any host call of this revision now has another result.

        That is much cheaper than verifying each result, and is not affected by later revisions.
        """
        host, results = self.host, self._host_results
        return lambda: any(
            getattr(host, call[0])(*call[1:]) != result for call, result in results.items()
        )

    def get(self, key: Hashable, compute: Callable[[T | None], T]) -> T:
        """Return the result for `key`, computing it if it is missing or out of date.

        `compute` receives the outdated result, if there is one, so that it can reuse parts of it.
        """
        entry = self._entries.get(key)
        if entry is None or not self._is_current(entry):
            earlier = entry.value if entry else None
            self._entries.pop(key, None)
            entry = self._entries[key] = self._compute(compute, earlier)
        if self._computing:
            self._computing[-1].dependencies[key] = entry
        return cast(T, entry.value)

    def get_stable(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Like `get`, for a summary that most edits leave equal, such as a list of file names.

        As long as it comes out equal, the results that depend on it are not computed again.
        """

        def recompute(_: object) -> T:
            return compute()

        value = self.get(key, recompute)
        self._entries[key].recompute = recompute
        return value

    def get_and_keep(self, key: Hashable, compute: Callable[[T | None], T]) -> T:
        """Like `get`, for a result that no analysis needs. The latest few hundred are retained."""
        self._kept.pop(key, None)
        self._kept[key] = None
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return self.get(key, compute)

    def retain(self, keys: Iterable[Hashable]) -> set[str]:
        """Keep only these results and their dependencies, and return the paths that they read."""
        kept: dict[Hashable, _Entry] = {}
        stack = list(keys)
        self._kept = self._kept if stack else {}
        stack += self._kept
        while stack:
            key = stack.pop()
            if key not in kept and key in self._entries:
                kept[key] = self._entries[key]
                stack.extend(kept[key].dependencies)
        self._entries = kept
        return {call[1] for entry in kept.values() for call in entry.host_results}

    @property
    def environ(self) -> Mapping[str, str]:
        return self.host.environ

    def read(self, file: str) -> SourceText | None:
        return cast(SourceText | None, self._call_and_record("read", file))

    def read_bytes(self, file: str) -> bytes | OSError:
        return cast(bytes | OSError, self._call_and_record("read_bytes", file))

    def real_path(self, file: str) -> str:
        return cast(str, self._call_and_record("real_path", file))

    def spelling(self, path: str) -> str:
        return cast(str, self._call_and_record("spelling", path))

    def path_from(self, folder: str, written: str) -> str:
        """Return the path that a file in `folder` names. The folder keeps its own spelling."""
        path = os.path.normpath(os.path.join(folder, written))
        spelt, prefix = self.spelling(path), os.path.join(folder, "")
        if spelt != path and path.startswith(prefix):
            below = path.count(os.sep) - prefix.count(os.sep) + 1
            return os.path.join(folder, *spelt.split(os.sep)[-below:])
        return spelt

    def exists(self, path: str) -> bool:
        return cast(bool, self._call_and_record("exists", path))

    def is_file(self, path: str) -> bool:
        return cast(bool, self._call_and_record("is_file", path))

    def glob(self, pattern: str) -> tuple[str, ...]:
        return cast(tuple[str, ...], self._call_and_record("glob", pattern))

    def search(self, pattern: str, regexes: tuple[str, ...]) -> SearchResult:
        return cast(SearchResult, self._call_and_record("search", pattern, regexes))

    def preload(self, modules: tuple[str, ...]) -> None:
        self.host.preload(modules)

    def fetch(self, url: str, offline: bool) -> SourceText | Unavailable:
        return cast(SourceText | Unavailable, self._call_and_record("fetch", url, offline))

    def withholds(self, path: str) -> bool:
        """Say whether the path may not be read, because the workspace is not trusted."""
        return self.is_confined and cast(bool, self._call_and_record("withholds", path))

    def _call_and_record(self, method: str, path_or_url: str, *arguments: Hashable) -> object:
        call: _HostCall = (method, path_or_url, *arguments)
        result = self._call_host(call)
        if self._computing:
            self._computing[-1].host_results[call] = result
        return result

    def _call_host(self, call: _HostCall) -> object:
        if call not in self._host_results:
            self._host_results[call] = getattr(self.host, call[0])(*call[1:])
        return self._host_results[call]

    def _compute(self, compute: Callable[[Any], Any], earlier: object) -> _Entry:
        entry = _Entry(verified_in_revision=self._revision)
        self._computing.append(entry)
        try:
            entry.value = compute(earlier)
        finally:
            self._computing.pop()
        return entry

    def _is_current(self, entry: _Entry) -> bool:
        if entry.verified_in_revision == self._revision:
            return True
        if not self._has_same_inputs(entry):
            fresh = self._compute(entry.recompute, None) if entry.recompute else None
            if fresh is None or fresh.value != entry.value:
                return False
            entry.host_results, entry.dependencies = fresh.host_results, fresh.dependencies
        entry.verified_in_revision = self._revision
        return True

    def _has_same_inputs(self, entry: _Entry) -> bool:
        if any(self._call_host(call) != result for call, result in entry.host_results.items()):
            return False
        return all(
            self._entries.get(key) is dependency and self._is_current(dependency)
            for key, dependency in entry.dependencies.items()
        )
