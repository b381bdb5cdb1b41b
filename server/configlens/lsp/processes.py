"""Tells whether the editor's process still runs, so that the server can end with it."""

import os
import sys


def is_alive(process_id: int | None) -> bool:
    """Return whether the process is known to be running. From inside a container, it is not."""
    if not process_id or process_id < 0:
        return False
    try:
        return _is_running(process_id)
    except (OSError, OverflowError) as error:
        return isinstance(error, PermissionError)


if sys.platform == "win32":
    import _winapi

    def _is_running(process_id: int) -> bool:
        # On Windows, `os.kill` would end the process.
        handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, process_id)
        try:
            return _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT
        finally:
            _winapi.CloseHandle(handle)

else:

    def _is_running(process_id: int) -> bool:
        os.kill(process_id, 0)
        return True
