"""Reports valid YAML that Compose refuses, or reads differently from what its author expects."""

import re
from collections.abc import Iterator

from configlens.core.findings import Code, Finding, Fix, Severity
from configlens.core.messages import escape_controls, near_miss
from configlens.core.spans import span_in
from configlens.engine.layers import Layer
from configlens.frameworks.compose.merge_tags import MERGE_TAGS
from configlens.syntax.parsed_file import ParsedFile
from configlens.syntax.tree import Mapping, Opaque
from configlens.syntax.walking import written_nodes

_DOCUMENT_START = re.compile(r"^---(?!\S)", re.MULTILINE)


def yaml_findings(layer: Layer) -> Iterator[Finding]:
    content = layer.parsed.text.content
    for _, node in (
        written_nodes(layer.document.written) if "<<" in content or "!" in content else ()
    ):
        if isinstance(node, Mapping):
            for pair in [pair for pair in node.pairs if pair.is_merge][1:2]:
                help = "list the anchors in one, as in <<: [*first, *second]"
                yield Finding(
                    Code.DUPLICATE_KEY,
                    "Compose allows only one << in a mapping",
                    pair.key,
                    help=help,
                )
        elif isinstance(node, Opaque) and node.tag and node.tag not in MERGE_TAGS:
            yield from _tag_findings(node, node.tag)
    yield from _empty_document_findings(layer.parsed)


def _tag_findings(node: Opaque, tag: str) -> Iterator[Finding]:
    start = node.text.content.rfind(tag, 0, node.start + len(tag))
    if start >= 0 and (meant := near_miss(tag, MERGE_TAGS)):
        span = span_in(node.text, start, start + len(tag))
        message, fix = (
            f"Compose ignores the tag {escape_controls(tag)}",
            Fix(f"Change to {meant}", span, meant),
        )
        yield Finding(
            Code.SYNTAX, message, span, Severity.WARNING, help=f"did you mean {meant}?", fix=fix
        )


def _empty_document_findings(parsed: ParsedFile) -> Iterator[Finding]:
    for document in parsed.documents if len(parsed.documents) > 1 else ():
        mark = (
            _DOCUMENT_START.search(parsed.text.content, document.start)
            if document.is_empty
            else None
        )
        if mark:
            span = span_in(parsed.text, *mark.span())
            message = "Compose refuses the empty document that this starts"
            yield Finding(
                Code.WRONG_STRUCTURE,
                message,
                span,
                help="remove it",
                fix=Fix("Remove it", span, ""),
            )
