"""The host that the front ends share: the disk, under any unsaved buffers."""

import errno
import glob
import os
import stat
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from configlens.core import limits
from configlens.core.text import SourceText, Unreadable, decode
from configlens.schema.documents import Unavailable
from configlens.syntax.parse import TOO_LARGE

# Some file systems keep times in steps this coarse, so a recent file can change unnoticed.
_CLOCK_STEP_SECONDS = 2.5
# A search that takes this long is not repeated at every keystroke.
_SLOW_GLOB_SECONDS = 0.005
_NO_FILE = FileNotFoundError(errno.ENOENT, "there is no such file")
_NO_NETWORK = Unavailable("remote schemas are not fetched here")


@dataclass(eq=False)
class _Contents:
    file: str
    data: bytes | OSError
    signature: object = None

    @cached_property
    def text(self) -> SourceText:
        if isinstance(self.data, bytes):
            return decode(self.file, self.data)
        if self.data.errno == errno.EFBIG:
            return SourceText(self.file, "", TOO_LARGE)
        return SourceText(self.file, "", Unreadable(f"Cannot read the file: {self.data.strerror}"))


class DiskHost:
    def __init__(
        self,
        environ: Mapping[str, str] | None = None,
        fetch: Callable[[str, bool], SourceText | Unavailable] = lambda *_: _NO_NETWORK,
        *,
        is_polled: bool = False,
    ) -> None:
        self._is_polled = is_polled
        self.environ = dict(os.environ if environ is None else environ)
        self.buffers: Mapping[str, SourceText] = {}
        self._fetch = fetch
        self._known: dict[str, _Contents] = {}
        self._globbed: dict[str, tuple[float, tuple[str, ...]]] = {}

    def read(self, file: str) -> SourceText | None:
        if file in self.buffers:
            return self.buffers[file]
        contents = self._contents(file)
        return contents.text if contents else None

    def read_bytes(self, file: str) -> bytes | OSError:
        for name, text in self.buffers.items():
            if name == file or (
                os.path.basename(name) == os.path.basename(file) and self.real_path(name) == file
            ):
                return text.content.encode("utf-8", "replace")
        contents = self._contents(file)
        return contents.data if contents else _NO_FILE

    def real_path(self, file: str) -> str:
        try:
            return os.path.realpath(file)
        except (OSError, ValueError):
            return file

    def exists(self, path: str) -> bool:
        return path in self.buffers or os.path.exists(path)

    def is_file(self, path: str) -> bool:
        return self.exists(path) and not os.path.isdir(path)

    def glob(self, pattern: str) -> tuple[str, ...]:
        started = time.monotonic()
        good_until, files = self._globbed.get(pattern, (started, ()))
        if started >= good_until:
            found = glob.iglob(pattern, recursive=True)
            files = tuple(sorted(os.path.normpath(f) for f in found if not os.path.isdir(f)))
            if self._is_polled and (now := time.monotonic()) - started > _SLOW_GLOB_SECONDS:
                self._globbed[pattern] = now + max(1, 4 * (now - started)), files
        return files

    def fetch(self, url: str, offline: bool) -> SourceText | Unavailable:
        return self._fetch(url, offline)

    def retain(self, files: set[str]) -> None:
        """Let go of every other file's contents."""
        self._known = {file: each for file, each in self._known.items() if file in files}
        self._globbed = {each: found for each, found in self._globbed.items() if each in files}

    def _contents(self, file: str) -> _Contents | None:
        """A folder counts as no file: `.env` is often a virtual environment."""
        try:
            status = os.stat(file)
        except PermissionError as error:
            return self._remember(file, error, None)
        except (OSError, ValueError):
            return None
        if stat.S_ISDIR(status.st_mode):
            return None
        signature = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        known = self._known.get(file)
        if known and known.signature == signature:
            return known
        is_settled = abs(time.time() - status.st_mtime) > _CLOCK_STEP_SECONDS
        return self._remember(file, _read(file, status), signature if is_settled else None)

    def _remember(self, file: str, data: bytes | OSError, signature: object) -> _Contents:
        known = self._known.get(file)
        if known is None or not _is_same(known.data, data):
            known = self._known[file] = _Contents(file, data)
        known.signature = signature
        return known


def _read(file: str, status: os.stat_result) -> bytes | OSError:
    if not stat.S_ISREG(status.st_mode):
        return OSError(errno.EINVAL, "it is a pipe or a device, not a regular file")
    try:
        # The file may have become a pipe since it was looked at.
        flags = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_BINARY", 0)
        with open(os.open(file, flags), "rb") as stream:
            data = stream.read(min(status.st_size, limits.FILE_BYTES) + 1) or b""
    except OSError as error:
        return error
    return OSError(errno.EFBIG, "it is too large") if len(data) > limits.FILE_BYTES else data


def _is_same(one: bytes | OSError, other: bytes | OSError) -> bool:
    if isinstance(one, OSError) and isinstance(other, OSError):
        return one.errno == other.errno
    return one == other
