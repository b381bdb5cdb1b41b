"""Splits a YAML file into its documents and parses each. There is always at least one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from configlens.core import limits
from configlens.core.findings import Finding, LimitError, too_many_findings
from configlens.core.spans import Fragment, span_in
from configlens.core.text import SourceText, with_line_feeds
from configlens.syntax.aliases import Links, MergeCounter, link
from configlens.syntax.parsed_file import Format, ParsedFile
from configlens.syntax.tree import PIECE_LENGTH, Document, Opaque, Piece
from configlens.syntax.yaml.blocks import BlockParser
from configlens.syntax.yaml.errors import UNCLOSED_QUOTE, describe_failure
from configlens.syntax.yaml.events import is_well_formed, read_nodes
from configlens.syntax.yaml.failures import ParseFailure

_MARKER = re.compile(r"^(?:---|\.\.\.)(?=\s|\Z).*\n?", re.MULTILINE)
_LATER_MARKER = re.compile(r"\n(?:---|\.\.\.)")
_COMMENTS = r"(?:[ \t]*(?:#.*)?\r?(?:\n|\Z))*+"
_DIRECTIVES = rf"{_COMMENTS}(?:%.*\n?{_COMMENTS})*+"
_ONLY_COMMENTS = re.compile(_COMMENTS)
_ONLY_DIRECTIVES = re.compile(_DIRECTIVES)
_PREAMBLE = re.compile(rf"{_DIRECTIVES}(?:---(?=\s|\Z){_COMMENTS})?")


@dataclass(frozen=True, slots=True)
class _Extent:
    """The offsets of one document in its file."""

    start: int
    # The values end at `body_end`. A closing `...` line is between that and `end`.
    body_end: int
    end: int


def parse_yaml(text: SourceText, format: Format, earlier: ParsedFile | None) -> ParsedFile:
    content = with_line_feeds(text.content)
    parser = BlockParser(text, earlier.pieces if earlier else ())
    documents: list[Document] = []
    findings: list[Finding] = []
    pieces: list[Piece] = []
    empty = _Extent(len(content), len(content), len(content))
    merged, links = MergeCounter(), Links(earlier and earlier.reusable)
    for extent in list(_extents(content)) or [empty]:
        preamble = _PREAMBLE.match(content, extent.start, extent.body_end)
        body_start = preamble.end() if preamble else extent.start
        has_too_many_findings = len(findings) > limits.FINDINGS_IN_FILE
        try:
            if has_too_many_findings:
                finding = too_many_findings(span_in(text, body_start, body_start))
                piece = _unparsed(text, body_start, finding)
            else:
                piece = _parse_document(text, content, extent, body_start, parser)
        except LimitError as error:
            piece = _unparsed(text, body_start, error.finding)
        findings.extend(piece.findings)
        root = link(piece.root, findings, merged, recovering=bool(piece.findings), links=links)
        start = _comments_before(content, extent.start)
        documents.append(Document(piece.root, root, start, body_start))
        pieces.append(piece)
        if has_too_many_findings:
            break
    links.earlier.clear()
    return ParsedFile(text, format, tuple(documents), tuple(findings), pieces, links)


def _unparsed(text: SourceText, start: int, finding: Finding) -> Piece:
    at = span_in(text, start, start)
    return Piece(at, Opaque(at.fragment, at.low, at.high), (finding,))


def _parse_document(
    text: SourceText, content: str, extent: _Extent, body_start: int, parser: BlockParser
) -> Piece:
    """Parse a small, valid document in one go, and a large or broken one entry by entry."""
    whole = Fragment(text, extent.start, content[extent.start : extent.end])
    root = read_nodes(whole, whole.content) if len(whole.content) <= PIECE_LENGTH else None
    if root is not None and not isinstance(root, ParseFailure):
        return Piece(root, root)
    # Directives and values on the marker's line change what the lines below mean.
    plain_start = content[body_start - 1 : body_start] in ("", "\n", "\ufeff")
    directives = content.find("%TAG", extent.start, body_start) >= 0
    piece = None
    if plain_start and not directives:
        piece = parser.block(content[body_start : extent.body_end], body_start)
    if piece and piece.findings and (root is not None or _is_malformed(whole, piece)):
        return piece
    if piece and not piece.findings and root is None:
        return piece
    root = root or read_nodes(whole, whole.content)
    if not isinstance(root, ParseFailure):
        return Piece(root, root)
    finding = describe_failure(whole, root)
    return Piece(finding.span, piece.root if piece else Opaque(whole, 0, 0), (finding,))


def _is_malformed(whole: Fragment, piece: Piece) -> bool:
    """Say whether a document with a broken entry is invalid as a whole too."""
    first = piece.findings[0]
    quote, after = first.span.written[:1], first.span.start + 1 - whole.offset
    # The parser would search all the rest for the closing quote, which takes much longer.
    if first.message == UNCLOSED_QUOTE and whole.content.find(quote, after) < 0:
        return True
    return not is_well_formed(_abridged(whole, piece))


def _abridged(whole: Fragment, piece: Piece) -> str:
    """Return a document's text without most of the valid entries before its first broken one."""
    parts, position = [], 0
    while broken := [index for index, (_, inner) in enumerate(piece.inner) if inner.findings]:
        # The first entry stays to open its block, and so does the one that the broken may continue.
        if broken[0] > 2:
            offset = piece.span.fragment.offset - whole.offset
            parts.append(whole.content[position : offset + piece.inner[1][0]])
            position = offset + piece.inner[broken[0] - 1][0]
        piece = piece.inner[broken[0]][1]
    return "".join([*parts, whole.content[position:]])


def _extents(content: str) -> Iterator[_Extent]:
    """Yield each document's extent. `---` and `...` at the start of any line are markers."""
    start = 1 if content.startswith("\ufeff") else 0
    for marker in _MARKER.finditer(content) if _may_have_markers(content) else ():
        if marker.group().startswith("---"):
            if not _ONLY_DIRECTIVES.fullmatch(content, start, marker.start()):
                yield _Extent(start, marker.start(), marker.start())
                start = marker.start()
        else:
            if not _ONLY_COMMENTS.fullmatch(content[start : marker.start()] + marker.group()[3:]):
                yield _Extent(start, marker.start(), marker.end())
            start = marker.end()
    if not _ONLY_COMMENTS.fullmatch(content, start) or start <= 1:
        yield _Extent(start, len(content), len(content))


def _may_have_markers(content: str) -> bool:
    return content.startswith(("---", "...")) or _LATER_MARKER.search(content) is not None


def _comments_before(content: str, start: int) -> int:
    """Return where the comments directly above a `---` start. They belong to the document below."""
    while start > 1:
        line_start = content.rfind("\n", 0, start - 1) + 1
        if not content.startswith("#", line_start):
            break
        start = line_start
    return start
