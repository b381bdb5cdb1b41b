"""Decodes a file's bytes to text, and converts offsets in the text to lines and columns."""

import codecs
import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

LONE_CARRIAGE_RETURN = re.compile(r"\r(?!\n)")
_UTF_16_TEXT = re.compile(rb"(?:[\t\r\n -~]\0){3}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Without a byte order mark, the zero bytes of the first character give the encoding, provided that
# the character is ASCII (YAML 1.2, section 5.2).
_ZERO_BYTES = (
    (re.compile(rb"\0\0\0[^\0]"), "utf-32-be"),
    (re.compile(rb"[^\0]\0\0\0"), "utf-32-le"),
    (re.compile(rb"\0[^\0]"), "utf-16-be"),
    (re.compile(rb"[^\0]\0"), "utf-16-le"),
)


@dataclass(frozen=True, slots=True)
class Unreadable:
    """Why a file cannot be read as text. It is reported at the end of the readable part."""

    reason: str
    help: str | None = None
    too_large: bool = False


APPENDED_UTF_16 = Unreadable(
    "From here on the file is UTF-16, as PowerShell's >> writes it, and above it is UTF-8",
    "type these lines again, and save the file as UTF-8",
)


@dataclass(frozen=True, eq=False)
class SourceText:
    """One version of a file's text.

    It is compared by identity: the same object means the same version of the same file.
    """

    file: str
    content: str
    unreadable: Unreadable | None = None
    # The encoding on disk. An editor's text counts as UTF-8.
    encoding: str = "utf-8"

    @cached_property
    def line_starts(self) -> list[int]:
        lines = with_line_feeds(self.content).split("\n")
        return [0, *accumulate([len(line) + 1 for line in lines[:-1]])]

    def replaced(self, start: int, end: int, new: str) -> "SourceText":
        """Return the next version, whose line starts follow from these where that is simple."""
        edited = SourceText(self.file, self.content[:start] + new + self.content[end:])
        # An edit beside a carriage return may join it to a line feed, or part it from one.
        if "\r" not in edited.content[max(start - 1, 0) : start + len(new)]:
            starts, growth = self.line_starts, len(new) - (end - start)
            vars(edited)["line_starts"] = [
                *starts[: bisect_right(starts, start)],
                *(start + line_end.end() for line_end in re.finditer("\n", new)),
                *[later + growth for later in starts[bisect_right(starts, end) :]],
            ]
        return edited

    def position(self, offset: int) -> tuple[int, int]:
        """Return the line and the column (in characters) of an offset, both counting from 0."""
        line = bisect_right(self.line_starts, offset) - 1
        return line, offset - self.line_starts[line]

    def line(self, number: int) -> str:
        """Return the text of a line, counting from 0, without its line ending."""
        starts = self.line_starts
        end = starts[number + 1] if number + 1 < len(starts) else len(self.content)
        return self.content[starts[number] : end].rstrip("\r\n")


def with_line_feeds(content: str) -> str:
    """Replace each lone CR with LF, for parsers that need LF. Offsets stay the same."""
    return LONE_CARRIAGE_RETURN.sub("\n", content) if "\r" in content else content


def decode(file: str, data: bytes) -> SourceText:
    """Decode UTF-8, UTF-16 or UTF-32. Anything else is unreadable: code pages are not guessed."""
    encoding = _detect_encoding(data)
    if encoding.startswith("utf-8") and (start := _utf_8_before_utf_16(data)):
        return SourceText(file, start, APPENDED_UTF_16)
    binary = SourceText(file, "", Unreadable("This is a binary file, not text"))
    try:
        content = data.decode(encoding)
    except UnicodeDecodeError as error:
        if b"\0" in data:
            return binary
        reason = f"The file is not valid UTF-8: byte 0x{error.object[error.start]:02X} is from "
        return SourceText(
            file,
            error.object[: error.start].decode("utf-8", "replace"),
            Unreadable(reason + "another encoding", "save the file as UTF-8"),
        )
    return binary if "\0" in content else SourceText(file, content, encoding=encoding)


def _utf_8_before_utf_16(data: bytes) -> str | None:
    """Return the start of a file whose rest is UTF-16, as where a line was appended on Windows."""
    zero = data.find(b"\0")
    if zero < 2 or not _UTF_16_TEXT.match(data, zero - 1):
        return None
    try:
        start = data[: zero - 1].removesuffix(codecs.BOM_UTF16_LE).decode("utf-8-sig")
    except UnicodeDecodeError:
        return None
    return None if _CONTROL.search(start) else start


def _detect_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    for pattern, encoding in _ZERO_BYTES:
        if pattern.match(data):
            return encoding
    return "utf-8"


def line_end_of(content: str) -> str:
    """Return the first line end in the text, or a line feed if it has none."""
    first = re.search(r"\r\n?|\n", content)
    return first.group() if first else "\n"
