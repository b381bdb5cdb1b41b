"""Formats what a framework says about a name, such as the signature of a Hydra `_target_`."""

from configlens.core.messages import escape_controls, shorten
from configlens.core.redaction import mask_secrets
from configlens.engine.assistance import Explanation
from configlens.ide.markup import Block, Code, Line, Link, Listing, dotted, prose

_TEXT_WIDTH = 600


def describe_explanation(explanation: Explanation) -> list[Block]:
    code = list(map(escape_controls, explanation.code))
    link: Line = [Link.to(explanation.definition)] if explanation.definition else []
    if explanation.is_addition:
        lines: list[Line] = [[Code(line)] for line in code]
        return [dotted([*lines, link])]
    # A docstring's first paragraph says what it is. The rest lists parameters and examples.
    text = prose(shorten(mask_secrets(explanation.text or "").partition("\n\n")[0], _TEXT_WIDTH))
    blocks: list[Block] = [Listing(code, "python")] if code else []
    return [*blocks, *filter(None, (text, link))]
