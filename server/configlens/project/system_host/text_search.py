"""Searches the text of many files, and reads each again only when it has changed."""

import os
import re
import stat
import threading
import time

from configlens.engine.host import PendingError, SearchResult
from configlens.project.system_host.boundary import Boundary
from configlens.project.system_host.folders import is_settled, signature_of
from configlens.project.system_host.globbing import Glob

_MOST_FILES = 50_000
# A larger file is generated data.
_LARGEST_FILE = 1_000_000
# A search of a small project ends within this time, so its first result is waited for.
_WAIT_SECONDS = 0.02
# Between two passes, a search rests for this long, or for this many times a pass's own time.
_REST_SECONDS, _REST_FACTOR = 1.0, 400
_LONGEST_REST_SECONDS = 30
_NEW_SECONDS = 5


class TextSearch:
    """One search, with what it last found in each file."""

    def __init__(self, pattern: str, regexes: tuple[str, ...], boundary: Boundary | None) -> None:
        self.boundary = boundary
        self._glob = Glob(pattern)
        self._regexes = [re.compile(regex.encode()) for regex in regexes]
        self._known: dict[str, tuple[int | None, tuple[str, ...]]] = {}
        self._result: SearchResult | None = None
        self._thread: threading.Thread | None = None
        self._ended = self._rest = 0.0
        self._is_expired = False
        self._new_until: float | None = None

    @property
    def is_new(self) -> bool:
        """Say whether the first background result may still be awaited, so it must be kept."""
        return bool(self._thread) and time.monotonic() < (self._new_until or float("inf"))

    def run(self) -> SearchResult:
        """Search now. The result is the same object for as long as it is equal."""
        files = self._glob.files(self.boundary)[:_MOST_FILES]
        self._known = {file: self._search(file) for file in files}
        result = tuple((file, found) for file, (_, found) in self._known.items() if found)
        if self._result is None or result != self._result:
            self._result = result
        return self._result

    def latest(self) -> SearchResult:
        """Return the last result, and start a pass in the background when one is due."""
        rest = _REST_SECONDS if self._is_expired else self._rest
        is_due = self._thread is None or time.monotonic() >= self._ended + rest
        if is_due and not (self._thread and self._thread.is_alive()):
            self._is_expired = False
            self._thread = threading.Thread(target=self._pass, name="search", daemon=True)
            self._thread.start()
            if self._result is None:
                self._thread.join(_WAIT_SECONDS)
        if self._result is None:
            raise PendingError
        return self._result

    def expire(self) -> None:
        """Let the next pass start after the shortest rest."""
        self._is_expired = True

    def _pass(self) -> None:
        is_first, started = self._result is None, time.thread_time()
        try:
            self.run()
        finally:
            self._result = self._result or ()
            # The first pass reads every file. Later ones mostly look at their signatures.
            rest = (time.thread_time() - started) * _REST_FACTOR / (20 if is_first else 1)
            self._rest = min(max(rest, _REST_SECONDS), _LONGEST_REST_SECONDS)
            self._ended = time.monotonic()
            self._new_until = self._new_until or time.monotonic() + _NEW_SECONDS

    def _search(self, file: str) -> tuple[int | None, tuple[str, ...]]:
        """Return the hash of the file's signature, and the texts that match in it."""
        if self.boundary and not self.boundary.contains(file):
            return None, ()
        try:
            status = os.stat(file)
            signature = hash(signature_of(status))
            if (known := self._known.get(file)) and known[0] == signature:
                return known
            if not stat.S_ISREG(status.st_mode) or status.st_size > _LARGEST_FILE:
                return signature, ()
            with open(file, "rb", buffering=0) as stream:
                data = stream.read(_LARGEST_FILE)
        except (OSError, ValueError):
            return None, ()
        found = dict.fromkeys(text for regex in self._regexes for text in regex.findall(data))
        texts = tuple(text.decode("utf-8", "replace") for text in found)
        return signature if is_settled(status) else None, texts
