"""Splits the client's byte stream into messages, and recovers from a wrong or missing length.

The reader in pygls accepts one spelling of the header, and after a wrong length it loses the
messages that follow or waits for ever.
"""

import re
from collections.abc import Iterator
from typing import BinaryIO

# This is not anchored at the start, because what is left of a broken message may precede it.
# Valid JSON cannot contain it, since a JSON string cannot contain a line break.
_LENGTH_HEADER = re.compile(rb"content-length[ \t]*:[ \t]*(\d{1,15})[ \t]*\r?\n", re.IGNORECASE)
_LONGEST_HEADER = 64


def message_bodies(stream: BinaryIO) -> Iterator[bytes]:
    """Yield the body of each message. Headers that give no length yield an empty body."""
    length: int | None = None
    has_headers = False
    # A length that is slightly too great makes the start of the next header part of the body.
    body_tail = b""
    while line := stream.readline():
        header = _length_header(body_tail + line)
        body_tail = b""
        if header:
            length = int(header[1])
        if header or line.strip():
            has_headers = True
        elif has_headers:
            body, length = _read_body(stream, length or 0)
            has_headers = length is not None
            body_tail = body[-_LONGEST_HEADER:]
            yield body


def _read_body(stream: BinaryIO, length: int) -> tuple[bytes, int | None]:
    """Return the body, and the next message's length if its header cut this body short."""
    body = bytearray()
    while line := stream.readline(length - len(body)):
        body += line
        if header := _length_header(line):
            return bytes(body[: -len(header[0])]), int(header[1])
    return bytes(body), None


def _length_header(line: bytes) -> re.Match[bytes] | None:
    return _LENGTH_HEADER.search(line[-_LONGEST_HEADER:])
