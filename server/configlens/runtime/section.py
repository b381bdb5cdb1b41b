"""A mapping in a config, whose values are resolved when they are read."""

from collections.abc import Iterator, Mapping
from typing import Any

from configlens.core.messages import quote
from configlens.core.paths import Path, name_path, parse_path
from configlens.core.redaction import REDACTED
from configlens.resolution.display import export
from configlens.resolution.values import Value
from configlens.runtime.errors import ConfigError, KeyNotFoundError
from configlens.runtime.reader import Reader

_NO_DEFAULT: Any = object()


class Section(Mapping[str, Any]):
    """Keys are attributes too, unless a method has their name or they start with `_`."""

    __slots__ = ("_path", "_reader")

    def __init__(self, reader: Reader, path: Path = ()) -> None:
        self._reader = reader
        self._path = path

    def get(self, path: str, default: Any = _NO_DEFAULT) -> Any:
        """The plain Python value at a path such as `servers[0].host`, or of a key.

        With no `default`, raises `PathNotFoundError` if nothing is there.
        """
        steps = (path,) if self._is_written(path) else parse_path(str(path))
        try:
            if steps is None:
                raise KeyNotFoundError(f"{quote(path)} is not a path such as servers[0].host", path)
            return export(self._reader.read((*self._path, *steps)), reveal=True)
        except KeyNotFoundError:
            if default is _NO_DEFAULT:
                raise
            return default

    def to_dict(self, redact: bool = False) -> Any:
        """Everything in it, as plain Python values. With `redact`, secrets are masked."""
        value = self._reader.read(self._path) if self._path else self._reader.check_all()[0]
        return export(value, reveal=not redact)

    def __getitem__(self, key: str) -> Any:
        return self._lazy((*self._path, key))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    def __iter__(self) -> Iterator[str]:
        if not isinstance(self._reader.glance(self._path).data, dict):
            raise ConfigError(f"{name_path(self._path)} is not a mapping", help="use to_dict()")
        return iter(self._reader.keys(self._path))

    def __len__(self) -> int:
        return len(self._reader.keys(self._path))

    def __contains__(self, key: object) -> bool:
        return self._is_written(key) or key in self._reader.keys(self._path)

    def __dir__(self) -> list[str]:
        keys = (key for key in self._reader.keys(self._path) if key.isidentifier())
        return sorted({*super().__dir__(), *keys})

    def __repr__(self) -> str:
        """Resolves nothing: a value that was not read yet shows as its placeholder."""
        written = self._reader.structure.value.at(self._path) or self._reader.glance(self._path)
        return f"{type(self).__name__}({self._shown(written, self._path)!r})"

    def _is_written(self, key: object) -> bool:
        written = self._reader.structure.value.at(self._path)
        return isinstance(key, str) and written is not None and written.child(key) is not None

    def _lazy(self, path: Path) -> Any:
        data = (value := self._reader.glance(path)).data
        if isinstance(data, dict):
            return Section(self._reader, path)
        if not isinstance(data, list):
            return data
        is_flat = not any(item.is_collection for item in data)
        items = (self._reader.read(path) if is_flat else value).children()
        return [
            item.data if is_flat and not item.is_collection else self._lazy((*path, index))
            for index, item in items
        ]

    def _shown(self, written: Value, path: Path) -> Any:
        value = self._reader.known.get(path, written)
        if value.is_secret:
            return REDACTED
        inner = {step: self._shown(child, (*path, step)) for step, child in value.children()}
        if isinstance(value.data, list):
            return list(inner.values())
        return inner if value.is_collection else export(value)
