"""A parser's refusal, retold in the user's words and narrowed to a token."""

import re

from configlens.core.findings import Code, Finding, Fix
from configlens.core.spans import Fragment, Span
from configlens.syntax.yaml.quirks import GLUED_COMMENT, LONE_DASH, QUESTION_MARK, Refusal

_TOKEN = re.compile(r"[^\s,\[\]{}]+|\S")
_REST_OF_LINE = re.compile(r"[^\r\n]*?(?=[ \t]+#|[ \t]*(?:[\r\n]|\Z))")
_FLOW_PLACEHOLDER_START = re.compile(r"[^,\[{\r\n]*\$\Z")
# Text pasted from a web page has these where YAML needs a space.
_ODD_SPACE = re.compile(r" *+(?:-|[\w.-]++:)?([\xa0\u2000-\u200b\u202f\u3000])")
_QUOTE_IT = "put the value in quotes"

# A phrase of ruamel's, then our message and help.
_AT_PROBLEM = (
    (QUESTION_MARK, "Inside [ ] or { }, text that starts with ? needs quotes", _QUOTE_IT),
    ("control character", "YAML does not allow this control character", "remove it"),
    ("cannot start any token", "A value cannot start with this character", _QUOTE_IT),
    ("sequence entries", "A list cannot start on its key's line", "move it to the next line"),
    ("alias", "An alias needs a name after the *", f"if this is text, {_QUOTE_IT}"),
    ("anchor", "An anchor needs a name after the &", f"if this is text, {_QUOTE_IT}"),
    ("tag", "This is not a valid tag", f"if this is text, {_QUOTE_IT}"),
    ("block scalar", "Text cannot follow | or > on its line", f"indent it below, or {_QUOTE_IT}"),
    ("directive", "This is not a valid % directive", "put --- between directives and values"),
    ("incompatible", "This YAML version is not supported", "use %YAML 1.2"),
)
_SLIPS = {
    GLUED_COMMENT: ("A comment needs a space before its #", "add the space", " #"),
    LONE_DASH: ("A dash inside [ ] or { } needs quotes", "put it in quotes", '"-"'),
}


def describe_refusal(fragment: Fragment, refusal: Refusal) -> Finding:
    content = fragment.content
    said = f"{refusal.context} {refusal.problem}"
    at = min(refusal.at, len(content.rstrip()))
    line_start = content.rfind("\n", 0, at) + 1
    before = content[line_start:at]
    if refusal.problem in _SLIPS:
        message, help, replacement = _SLIPS[refusal.problem]
        span = Span(fragment, at, at + 1)
        return Finding(
            Code.SYNTAX, message, span, help=help, fix=Fix(help.capitalize(), span, replacement)
        )
    if content[at : at + 1] == "\t" and not before.strip():
        tab = Span(fragment, at, at + 1)
        return _syntax("YAML cannot be indented with tabs", tab, "indent with spaces")
    if "flow" in said and content[at - 1 : at + 1] == "${":
        return _unquoted_placeholder(fragment, line_start, at)
    if "quoted scalar" in said and ("end of stream" in said or "document" in said):
        opening = rest_of_line(fragment, refusal.context_at)
        return _syntax("This quote is never closed", opening, f"add {opening.written[:1]}")
    if "escape" in said or "hex" in said:
        backslash = max(content.rfind("\\", 0, at + 1), 0)
        escape = Span(fragment, backslash, min(backslash + 2, len(content)))
        help = "write \\\\ for a backslash, or use single quotes"
        return _syntax("This is not an escape that YAML knows", escape, help)
    if "simple key" in said:
        return missing_colon(rest_of_line(fragment, refusal.context_at))
    if "flow" in said:
        return _broken_flow(fragment, refusal, at)
    if "mapping values" in said:
        return _stray_colon(fragment, line_start, at)
    for phrase, message, help in _AT_PROBLEM:
        if phrase in said:
            starts_earlier = phrase in ("alias", "anchor", "tag")
            return _syntax(
                message, _token(fragment, refusal.context_at if starts_earlier else at), help
            )
    if not before.strip():
        return misindented(_token(fragment, at))
    help = "remove it, or put the whole value in quotes"
    return _syntax("Unexpected text after the end of the value", _token(fragment, at), help)


