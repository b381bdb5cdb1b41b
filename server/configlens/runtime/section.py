"""`Section`, a mapping in a loaded config whose values are resolved when they are read."""

from collections.abc import Iterator, Mapping
from typing import Any, Self, TypeVar

from configlens.core.messages import quote
from configlens.core.paths import Path, name_path, parse_path
from configlens.resolution.display import export, show
from configlens.resolution.values import Value
from configlens.runtime.errors import ConfigError, KeyNotFoundError
from configlens.runtime.source import Source

Model = TypeVar("Model")
_NO_DEFAULT: Any = object()


class Section(Mapping[str, Any]):
    """A read-only mapping in a config, such as `config.database`.

    Read a key as `section.port` or `section["port"]`. Only `[]` works for a key that starts with
    `_` or has the name of a method, such as `items` or `get`.

    A value is resolved, coerced and checked when it is first read, so any read may raise a
    `ConfigError`. A nested mapping is another `Section`. `get` and `to_dict` return plain dicts
    instead.
    """

    __slots__ = ("_path", "_reader", "_source")

    def __init__(self, source: Source, path: Path = ()) -> None:
        self._source, self._reader = source, source.reader
        self._path = path

    def get(self, path: str, default: Any = _NO_DEFAULT) -> Any:
        """Return the value at a key or a path such as `servers[0].host`, as plain Python data.

        Unlike `dict.get`, this raises if the path does not exist and no `default` is given.

        Args:
            path: A key, or a path relative to this mapping. A key with this exact name wins.
            default: What to return if the path does not exist. It does not hide a bad value.

        Raises:
            PathNotFoundError: The path does not exist, and there is no `default`.
            ConfigError: The value cannot be resolved, or does not fit the schema.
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
        """Resolve and check everything in this mapping, and return it as plain Python data.

        Args:
            redact: Replace secrets with "[REDACTED]", for output that is logged or shown.

        Raises:
            ConfigError: The first error, whose `errors` attribute lists all of them.
        """
        value = self._reader.read(self._path) if self._path else self._reader.check_all()[0]
        return export(value, reveal=not redact)

    def to_model(self, model: type[Model]) -> Model:
        """Resolve everything in this mapping, and return it as a Pydantic model or a dataclass.

        Text is coerced to the types of the fields. A dataclass ignores the keys that it lacks, and
        a Pydantic model follows its own `extra` option.

        Raises:
            ConfigError: The first error, whose `errors` attribute lists all of them. Each has the
                path and the location of its value.
        """
        from configlens.runtime.models import model_from_config

        value = self._reader.read(self._path) if self._path else self._reader.check_all()[0]
        return model_from_config(model, value, self._path, self._reader.structure.settings)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the whole config, secrets included. No value is resolved for this."""
        return type(self), (self._source, self._path)

    def __deepcopy__(self, memo: object) -> Self:
        """Return a copy that shares the values and the resolvers, as nothing can change them."""
        return type(self)(self._source, self._path)

    def __getitem__(self, key: str) -> Any:
        """Return a key's value: a scalar, a list, or a `Section` for a mapping."""
        return self._read_lazily((*self._path, key))

    def __getattr__(self, name: str) -> Any:
        """Return a key's value, as `self[name]` does."""
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    def __iter__(self) -> Iterator[str]:
        """Iterate over the keys, including those that the schema's defaults supply."""
        if not isinstance(self._reader.read_shallow(self._path).data, dict):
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
        """Show the contents with secrets masked. An unread value shows as its placeholder."""
        written = self._reader.structure.value.at(self._path) or self._reader.read_shallow(
            self._path
        )
        return f"{type(self).__name__}({self._masked_data(written, self._path)!r})"

    def _is_written(self, key: object) -> bool:
        written = self._reader.structure.value.at(self._path)
        return isinstance(key, str) and written is not None and written.child(key) is not None

    def _read_lazily(self, path: Path) -> Any:
        """Read the value at `path`, but wrap mappings in a `Section` instead of resolving them."""
        data = (value := self._reader.read_shallow(path)).data
        if isinstance(data, dict):
            return Section(self._source, path)
        if not isinstance(data, list):
            return data
        is_flat = not any(item.is_collection for item in data)
        items = (self._reader.read(path) if is_flat else value).children()
        return [
            item.data if is_flat and not item.is_collection else self._read_lazily((*path, index))
            for index, item in items
        ]

    def _masked_data(self, written: Value, path: Path) -> Any:
        value = self._reader.values_read.get(path, written)
        if value.is_secret:
            return show(value)
        inner = {step: self._masked_data(child, (*path, step)) for step, child in value.children()}
        if isinstance(value.data, list):
            return list(inner.values())
        return inner if value.is_collection else export(value)
