"""Decides when to download each remote schema, and keeps the last good version of it."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from configlens.core import limits
from configlens.core.redaction import mask_secrets
from configlens.core.text import SourceText, decode
from configlens.engine.host import PendingError
from configlens.engine.inputs import is_offline
from configlens.project.system_host import schema_copies
from configlens.project.system_host.urls import with_credentials_of
from configlens.schema import schema_store
from configlens.schema.documents import NOT_A_SCHEMA, RedirectedText, Unavailable
from configlens.schema.recognition import is_blank_text, looks_like_schema

DOWNLOAD_SECONDS = 10.0
# A schema can refer to hundreds of others, each on a server that does not answer.
TOTAL_WAIT_SECONDS = 30.0
RETRY_SECONDS = 60.0
FRESH_SECONDS = 24 * 3600.0
# A menu of code actions waits this long for the first download of SchemaStore's catalogue.
CATALOGUE_WAIT_SECONDS = 2.0

_DOWNLOADS_AT_ONCE = 8
_PENDING = Unavailable("it is being fetched", pending=True)
_OFFLINE = Unavailable("configlens is offline and has no cached copy")
_OUT_OF_TIME = Unavailable("other remote schemas used up the time for fetching")


@dataclass(slots=True)
class _Entry:
    """The state of one URL. `file` is the path of its copy on disk."""

    file: str
    text: SourceText | None = None
    failure: Unavailable = _PENDING
    # The time of the next download. It is wall-clock time, which advances while a machine sleeps.
    due: float = 0.0
    is_fetching: bool = False
    # When the latest download in the background began, by the monotonic clock.
    started: float = 0.0
    # The modification time that the copy on disk had when it was last read.
    copy_seen: float | None = None


class RemoteSchemas:
    """Serves remote schemas from memory, from the cache folder or from the network.

    With `wait`, `fetch` blocks until a download ends. Without it, `fetch` returns at once, and a
    background thread downloads the schema and then calls `on_arrival`.
    """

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
        """Return a schema's text, which is the same object for as long as it is unchanged.

        `CONFIGLENS_OFFLINE` in the process applies even to a config with variables of its own.
        """
        with self._lock:
            entry = self._entries.get(url)
            if entry is None:
                self._folder = self._folder or schema_copies.default_folder()
                entry = self._entries[url] = _Entry(schema_copies.file_for(url, self._folder))
            if entry.text is None and not entry.is_fetching:
                _load_copy(url, entry)
            if offline or is_offline(os.environ):
                return entry.text or _OFFLINE
            if not entry.is_fetching and time.time() >= entry.due:
                if self._wait:
                    self._refresh_now(url, entry)
                else:
                    entry.is_fetching, entry.started = True, time.monotonic()
                    threading.Thread(
                        target=self._refresh_later, args=(url, entry), name="schema", daemon=True
                    ).start()
            is_awaited = entry.is_fetching and url == schema_store.CATALOGUE_URL and not entry.text
            if is_awaited and time.monotonic() < entry.started + CATALOGUE_WAIT_SECONDS:
                raise PendingError
            return entry.text or entry.failure

    def _refresh_now(self, url: str, entry: _Entry) -> None:
        started = time.monotonic()
        if started - self._last_wait > RETRY_SECONDS:
            self._waited = 0.0
        seconds = min(DOWNLOAD_SECONDS, TOTAL_WAIT_SECONDS - self._waited)
        if seconds <= 0:
            _record(entry, _OUT_OF_TIME)
            return
        _record(entry, _download_schema(url, entry, seconds))
        self._last_wait = time.monotonic()
        self._waited += self._last_wait - started

    def _refresh_later(self, url: str, entry: _Entry) -> None:
        with self._slots:
            answer = _download_schema(url, entry, DOWNLOAD_SECONDS)
        with self._lock:
            _record(entry, answer)
        self._on_arrival()


def _record(entry: _Entry, answer: SourceText | Unavailable) -> None:
    """Store a download's result. The earlier text stays after a failure, or if it is the same."""
    entry.is_fetching = False
    if isinstance(answer, Unavailable):
        entry.failure, entry.due = answer, time.time() + RETRY_SECONDS
        return
    entry.due = time.time() + _lifetime_of(answer)
    if entry.text is None or _version_of(entry.text) != _version_of(answer):
        entry.text = answer


def _lifetime_of(text: SourceText) -> float:
    """Return how long a download is used. A blank one may be an error, so it is soon retried."""
    return RETRY_SECONDS if is_blank_text(text) else FRESH_SECONDS


def _version_of(text: SourceText) -> tuple[str, str | None]:
    return text.content, text.redirected_to if isinstance(text, RedirectedText) else None


def _download_schema(url: str, entry: _Entry, seconds: float) -> SourceText | Unavailable:
    """Download a schema, and save a copy of it. A blank one never replaces one with rules."""
    # The HTTP library is slow to import, and most runs download nothing.
    from configlens.project.system_host.download import download

    response = download(url, seconds)
    if isinstance(response, Unavailable):
        return response
    text = _as_schema(url, response.data, response.redirected_to)
    if text is None or (entry.text and is_blank_text(text) and not is_blank_text(entry.text)):
        return NOT_A_SCHEMA
    schema_copies.write_copy(entry.file, response.data, response.redirected_to)
    return text


def _as_schema(url: str, data: bytes, redirected_to: str | None) -> SourceText | None:
    """Decode the body of a response, or return None if it is not a schema."""
    text = decode(mask_secrets(url), data)
    is_usable = (
        schema_store.read_catalogue if url == schema_store.CATALOGUE_URL else looks_like_schema
    )
    if len(data) > limits.FILE_BYTES or not is_usable(text):
        return None
    if redirected_to is None:
        return text
    # The schema's relative references need the same password as the schema did.
    base = with_credentials_of(url, redirected_to)
    return RedirectedText(text.file, text.content, redirected_to=base)


def _load_copy(url: str, entry: _Entry) -> None:
    """Fill the entry from its copy on disk, unless that is missing, unreadable or corrupt."""
    with suppress(OSError, ValueError):
        changed = os.path.getmtime(entry.file)
        if changed == entry.copy_seen or not os.path.isfile(entry.file):
            return
        entry.copy_seen = changed
        entry.text = _as_schema(url, *schema_copies.read_copy(entry.file))
        if entry.text:
            entry.due = min(changed, time.time()) + _lifetime_of(entry.text)
