"""Parses the YAML or JSON in a resolver's argument, and estimates what that costs."""

from collections.abc import Callable
from typing import Any

from configlens.core.findings import Code, LimitError
from configlens.core.text import SourceText
from configlens.resolution.resolver import CallError
from configlens.syntax.parse import parse
from configlens.syntax.parsed_file import Format
from configlens.syntax.plain_data import to_plain
from configlens.syntax.tree import Mapping, Node, Opaque, Sequence


def parse_embedded_text(text: str, format: Format) -> Any:
    """Parse `text` into plain data, or raise a `CallError` that does not quote the text."""
    parsed = parse(SourceText("", text), format)
    problem = next(
        (finding for finding in parsed.findings if finding.code is not Code.DUPLICATE_KEY), None
    )
    if problem is None:
        if len(parsed.documents) > 1:
            raise CallError("The YAML holds more than one document", "remove the --- line")
        if _has_custom_tag(parsed.documents[0].root):
            raise CallError("The YAML holds a tag that only an application could read")
        try:
            return to_plain(parsed.documents[0].root)
        except LimitError as error:
            problem = error.finding
    if problem.code is Code.LIMIT:
        raise CallError(problem.message, code=Code.LIMIT)
    line, column = problem.span.text.position(problem.span.start)
    # Only syntax messages are safe to show. The others quote keys or anchors, which may be secret.
    detail = f". {problem.message}" if problem.code is Code.SYNTAX else ""
    raise CallError(
        f"The text is not {format.name} at line {line + 1}, column {column + 1}{detail}"
    )


def _has_custom_tag(root: Node) -> bool:
    seen: set[Node] = set()
    stack = [root]
    while stack:
        node = stack.pop()
        if node in seen:
            continue
        seen.add(node)
        if isinstance(node, Opaque):
            return True
        if isinstance(node, Mapping):
            stack += (entry.value for entry in node.entries.values())
        elif isinstance(node, Sequence):
            stack += node.items
    return False


def parsing_cost(per_character: int, per_value: int) -> Callable[[str], int]:
    """Return a function that estimates the work budget needed to parse a text.

    It estimates the number of values by counting punctuation and line ends, which is quick.
    """
    return lambda text: len(text) * per_character + sum(map(text.count, ",:-[{\n")) * per_value


# These are worst-case figures, for invalid text, which is read by the slowest parser.
YAML_COST = parsing_cost(140, 2_500)