def missing_colon(span: Span) -> Finding:
    return _syntax('Expected ":" after this key', span, 'write "key: value", with the space')


def missing_dash(span: Span) -> Finding:
    return _syntax(
        "Expected a list item", span, 'start the line with "- ", or change its indentation'
    )


def misindented(span: Span) -> Finding:
    message = "The indentation of this line matches none of the lines above it"
    return _syntax(message, span, "line it up with its siblings")


def rest_of_line(fragment: Fragment, start: int) -> Span:
    match = _REST_OF_LINE.match(fragment.content, start)
    return Span(fragment, start, match.end() if match else start)


def _stray_colon(fragment: Fragment, line_start: int, at: int) -> Finding:
    before = fragment.content[line_start:at]
    if ": " not in before and line_start:
        key_start = at - len(before.lstrip())
        message = "This key is indented below a line that already has a value"
        help = 'line it up with its siblings, or end the line above with ":"'
        return _syntax(message, Span(fragment, key_start, at), help)
    return _syntax(
        'A value without quotes cannot contain ": "', Span(fragment, at, at + 1), _QUOTE_IT
    )


def _broken_flow(fragment: Fragment, refusal: Refusal, at: int) -> Finding:
    content = fragment.content
    opening = refusal.context_at
    if content[opening : opening + 1] not in ("[", "{"):
        opening = max(content.rfind("[", 0, at), content.rfind("{", 0, at), 0)
    closing = "]" if content[opening] == "[" else "}"
    if closing not in content[at:] and not content[at:].startswith(("]", "}")):
        bracket = Span(fragment, opening, opening + 1)
        return _syntax(f'This "{content[opening]}" is never closed', bracket, f'add "{closing}"')
    wanted = "a value" if "node" in refusal.context else f'"," or "{closing}"'
    return _syntax(f"Expected {wanted} here", _token(fragment, at), None)


def _unquoted_placeholder(fragment: Fragment, line_start: int, brace: int) -> Finding:
    content = fragment.content
    lead = _FLOW_PLACEHOLDER_START.search(content[line_start:brace])
    low = brace - len(lead.group().rpartition(": ")[2].lstrip()) if lead else brace - 1
    line_end = rest_of_line(fragment, brace).high
    high, depth = brace, 0
    while high < line_end and (depth or content[high] not in ",]}"):
        depth += {"{": 1, "}": -1}.get(content[high], 0)
        high += 1
    span = Span(fragment, low, low + len(content[low:high].rstrip()))
    quoted = "'" + span.written.replace("'", "''") + "'"
    return Finding(
        Code.SYNTAX,
        "A placeholder inside [ ] or { } needs quotes",
        span,
        help="quote the placeholder, as YAML reads its braces as a mapping",
        fix=Fix("Quote the placeholder", span, quoted),
    )


def _token(fragment: Fragment, at: int) -> Span:
    match = _TOKEN.match(fragment.content, at)
    if match:
        return Span(fragment, at, match.end())
    return Span(fragment, max(at - 1, 0), at)


def _syntax(message: str, span: Span, help: str | None) -> Finding:
    content = span.fragment.content
    start = content.rfind("\n", 0, span.low) + 1
    if odd := _ODD_SPACE.match(content, start):
        at = Span(span.fragment, *odd.span(1))
        message = f"This is not an ordinary space, but U+{ord(odd[1]):04X}"
        return Finding(
            Code.SYNTAX, message, at, help="type a space", fix=Fix("Type a space", at, " ")
        )
    return Finding(Code.SYNTAX, message, span, help=help)
