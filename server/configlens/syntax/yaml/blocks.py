"""Parses a YAML block entry by entry, and reuses the entries whose text has not changed.

This gives both incremental parsing and error recovery: an edit changes the text of one piece, and a
syntax error spoils one piece. Entries that each parse alone mean the same together, because none of
them can have left a quote or a bracket open.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, pairwise
from zlib import crc32

from configlens.core import limits
from configlens.core.findings import Finding, too_many_findings
from configlens.core.spans import Fragment, Span
from configlens.core.text import SourceText
from configlens.syntax.tree import (
    PIECE_LENGTH,
    Entry,
    Mapping,
    Node,
    Opaque,
    Piece,
    Scalar,
    Sequence,
    join_mappings,
    make_mapping,
    make_sequence,
)
from configlens.syntax.yaml import errors
from configlens.syntax.yaml.earlier_pieces import Block, EarlierPieces
from configlens.syntax.yaml.events import read_nodes
from configlens.syntax.yaml.failures import ParseFailure, Problem
from configlens.syntax.yaml.outline import DASH, KEY, Outline, indent_of, outline

# Small entries are parsed in runs. A run ends where an entry's first line hashes to a multiple
# of this, so inserting an entry does not shift the bounds of later runs.
_RUN_MODULUS = 16
# Each level of splitting reads and copies its text again, so large text is split only this deep.
_MAX_SPLIT_DEPTH = 12


class BlockParser:
    """Parses the blocks of one version of a file, reusing pieces of the previous version."""

    def __init__(self, text: SourceText, earlier: Iterable[Piece]) -> None:
        self._text = text
        self._depth = 0
        self._error_count = 0
        self._earlier = EarlierPieces(text, earlier)

    def block(self, content: str, offset: int, key_indent: int = -1) -> Piece | None:
        """Parse `content`, which starts at `offset` in the file, as a block mapping or list.

        `key_indent` is the indentation of the key whose value this is. Return None if the text is
        not a block that such a key can have.
        """
        deepest = _MAX_SPLIT_DEPTH if len(content) > 10 * PIECE_LENGTH else limits.NESTING
        if self._depth >= deepest:
            return None
        ends = self._earlier.unchanged_ends(content, offset, self._depth)
        inner, shape, after = ends or ([], outline(content), [])
        if shape is None or (shape.indent <= key_indent and not shape.is_list):
            return None
        if ends and not self._earlier.place(inner + after, offset):
            inner, shape, after = [], outline(content) or shape, []
        self._depth += 1
        for run in _group_into_runs(content, shape):
            if self._error_count > limits.FINDINGS_IN_FILE:
                rest = Fragment(self._text, offset + run[0], content[run[0] :])
                finding = too_many_findings(errors.rest_of_line(rest, 0))
                inner.append((run[0], _broken_entry(rest, shape, finding, keep_key=False)))
                break
            inner += self._parse_run(content, offset, run, shape)
        else:
            inner += after
        self._depth -= 1
        first = inner[0][0] + shape.indent
        at = Span(Fragment(self._text, offset, content), first, first + 1)
        roots = [piece.root for _, piece in inner]
        findings: list[Finding] = []
        for piece in [piece for _, piece in inner if piece.findings]:
            # Consecutive lines with the same wrong indentation are reported once.
            repeated = findings and errors.is_repeat(findings[-1], piece.findings[0])
            findings.extend(piece.findings[1:] if repeated else piece.findings)
        root = _concatenate(at, roots, shape)
        return Block(at, root, tuple(findings), tuple(inner), shape.indent, self._depth)

    def _parse_run(
        self, content: str, offset: int, bounds: list[int], shape: Outline
    ) -> Iterator[tuple[int, Piece]]:
        """Parse a run of entries as one piece if it is valid, and otherwise entry by entry."""
        if len(bounds) > 2:
            text = content[bounds[0] : bounds[-1]]
            if piece := self._reuse_or_parse(
                text, offset + bounds[0], shape, self._parse_whole_run
            ):
                yield bounds[0], piece
                return
        for start, end in pairwise(bounds):
            if piece := self._reuse_or_parse(
                content[start:end], offset + start, shape, self._parse_entry
            ):
                self._error_count += bool(piece.findings) and not piece.inner
                yield start, piece

    def _reuse_or_parse(
        self,
        content: str,
        offset: int,
        shape: Outline,
        parse: Callable[[Fragment, Outline], Piece | None],
    ) -> Piece | None:
        def fits(piece: Piece) -> bool:
            return indent_of(content) == shape.indent and _matches_outline(piece.root, shape)

        reused = self._earlier.take(content, offset, fits)
        return reused or parse(Fragment(self._text, offset, content), shape)

    def _parse_whole_run(self, fragment: Fragment, shape: Outline) -> Piece | None:
        root = read_nodes(fragment, fragment.content, use_fallback=False)
        if isinstance(root, ParseFailure) or not _matches_outline(root, shape):
            return None
        return Piece(root, root) if indent_of(fragment.content) == shape.indent else None

    def _parse_entry(self, fragment: Fragment, shape: Outline) -> Piece:
        content = fragment.content
        first_line = errors.rest_of_line(fragment, indent_of(content))
        if first_line.low != shape.indent:
            return _broken_entry(fragment, shape, errors.misindented(first_line), keep_key=False)
        nested = self._parse_nested(fragment, shape) if len(content) > PIECE_LENGTH else None
        if nested:
            return nested
        root = read_nodes(fragment, content)
        if not isinstance(root, ParseFailure) and _matches_outline(root, shape):
            return Piece(root, root)
        if not (DASH if shape.is_list else KEY).match(content) and (
            not isinstance(root, ParseFailure) or content[first_line.low].isalnum()
        ):
            missing = errors.missing_dash if shape.is_list else errors.missing_colon
            return _broken_entry(fragment, shape, missing(first_line), keep_key=False)
        failure = (
            root if isinstance(root, ParseFailure) else ParseFailure(Problem.OTHER, first_line.low)
        )
        return self._parse_nested(fragment, shape) or _broken_entry(
            fragment, shape, errors.describe_failure(fragment, failure), keep_key=True
        )

    def _parse_nested(self, fragment: Fragment, shape: Outline) -> Piece | None:
        """Parse an entry in two parts: its head, `key:` or `-`, and the block below that."""
        content = fragment.content
        if shape.is_list:
            if not DASH.match(content):
                return None
            body = self.block(content.replace("-", " ", 1), fragment.offset)
            at = Span(fragment, shape.indent, shape.indent + 1)
            return body and Piece(at, make_sequence(at, [body.root]), body.findings, ((0, body),))
        split = content.find("\n") + 1
        head = _sole_entry(fragment, content[:split])
        below = content[split:]
        if head is None or not _opens_block(head):
            return None
        body = self.block(below, fragment.offset + split, shape.indent)
        if body is None or not isinstance(body.root, Mapping | Sequence):
            return None
        value = replace(body.root, anchor=head.value.anchor)
        # A broken line below may have been meant for this level.
        partial = isinstance(value, Mapping) and value.partial and _has_shallow_line(below)
        root = make_mapping(head.key, [Entry(head.key, value)], partial=partial)
        return Piece(root, root, body.findings, ((split, body),))


def _group_into_runs(content: str, shape: Outline) -> Iterator[list[int]]:
    """Yield the entry bounds of each run. A large entry is a run by itself."""
    run = [shape.bounds[0]]
    for start, end in pairwise(shape.bounds):
        large = end - start > PIECE_LENGTH // 4
        if large and len(run) > 1:
            yield run
            run = [start]
        run.append(end)
        head = content[start : min(end, start + 40)].encode("utf-8", "replace")
        if large or crc32(head) % _RUN_MODULUS == 0 or end - run[0] > PIECE_LENGTH:
            yield run
            run = [end]
    if len(run) > 1:
        yield run


def _concatenate(at: Span, roots: list[Node], shape: Outline) -> Node:
    if shape.is_list:
        lists = [root for root in roots if isinstance(root, Sequence)]
        items = list(chain.from_iterable(sequence.items for sequence in lists))
        is_unlinked = any(sequence.unlinked for sequence in lists)
        return Sequence(at.fragment, at.low, at.high, items, None, is_unlinked)
    return join_mappings(at, [root for root in roots if isinstance(root, Mapping)])


def _broken_entry(fragment: Fragment, shape: Outline, finding: Finding, *, keep_key: bool) -> Piece:
    """Make the piece for an entry that does not parse: at most its key, with an unknown value."""
    at = finding.span
    if shape.is_list:
        item = Opaque(fragment, indent_of(fragment.content), at.high)
        return Piece(at, make_sequence(at, [item]), (finding,))
    key = KEY.match(fragment.content) if keep_key else None
    head = key and _sole_entry(fragment, key.group())
    if not key or not head:
        return Piece(at, make_mapping(at, [], partial=True), (finding,))
    pairs = [Entry(head.key, Opaque(fragment, key.end(), max(at.high, key.end())))]
    swallows_lines = "\n" in fragment.content.strip()
    return Piece(at, make_mapping(at, pairs, partial=swallows_lines), (finding,))


def _sole_entry(fragment: Fragment, head: str) -> Entry | None:
    """Parse `head` as a mapping with exactly one entry, and return that entry."""
    root = read_nodes(fragment, head, use_fallback=False)
    return root.pairs[0] if isinstance(root, Mapping) and len(root.pairs) == 1 else None


def _opens_block(head: Entry) -> bool:
    """Return whether nothing follows the key's colon, so that its value is on the lines below."""
    value = head.value
    return isinstance(value, Scalar) and value.value is None and not value.written


def _matches_outline(root: Node, shape: Outline) -> bool:
    """Return whether the node is the kind of block that the outline predicts, with no anchor."""
    if not isinstance(root, Sequence if shape.is_list else Mapping):
        return False
    return root.anchor is None and root.high == root.low + 1


def _has_shallow_line(below: str) -> bool:
    """Return whether an entry of the block is indented less than the block as a whole."""
    shape = outline(below)
    return shape is not None and any(
        indent_of(below[start:end]) < shape.indent for start, end in pairwise(shape.bounds)
    )
