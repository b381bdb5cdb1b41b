"""Finds the pieces of a file's previous version that its new version can reuse, and moves them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from configlens.core.text import SourceText
from configlens.syntax.tree import Piece, Sequence
from configlens.syntax.yaml.outline import Outline, indent_of, outline

# These are consecutive pieces of a block, each with its offset in the block.
Pieces = list[tuple[int, Piece]]


@dataclass(frozen=True, slots=True, eq=False)
class Block(Piece):
    """The piece of a block mapping or list, whose inner pieces hold its entries."""

    indent: int = 0
    # The number of blocks around it.
    depth: int = 0


class EarlierPieces:
    """The pieces of the previous version. Each is placed in the new version at most once."""

    def __init__(self, text: SourceText, earlier: Iterable[Piece]) -> None:
        self._text = text
        self._placed: set[Piece] = set()
        self._by_content: defaultdict[str, list[Piece]] = defaultdict(list)
        self._blocks: defaultdict[int, list[tuple[int, Block]]] = defaultdict(list)
        for _, piece in reversed(_flatten([(0, top) for top in earlier], 0)):
            self._by_content[piece.span.fragment.content].append(piece)
            if isinstance(piece, Block):
                self._blocks[piece.depth].append((piece.span.fragment.offset, piece))
        for blocks in self._blocks.values():
            blocks.sort(key=lambda block: block[0])

    def take(self, content: str, offset: int, fits: Callable[[Piece], bool]) -> Piece | None:
        """Move a piece with exactly this text to `offset` in the file, if there is one."""
        candidates = self._by_content.get(content, [])
        while candidates:
            piece = candidates.pop()
            # A broken piece is read again, because its finding depends on its neighbours.
            if not piece.findings and fits(piece) and self.place([(0, piece)], offset):
                return piece
        return None

    def place(self, pieces: Pieces, offset: int) -> bool:
        """Move the pieces into a block at `offset`, unless one of them is placed already."""
        parts = _flatten(pieces, offset)
        if not self._placed.isdisjoint([part for _, part in parts]):
            return False
        for start, part in parts:
            fragment = part.span.fragment
            fragment.text, fragment.offset = self._text, start
            self._placed.add(part)
        return True

    def unchanged_ends(
        self, content: str, offset: int, depth: int
    ) -> tuple[Pieces, Outline, Pieces] | None:
        """Return the pieces before an edit, the outline of the text around it, and those after it.

        Return None if the whole block must be outlined, as when its indentation may have changed.
        """
        blocks = self._blocks.get(depth)
        if not blocks:
            return None
        following = bisect_left(blocks, offset, key=lambda block: block[0])
        nearby = blocks[max(following - 1, 0) : following + 1]
        _, block = min(nearby, key=lambda block: abs(block[0] - offset))
        before = _unchanged_start(block, content)
        start = block.inner[len(before)][0] if before else 0
        after = _unchanged_end(block, content, len(before) + 1 if before else 0)
        middle = content[start : after[0][0] if after else len(content)]
        shape = outline(middle) if (before or after) and indent_of(middle) == block.indent else None
        is_list = isinstance(block.root, Sequence)
        if shape is None or (shape.indent, shape.is_list) != (block.indent, is_list):
            return None
        bounds = [start + bound for bound in shape.bounds]
        return before, Outline(is_list, block.indent, bounds), after


def _unchanged_start(block: Block, content: str) -> Pieces:
    """Return the first valid pieces, but not the last unchanged one, which new lines may extend."""
    old, inner = block.span.fragment.content, block.inner
    changed = bisect_left(inner, True, key=lambda part: not content.startswith(old[: part[0]]))
    broken = (index for index, (_, piece) in enumerate(inner) if piece.findings)
    return list(inner[: max(min(changed - 2, next(broken) if block.findings else changed), 0)])


def _unchanged_end(block: Block, content: str, first: int) -> Pieces:
    """Return the last valid pieces at their new offsets, but none before the index `first`."""
    old, inner = block.span.fragment.content, block.inner
    growth, earliest = len(content) - len(old), inner[first][0] if first else 0

    def is_unchanged(part: tuple[int, Piece]) -> bool:
        # The line end before the piece must be unchanged too.
        return part[0] + growth >= earliest and content.endswith(old[part[0] - 1 :])

    broken = [index for index, (_, piece) in enumerate(inner) if block.findings and piece.findings]
    lowest = max(first, broken[-1] + 1 if broken else 1)
    unchanged = bisect_left(inner, True, lowest, key=is_unchanged)
    return [(start + growth, piece) for start, piece in inner[unchanged:]]


def _flatten(pieces: Iterable[tuple[int, Piece]], offset: int) -> Pieces:
    """Return the pieces and all those nested in them, in order, each with `offset` added."""
    parts: Pieces = []
    for start, piece in pieces:
        parts.append((offset + start, piece))
        if piece.inner:
            parts += _flatten(piece.inner, offset + start)
    return parts
