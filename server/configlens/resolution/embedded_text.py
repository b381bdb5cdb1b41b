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


def read_text(text: str, format: Format) -> Any:
    parsed = parse(SourceText("", text), format)
    problem = next((each for each in parsed.findings if each.code is not Code.DUPLICATE_KEY), None)
    if problem is None:
        if len(parsed.documents) > 1:
            raise CallError("The YAML holds more than one document", "remove the --- line")
        if _has_own_tag(parsed.documents[0].root):
            raise CallError("The YAML holds a tag that only an application could read")
        try:
            return to_plain(parsed.documents[0].root)
        except LimitError as error:
            problem = error.finding
    if problem.code is Code.LIMIT:
        raise CallError(problem.message, code=Code.LIMIT)
    line, column = problem.span.text.position(problem.span.start)
    # The other messages name keys and anchors, which are part of the text.
    why = f". {problem.message}" if problem.code is Code.SYNTAX else ""
    raise CallError(f"The text is not {format.name} at line {line + 1}, column {column + 1}{why}")


def _has_own_tag(root: Node) -> bool:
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


def parsing_cost(for_a_character: int, for_a_value: int) -> Callable[[str], int]:
    """Each value needs one of a few marks, which are quick to count."""
    return lambda text: len(text) * for_a_character + sum(map(text.count, ",:-[{\n")) * for_a_value


# These are for text with a mistake, which the slowest parser reads.
YAML_COST = parsing_cost(140, 2_500)
