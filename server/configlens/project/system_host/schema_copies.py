"""Stores the copies of remote schemas in the user's cache folder.

A copy is the response's body, in a file that is named by the hash of its URL. If the request was
redirected, a second file beside it holds the final URL. Other versions of configlens share the
folder, so these names and contents must not change.
"""

import os
import re
import time
from contextlib import suppress

from configlens.core import limits
from configlens.schema.documents import is_url

_REDIRECT_SUFFIX = ".redirect"
_PAUSES = (0.01, 0.05, 0.2, 0.5)
# This is separate from the masking of secrets in output, whose rules may change.
_PASSWORD = re.compile(
    r"(^\w+://[^\s/:]*:)[^\s/]+(?=@)|([?&](?:password|passwd|pwd)=)[^&]+", re.IGNORECASE
)


def default_folder() -> str:
    from platformdirs import user_cache_dir

    root = os.environ.get("CONFIGLENS_CACHE_DIR") or user_cache_dir("configlens", False)
    return os.path.join(os.path.abspath(root), "schemas")


def file_for(url: str, folder: str) -> str:
    """Return the path of a URL's copy. It omits the password, which a hash would let one guess."""
    from hashlib import sha256

    name = _PASSWORD.sub(r"\1\2[REDACTED]", url).encode("utf-8", "backslashreplace")
    return os.path.join(folder, sha256(name).hexdigest())


def read_copy(file: str) -> tuple[bytes, str | None]:
    """Return the body and the URL that it was redirected to. Raise `OSError` if there is none."""
    data = _read(file)
    if not os.path.isfile(file + _REDIRECT_SUFFIX):
        return data, None
    redirected_to = _read(file + _REDIRECT_SUFFIX).decode("utf-8", "replace")
    if not is_url(redirected_to):
        raise OSError("the copy is corrupt")
    return data, redirected_to


def write_copy(file: str, data: bytes, redirected_to: str | None) -> None:
    """Save a copy if the folder can be written. The body goes last, as readers watch its time."""
    with suppress(OSError, ValueError):
        os.makedirs(os.path.dirname(file), exist_ok=True)
        if redirected_to:
            _replace(file + _REDIRECT_SUFFIX, redirected_to.encode())
        else:
            with suppress(FileNotFoundError):
                os.unlink(file + _REDIRECT_SUFFIX)
        _replace(file, data)


def _read(file: str) -> bytes:
    with open(file, "rb") as stream:
        return stream.read(limits.FILE_BYTES + 1)


def _replace(file: str, data: bytes) -> None:
    """Replace a file in one step, because another process may be reading it."""
    import tempfile

    handle, draft = tempfile.mkstemp(dir=os.path.dirname(file), suffix=".part")
    try:
        with open(handle, "wb") as stream:
            stream.write(data)
        _move_over(draft, file)
    except OSError:
        os.unlink(draft)
        raise


def _move_over(draft: str, file: str) -> None:
    """Windows refuses to replace a file while it is open, which a reader ends within a moment."""
    for seconds in _PAUSES if os.name == "nt" else ():
        with suppress(PermissionError):
            return os.replace(draft, file)
        time.sleep(seconds)
    return os.replace(draft, file)
