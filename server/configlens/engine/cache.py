"""The one cache: a result is reused for as long as everything that it read is unchanged.

The cache stands between the engine and the host and records each question. So nothing has to
announce a change: after `refresh`, asking for a result asks its questions again.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from configlens.core.text import SourceText
from configlens.engine.host import Host
from configlens.schema.documents import Unavailable

T = TypeVar("T")
# The name of a method of the host, a file or a URL, and any more arguments.
_Question = tuple[Any, ...]


@dataclass(slots=True, eq=False)
class _Entry:
    value: Any = None
    answers: dict[_Question, object] = field(default_factory=dict)
    inputs: dict[Hashable, "_Entry"] = field(default_factory=dict)
    checked_in: int = -1


class Cache:
    """A `Host` itself, to the engine. It is for one thread at a time."""

    def __init__(self, host: Host) -> None:
        self.host = host
        self._entries: dict[Hashable, _Entry] = {}
        self._computing: list[_Entry] = []
        self._revision = 0
        # Within a revision the world stands still.
        self._answers: dict[_Question, Any] = {}

    def refresh(self) -> None:
        self._revision += 1
        self._answers = {}

    def get(self, key: Hashable, compute: Callable[[T | None], T]) -> T:
        """`compute` is given the outdated result, if there is one, to reuse parts of it."""
        entry = self._entries.get(key)
        if entry is None or not self._is_current(entry):
            earlier = entry.value if entry else None
            self._entries.pop(key, None)
            entry = _Entry(checked_in=self._revision)
            self._computing.append(entry)
            try:
                entry.value = compute(earlier)
            finally:
                self._computing.pop()
            self._entries[key] = entry
        if self._computing:
            self._computing[-1].inputs[key] = entry
        return cast(T, entry.value)

    def retain(self, keys: Iterable[Hashable]) -> set[str]:
        """Drop every result that these do not depend on. Gives the files that the rest read."""
        kept: dict[Hashable, _Entry] = {}
        stack = list(keys)
        while stack:
            key = stack.pop()
            if key not in kept and key in self._entries:
                kept[key] = self._entries[key]
                stack.extend(kept[key].inputs)
        self._entries = kept
        return {question[1] for entry in kept.values() for question in entry.answers}

    @property
    def environ(self) -> Mapping[str, str]:
        return self.host.environ

    def read(self, file: str) -> SourceText | None:
        return cast(SourceText | None, self._ask("read", file))

    def read_bytes(self, file: str) -> bytes | OSError:
        return cast(bytes | OSError, self._ask("read_bytes", file))

    def real_path(self, file: str) -> str:
        return cast(str, self._ask("real_path", file))

    def exists(self, path: str) -> bool:
        return cast(bool, self._ask("exists", path))

    def is_file(self, path: str) -> bool:
        return cast(bool, self._ask("is_file", path))

    def glob(self, pattern: str) -> tuple[str, ...]:
        return cast(tuple[str, ...], self._ask("glob", pattern))

    def fetch(self, url: str, offline: bool) -> SourceText | Unavailable:
        return cast(SourceText | Unavailable, self._ask("fetch", url, offline))

    def _ask(self, method: str, subject: str, *more: bool) -> object:
        question: _Question = (method, subject, *more)
        answer = self._answer(question)
        if self._computing:
            self._computing[-1].answers[question] = answer
        return answer

    def _answer(self, question: _Question) -> object:
        if question not in self._answers:
            self._answers[question] = getattr(self.host, question[0])(*question[1:])
        return self._answers[question]

    def _is_current(self, entry: _Entry) -> bool:
        if entry.checked_in == self._revision:
            return True
        if any(self._answer(question) != answer for question, answer in entry.answers.items()):
            return False
        for key, used in entry.inputs.items():
            if self._entries.get(key) is not used or not self._is_current(used):
                return False
        entry.checked_in = self._revision
        return True
