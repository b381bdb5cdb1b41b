"""Converts between character offsets and LSP positions."""

from dataclasses import dataclass

from lsprotocol import types

from configlens.core.spans import Span
from configlens.core.text import SourceText

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass(frozen=True, slots=True)
class Positions:
    """A converter for the position encoding that was agreed with the client."""

    encoding: str = "utf-16"

    def offset(self, text: SourceText, position: types.Position) -> int:
        """Return the position's offset, clamped to the end of its line or of the file."""
        if position.line >= len(text.line_starts):
            return len(text.content)
        prefix = text.line(position.line)[: position.character]
        if not prefix.isascii():
            codec, unit_bytes = _CODECS[self.encoding]
            encoded = prefix.encode(codec, "replace")[: position.character * unit_bytes]
            prefix = encoded.decode(codec, "ignore")
        return text.line_starts[position.line] + len(prefix)

    def position(self, text: SourceText, offset: int) -> types.Position:
        line, column = text.position(offset)
        prefix = text.content[offset - column : offset]
        if not prefix.isascii():
            codec, unit_bytes = _CODECS[self.encoding]
            column = len(prefix.encode(codec, "replace")) // unit_bytes
        return types.Position(line, column)

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.text, span.start), self.position(span.text, span.end))
