"""Records the files that this process opens and the folders that it lists."""

import os
import sys
from contextlib import contextmanager

_EVENTS = ("open", "os.listdir", "os.scandir")
_recordings = []


def _record(event, arguments):
    if _recordings and event in _EVENTS and isinstance(arguments[0], str | bytes | os.PathLike):
        _recordings[-1].add(os.path.realpath(os.fsdecode(arguments[0])))


# An audit hook cannot be removed, so there is one, which is idle between recordings.
sys.addaudithook(_record)


@contextmanager
def recorded_reads():
    """Provide a set that collects the real path of everything that is opened or listed."""
    _recordings.append(set())
    try:
        yield _recordings[-1]
    finally:
        _recordings.pop()
