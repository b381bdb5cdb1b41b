"""Reads files for the server, the commands and the library. An editor's unsaved text wins."""

import errno
import importlib
import os
import stat
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from unicodedata import normalize

from configlens.core import file_names, limits
from configlens.core.text import SourceText, Unreadable, decode
from configlens.engine.host import PendingError, SearchResult
from configlens.project.system_host.boundary import Boundary
from configlens.project.system_host.folders import FolderReader, is_settled, signature_of
from configlens.project.system_host.globbing import Glob
from configlens.project.system_host.text_search import TextSearch
from configlens.project.system_host.variable_names import copy_of
from configlens.schema.documents import Unavailable
from configlens.syntax.parse import TOO_LARGE

# Checking a glob takes one stat for each folder. In a tree so large that this takes longer than the
# time below, the server does not repeat the check at every keystroke.
_SLOW_GLOB_SECONDS = 0.005
_NO_FILE = FileNotFoundError(errno.ENOENT, "there is no such file")
_NO_NETWORK = Unavailable("remote schemas are not fetched here")


@dataclass(eq=False)
class _Contents:
    """A file's bytes or the error from reading it, with the signature that the file had then."""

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


@dataclass(frozen=True, slots=True)
class _SlowResult:
    """The result of a slow glob, which is reused without a check until the given time."""

    files: tuple[str, ...]
    boundary: Boundary | None
    good_until: float


class DiskHost:
    """Reads files, and reads each again only when it has changed.

    `buffers` holds the editor's open documents by path. `is_polled` says that the same calls are
    repeated many times a second, so that a slow glob may return a result that is a moment old,
    and a search runs in the background.
    """

    def __init__(
        self,
        environ: Mapping[str, str] | None = None,
        fetch: Callable[[str, bool], SourceText | Unavailable] = lambda *_: _NO_NETWORK,
        *,
        is_polled: bool = False,
    ) -> None:
        self._is_polled = is_polled
        self.environ = copy_of(os.environ if environ is None else environ)
        self.buffers: Mapping[str, SourceText] = {}
        self._fetch = fetch
        self._known: dict[str, _Contents] = {}
        self._folders = FolderReader()
        self._globs: dict[str, Glob] = {}
        self._slow_globs: dict[str, _SlowResult] = {}
        self._searches: dict[tuple[str, tuple[str, ...]], TextSearch] = {}
        self._imports: dict[tuple[str, ...], threading.Thread] = {}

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

    def spelling(self, path: str) -> str:
        folder, name = os.path.split(path)
        if not name or path in self.buffers or not self.exists(path):
            return file_names.with_usual_drive(path)
        # Only a name that is also found in another form can have been written in the wrong one.
        forms = {name.swapcase(), normalize("NFC", name), normalize("NFD", name)} - {name}
        if forms and not any(self.exists(os.path.join(folder, form)) for form in forms):
            return path
        names = self._folders.listing(self.real_path(folder))
        alike = (other for other in names if file_names.folded(other) == file_names.folded(name))
        return os.path.join(self.spelling(folder), name if name in names else next(alike, name))

    def exists(self, path: str) -> bool:
        return path in self.buffers or os.path.exists(path)

    def is_file(self, path: str) -> bool:
        try:
            return not stat.S_ISDIR(os.stat(path).st_mode)
        except (OSError, ValueError):
            return path in self.buffers

    def glob(self, pattern: str, boundary: Boundary | None = None) -> tuple[str, ...]:
        """Return the matching files. Given a boundary, the search looks at nothing outside it."""
        started = time.monotonic()
        slow = self._slow_globs.get(pattern)
        if slow and started < slow.good_until and slow.boundary is boundary:
            return slow.files
        if pattern not in self._globs:
            self._globs[pattern] = Glob(pattern)
        files = self._globs[pattern].files(boundary)
        if self._is_polled and (seconds := time.monotonic() - started) > _SLOW_GLOB_SECONDS:
            good_until = started + seconds + max(1, 4 * seconds)
            self._slow_globs[pattern] = _SlowResult(files, boundary, good_until)
        return files

    def search(
        self, pattern: str, regexes: tuple[str, ...], boundary: Boundary | None = None
    ) -> SearchResult:
        """Search the saved text of the files that match a glob."""
        search = self._searches.get((pattern, regexes))
        if search is None or search.boundary is not boundary:
            search = self._searches[pattern, regexes] = TextSearch(pattern, regexes, boundary)
        return search.latest() if self._is_polled else search.run()

    def expire_searches(self) -> None:
        """Repeat the slow globs and the searches soon, because files are known to have changed."""
        self._slow_globs = {}
        for search in self._searches.values():
            search.expire()

    def preload(self, modules: tuple[str, ...]) -> None:
        """Import on another thread, so that the server answers about other files meanwhile."""
        if self._is_polled and modules not in self._imports:
            self._imports[modules] = threading.Thread(target=_import, args=modules, daemon=True)
            self._imports[modules].start()
        if self._is_polled and self._imports[modules].is_alive():
            raise PendingError

    def fetch(self, url: str, offline: bool) -> SourceText | Unavailable:
        return self._fetch(url, offline)

    def retain(self, files: set[str]) -> None:
        """Forget everything but these files and glob patterns."""
        self._known = {file: known for file, known in self._known.items() if file in files}
        self._globs = {pattern: glob for pattern, glob in self._globs.items() if pattern in files}
        self._searches = {
            key: search
            for key, search in self._searches.items()
            if key[0] in files or search.is_new
        }
        self._slow_globs = {
            pattern: result for pattern, result in self._slow_globs.items() if pattern in files
        }

    def _contents(self, file: str) -> _Contents | None:
        """Return None for a missing file or a folder, as `.env` is often a virtual environment."""
        try:
            status = os.stat(file)
        except PermissionError as error:
            return self._remember(file, error, None)
        except (OSError, ValueError):
            return None
        if stat.S_ISDIR(status.st_mode):
            return None
        signature = signature_of(status)
        known = self._known.get(file)
        if known and known.signature == signature:
            return known
        return self._remember(file, _read(file, status), signature if is_settled(status) else None)

    def _remember(self, file: str, data: bytes | OSError, signature: object) -> _Contents:
        """Store what was read. Equal data keeps its object, so that cached results stay valid."""
        known = self._known.get(file)
        if known is None or not _is_same(known.data, data):
            known = self._known[file] = _Contents(file, data)
        known.signature = signature
        return known


def _import(*modules: str) -> None:
    for module in modules:
        importlib.import_module(module)


def _read(file: str, status: os.stat_result) -> bytes | OSError:
    if not stat.S_ISREG(status.st_mode):
        return OSError(errno.EINVAL, "it is a pipe or a device, not a regular file")
    try:
        # Opening must not block, in case the file has been replaced by a pipe since the stat.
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
