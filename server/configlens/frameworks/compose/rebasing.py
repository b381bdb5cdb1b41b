"""Rewrites the relative paths of an included or extended file, to start from another folder."""

import os
import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from configlens.core import file_names
from configlens.frameworks.compose.mounts import mount_of
from configlens.frameworks.compose.path_table import PathTable, each
from configlens.frameworks.compose.values import text_of
from configlens.resolution.values import Value

_ABSOLUTE = re.compile(r"[/~]|\\\\|[A-Za-z]:[\\/]")
_NOT_A_FOLDER = re.compile(r".*://|service:|github\.com/|git@")


@dataclass(frozen=True, slots=True)
class Rebase:
    """Puts `prefix`, a folder with forward slashes, before each relative path."""

    prefix: str
    # An included file's `build` without a context means that file's own folder.
    adds_context: bool = False

    def __call__(self, value: Value, rule: "_Rule") -> Value:
        return rule(self, value)

    def project(self, root: Value) -> Value:
        return _PATHS.rewrite(root, self)

    def service(self, service: Value) -> Value:
        table = _PATHS.at(("services", "*"))
        return table.rewrite(service, self) if table else service

    def joined(self, path: str) -> str:
        is_relative = path and not _ABSOLUTE.match(path)
        return posixpath.normpath(posixpath.join(self.prefix, path)) if is_relative else path

    def text(self, path: str) -> str:
        """Join with a leading dot, without which the source of a volume would be read as a name."""
        joined = path if self.prefix == "." else self.joined(path)
        is_plain = (
            joined == path or _ABSOLUTE.match(joined) or joined.partition("/")[0] in (".", "..")
        )
        return joined if is_plain else f"./{joined}"


_Rule = Callable[[Rebase, Value], Value]


def _path(rebase: Rebase, value: Value) -> Value:
    return value.with_data(rebase.text(value.data)) if isinstance(value.data, str) else value


def _compared_path(rebase: Rebase, value: Value) -> Value:
    """Write a path exactly as Compose does, because merging compares it with others as text."""
    return value.with_data(rebase.joined(value.data)) if isinstance(value.data, str) else value


def _context(rebase: Rebase, value: Value) -> Value:
    return value if _NOT_A_FOLDER.match(text_of(value) or "") else _path(rebase, value)


def _build(rebase: Rebase, build: Value) -> Value:
    if rebase.adds_context and isinstance(build.data, dict) and "context" not in build.data:
        return build.with_data({"context": Value(rebase.text("."), build.node), **build.data})
    return _context(rebase, build)


def _named_path(rebase: Rebase, item: Value) -> Value:
    name, _, path = (text_of(item) or "").partition("=")
    is_folder = path and not _NOT_A_FOLDER.match(path)
    return item.with_data(f"{name}={rebase.text(path)}") if is_folder else item


def _volume(rebase: Rebase, volume: Value) -> Value:
    if (mount := mount_of(volume)) and mount.is_bind:
        return volume.with_data(rebase.text(mount.source) + str(volume.data)[len(mount.source) :])
    source = volume.child("source") if text_of(volume.child("type")) == "bind" else None
    return volume.with_children({"source": _path(rebase, source)}) if source else volume


def _local_volume(rebase: Rebase, volume: Value) -> Value:
    device = volume.at(("driver_opts", "device"))
    kind = text_of(volume.child("driver")), text_of(volume.at(("driver_opts", "o")))
    if device and kind == ("local", "bind"):
        return volume.with_value_at(("driver_opts", "device"), _path(rebase, device))
    return volume


_SERVICE = "services.*."
_PATHS: PathTable[_Rule] = PathTable(
    {
        **each("env_file env_file[] env_file[].path build.ssh.*", _path, _SERVICE),
        **each("label_file label_file[] develop.watch[].path", _compared_path, _SERVICE),
        **each("build.context build.additional_contexts.*", _context, _SERVICE),
        **each("build.additional_contexts[] build.ssh[]", _named_path, _SERVICE),
        **each("configs.*.file secrets.*.file", _path),
        f"{_SERVICE}build": _build,
        f"{_SERVICE}volumes[]": _volume,
        "volumes.*": _local_volume,
    }
)


@lru_cache(maxsize=4_096)
def path_between(start: str, folder: str) -> str:
    """Return the prefix that leads from one folder to another."""
    if folder == start:
        return "."
    try:
        return file_names.relative(folder, start).replace(os.sep, "/")
    except ValueError:
        # The folders are on different drives.
        return folder.replace(os.sep, "/")
