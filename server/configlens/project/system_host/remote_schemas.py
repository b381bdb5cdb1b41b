"""Remote schemas: when each is fetched, and the copies kept in memory and on disk."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from configlens.core import limits
from configlens.core.redaction import mask_secrets
from configlens.core.text import SourceText, decode
from configlens.schema.documents import NOT_A_SCHEMA, Unavailable, looks_like_schema

DOWNLOAD_SECONDS = 10.0
# A schema can refer to hundreds of others, each on a server that does not answer.
TOTAL_WAIT_SECONDS = 30.0
RETRY_SECONDS = 60.0
FRESH_SECONDS = 24 * 3600.0

_DOWNLOADS_AT_ONCE = 8
_PENDING = Unavailable("it is being fetched", pending=True)
_OFFLINE = Unavailable("configlens is offline and has no cached copy")
_OUT_OF_TIME = Unavailable("other remote schemas used up the time for fetching")


@dataclass(slots=True)
class _Entry:
    file: str
    text: SourceText | None = None
    failure: Unavailable = _PENDING
    # When to ask the server next, by the wall clock, which runs on while the machine sleeps.
    due: float = 0.0
    is_fetching: bool = False
    # The time of change of the copy on disk that was read last.
    copy_seen: float | None = None


class RemoteSchemas:
    """With `wait`, `fetch` blocks. Without, a thread downloads and then calls `on_arrival`."""

    def __init__(
        self,
        *,
        wait: bool,
        on_arrival: Callable[[], None] = lambda: None,
        folder: str | None = None,
    ) -> None:
        self._wait = wait
        self._on_arrival = on_arrival
        self._folder = folder
        self._entries: dict[str, _Entry] = {}
        self._lock = threading.Lock()
        self._slots = threading.Semaphore(_DOWNLOADS_AT_ONCE)
        self._waited = 0.0
        self._last_wait = 0.0

    def fetch(self, url: str, offline: bool = False) -> SourceText | Unavailable:
        """The answer is the very same object for as long as nothing changes."""
        with self._lock:
            entry = self._entries.get(url)
            if entry is None:
                entry = self._entries[url] = _Entry(self._file_for(url))
            if entry.text is None and not entry.is_fetching:
                _load_copy(url, entry)
            if offline:
                return entry.text or _OFFLINE
            if not entry.is_fetching and time.time() >= entry.due:
                if self._wait:
                    self._refresh_now(url, entry)
                else:
                    entry.is_fetching = True
                    threading.Thread(
                        target=self._refresh_later, args=(url, entry), name="schema", daemon=True
                    ).start()
            return entry.text or entry.failure

    def _file_for(self, url: str) -> str:
        from hashlib import sha256

        if self._folder is None:
            from platformdirs import user_cache_dir

            root = os.environ.get("CONFIGLENS_CACHE_DIR") or user_cache_dir("configlens", False)
            self._folder = os.path.join(os.path.abspath(root), "schemas")
        # Even the hash of a password would let it be guessed.
        name = mask_secrets(url).encode("utf-8", "backslashreplace")
        return os.path.join(self._folder, sha256(name).hexdigest())

    def _refresh_now(self, url: str, entry: _Entry) -> None:
        started = time.monotonic()
        if started - self._last_wait > RETRY_SECONDS:
            self._waited = 0.0
        seconds = min(DOWNLOAD_SECONDS, TOTAL_WAIT_SECONDS - self._waited)
        if seconds <= 0:
            _record(entry, _OUT_OF_TIME)
            return
        _record(entry, _obtain(url, entry.file, seconds))
        self._last_wait = time.monotonic()
        self._waited += self._last_wait - started

    def _refresh_later(self, url: str, entry: _Entry) -> None:
        with self._slots:
            answer = _obtain(url, entry.file, DOWNLOAD_SECONDS)
        with self._lock:
            _record(entry, answer)
        self._on_arrival()


def _record(entry: _Entry, answer: SourceText | Unavailable) -> None:
    """A failure leaves the text in place, and an equal text leaves the same object."""
    entry.is_fetching = False
    if isinstance(answer, Unavailable):
        entry.failure, entry.due = answer, time.time() + RETRY_SECONDS
        return
    entry.due = time.time() + FRESH_SECONDS
    if entry.text is None or entry.text.content != answer.content:
        entry.text = answer


def _obtain(url: str, file: str, seconds: float) -> SourceText | Unavailable:
    # urllib and ssl are slow to import, and most runs fetch nothing.
    from configlens.project.system_host.download import download

    data = download(url, seconds)
    if isinstance(data, Unavailable):
        return data
    text = _as_schema(url, data)
    if text is None:
        return NOT_A_SCHEMA
    _save_copy(file, data)
    return text


def _as_schema(url: str, data: bytes) -> SourceText | None:
    text = decode(mask_secrets(url), data)
    return text if len(data) <= limits.FILE_BYTES and looks_like_schema(text) else None


def _load_copy(url: str, entry: _Entry) -> None:
    """A copy that is missing, unreadable or corrupt is no copy."""
    with suppress(OSError, ValueError):
        changed = os.path.getmtime(entry.file)
        if changed == entry.copy_seen or not os.path.isfile(entry.file):
            return
        entry.copy_seen = changed
        with open(entry.file, "rb") as stream:
            entry.text = _as_schema(url, stream.read(limits.FILE_BYTES + 1))
        if entry.text:
            entry.due = min(changed, time.time()) + FRESH_SECONDS


def _save_copy(file: str, data: bytes) -> None:
    """Another process may be reading the file, so it is replaced in one step."""
    import tempfile

    with suppress(OSError, ValueError):
        os.makedirs(os.path.dirname(file), exist_ok=True)
        handle, draft = tempfile.mkstemp(dir=os.path.dirname(file), suffix=".part")
        try:
            with open(handle, "wb") as stream:
                stream.write(data)
            os.replace(draft, file)
        except OSError:
            os.unlink(draft)
