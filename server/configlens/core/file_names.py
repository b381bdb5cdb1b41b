"""Converts between the forms of a file's name, on every system."""

import os
import re
import unicodedata
from urllib.parse import unquote, urlsplit

_DRIVE_IN_URI = re.compile(r"/[A-Za-z]:(?=/|$)")


def with_usual_drive(path: str) -> str:
    """Write a drive letter in upper case, as Windows does, so that equal paths compare equal."""
    return path[0].upper() + path[1:] if os.name == "nt" and path[1:2] == ":" else path


def absolute(path: str | os.PathLike[str]) -> str:
    return with_usual_drive(os.path.abspath(path))


def relative(path: str, start: str | None = None) -> str:
    """Return the way from a folder to a path, or the path itself if it is on another drive."""
    try:
        return os.path.relpath(path, start)
    except ValueError:
        return path


def is_inside(path: str, folder: str) -> bool:
    """Say whether a path is a folder or lies below it, by their names alone."""
    return os.path.join(path, "").startswith(os.path.join(folder, ""))


def file_of(uri: str) -> str:
    """Return the path that a `file:` URI names. On Windows, its host is a file server."""
    parts = urlsplit(uri)
    path = unquote(parts.path, errors="surrogateescape")
    if os.name == "nt" and parts.netloc[1:] == ":":
        path = parts.netloc + path
    elif os.name == "nt" and _DRIVE_IN_URI.match(path):
        path = path[1:]
    elif parts.netloc not in ("", "localhost"):
        path = f"//{unquote(parts.netloc)}{path}"
    return with_usual_drive(os.path.normpath(path))


def server_of(path: str) -> str | None:
    """Return the file server that Windows would contact to read a path."""
    drive = os.path.splitdrive(path)[0].replace("/", "\\").lower()
    return drive.rpartition("\\")[0] if drive.startswith("\\\\") else None


def folded(name: str) -> str:
    """Return the form in which a file system that ignores case and accents' encoding compares."""
    return unicodedata.normalize("NFC", name).casefold()
