"""The documents that the client has open.

pygls has a document store too, but it splits lines at U+2028 and form feeds, which LSP does not,
and it treats two encodings of the same URI as two documents.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from lsprotocol import types

from configlens.core.file_names import file_of
from configlens.core.text import SourceText
from configlens.lsp.positions import Positions
from configlens.schema.documents import uri_of

_DRIVE = re.compile(r"/[A-Za-z]:(?=/|$)")


@dataclass(frozen=True, slots=True)
class Buffer:
    """One version of an open document."""

    # The URI is kept exactly as the client wrote it, because replies must use the same form.
    uri: str
    version: int
    text: SourceText

    def edited(
        self,
        changes: Iterable[types.TextDocumentContentChangeEvent],
        version: int,
        positions: Positions,
    ) -> "Buffer":
        """Return the buffer that results from applying the changes in order."""
        text = self.text
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                start, end = sorted(
                    positions.offset(text, position)
                    for position in (change.range.start, change.range.end)
                )
                text = text.replaced(start, end, change.text)
            else:
                text = SourceText(text.file, change.text)
        return replace(self, version=version, text=text)


Buffers = Mapping[str, Buffer]


@lru_cache(maxsize=256)
def file_for(uri: str) -> str:
    """Return the engine's name for a document: its path, or the URI itself if it has none."""
    if not uri.lower().startswith("file:"):
        return uri
    try:
        file = file_of(uri)
    except ValueError:
        return uri
    # Clients differ in the case of a drive letter, even where the server has no drives.
    return file[:2].upper() + file[2:] if _DRIVE.match(file) else file


def uri_for(file: str, buffers: Buffers) -> str:
    """Return the file's URI, in the client's own form if the file is open."""
    return buffers[file].uri if file in buffers else uri_of(file)
