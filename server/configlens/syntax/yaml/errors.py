"""Turns a YAML parse failure into a finding, with a plain message and a narrow span."""

import re

from configlens.core.findings import Code, Finding, Fix
from configlens.core.spans import Fragment, Span
from configlens.syntax.yaml.failures import ParseFailure, Problem

_TOKEN = re.compile(r"[^\s,\[\]{}]+|\S")
UNCLOSED_QUOTE = "This quote is never closed"

_REST_OF_LINE = re.compile(r"[^\r\n]*?(?=[ \t]+#|[ \t]*(?:[\r\n]|\Z))")
_FLOW_PLACEHOLDER_START = re.compile(r"[^,\[{\r\n]*\$\Z")
# Text pasted from a web page has these where YAML needs a space.
_ODD_SPACE = re.compile(r" *+(?:-|[\w.-]++:)?([\xa0\u2000-\u200b\u202f\u3000])")
_QUOTE_IT = "put the value in quotes"
_QUOTE_IF_TEXT = f"if this is text, {_QUOTE_IT}"

# The message and the help for the problems that are reported on a single token.
_TOKEN_MESSAGES = {
    Problem.QUESTION_MARK: ("Inside [ ] or { }, text that starts with ? needs quotes", _QUOTE_IT),
    Problem.CONTROL_CHARACTER: ("YAML does not allow this control character", "remove it"),
    Problem.BAD_FIRST_CHARACTER: ("A value cannot start with this character", _QUOTE_IT),
    Problem.LIST_AFTER_KEY: ("A list cannot start on its key's line", "move it to the next line"),
    Problem.BAD_ALIAS: ("An alias needs a name after the *", _QUOTE_IF_TEXT),
    Problem.BAD_ANCHOR: ("An anchor needs a name after the &", _QUOTE_IF_TEXT),
    Problem.BAD_TAG: ("This is not a valid tag", _QUOTE_IF_TEXT),
    Problem.BAD_BLOCK_HEADER: (
        "Text cannot follow | or > on its line",
        f"indent it below, or {_QUOTE_IT}",
    ),
    Problem.BAD_DIRECTIVE: (
        "This is not a valid % directive",
        "put --- between directives and values",
    ),
    Problem.UNSUPPORTED_VERSION: ("This YAML version is not supported", "use %YAML 1.2"),
}
# The message, the help and the replacement for the problems that one changed character fixes.
_FIXABLE = {
    Problem.UNSPACED_COMMENT: ("A comment needs a space before its #", "add the space", " #"),
    Problem.LONE_DASH: ("A dash inside [ ] or { } needs quotes", "put it in quotes", '"-"'),
}


class _MisindentedLine(Finding):
    """The finding for a line whose indentation matches no line above it."""

    __slots__ = ()


class _OddSpace(Finding):
    """The finding for a character that only looks like a space, such as a no-break space."""

    __slots__ = ()


def describe_failure(fragment: Fragment, failure: ParseFailure) -> Finding:
    content, problem = fragment.content, failure.problem
    is_in_flow = problem in (Problem.FLOW_VALUE, Problem.FLOW_SEPARATOR)
    at = min(failure.at, len(content.rstrip()))
    line_start = content.rfind("\n", 0, at) + 1
    before = content[line_start:at]
    if problem in _FIXABLE:
        message, help, replacement = _FIXABLE[problem]
        span = Span(fragment, at, at + 1)
        return Finding(
            Code.SYNTAX, message, span, help=help, fix=Fix(help.capitalize(), span, replacement)
        )
    if content[at : at + 1] == "\t" and not before.strip():
        tab = Span(fragment, at, at + 1)
        return _syntax_finding("YAML cannot be indented with tabs", tab, "indent with spaces")
    if is_in_flow and content[at - 1 : at + 1] == "${":
        return _unquoted_placeholder(fragment, line_start, at)
    if problem is Problem.UNCLOSED_QUOTE:
        opening = rest_of_line(fragment, failure.context_at)
        return _syntax_finding(UNCLOSED_QUOTE, opening, f"add {opening.written[:1]}")
    if problem is Problem.BAD_ESCAPE:
        backslash = max(content.rfind("\\", 0, at + 1), 0)
        escape = Span(fragment, backslash, min(backslash + 2, len(content)))
        help = "write \\\\ for a backslash, or use single quotes"
        return _syntax_finding("This is not an escape that YAML knows", escape, help)
    if problem is Problem.MISSING_COLON:
        return missing_colon(rest_of_line(fragment, failure.context_at))
    if is_in_flow:
        return _broken_flow(fragment, failure, at)
    if problem is Problem.STRAY_COLON:
        return _stray_colon(fragment, line_start, at)
    if problem in _TOKEN_MESSAGES:
        message, help = _TOKEN_MESSAGES[problem]
        starts_earlier = problem in (Problem.BAD_ALIAS, Problem.BAD_ANCHOR, Problem.BAD_TAG)
        token = _token_at(fragment, failure.context_at if starts_earlier else at)
        return _syntax_finding(message, token, help)
    token = _token_at(fragment, at)
    if not before.strip():
        return misindented(token)
    help = "remove it, or put the whole value in quotes"
    return _syntax_finding("Unexpected text after the end of the value", token, help)


def missing_colon(span: Span) -> Finding:
    return _syntax_finding(
        'Expected ":" after this key', span, 'write "key: value", with the space'
    )


def missing_dash(span: Span) -> Finding:
    return _syntax_finding(
        "Expected a list item", span, 'start the line with "- ", or change its indentation'
    )


def misindented(span: Span) -> Finding:
    message = "The indentation of this line matches none of the lines above it"
    help = "line it up with its siblings"
    return _odd_space(span) or _MisindentedLine(Code.SYNTAX, message, span, help=help)


def is_repeat(earlier: Finding, later: Finding) -> bool:
    """Return whether two entries have the same indentation or spacing error in the same column."""
    if type(earlier) is not type(later) or earlier.span.low != later.span.low:
        return False
    if isinstance(later, _OddSpace):
        return earlier.span.written == later.span.written
    return isinstance(later, _MisindentedLine)


def rest_of_line(fragment: Fragment, start: int) -> Span:
    """Return the span from `start` to the end of its line, without a comment or trailing space."""
    match = _REST_OF_LINE.match(fragment.content, start)
    return Span(fragment, start, match.end() if match else start)


def _stray_colon(fragment: Fragment, line_start: int, at: int) -> Finding:
    before = fragment.content[line_start:at]
    if ": " not in before and line_start:
        key_start = at - len(before.lstrip())
        message = "This key is indented below a line that already has a value"
        help = 'line it up with its siblings, or end the line above with ":"'
        return _syntax_finding(message, Span(fragment, key_start, at), help)
    return _syntax_finding(
        'A value without quotes cannot contain ": "', Span(fragment, at, at + 1), _QUOTE_IT
    )


def _broken_flow(fragment: Fragment, failure: ParseFailure, at: int) -> Finding:
    """Describe an error inside `[ ]` or `{ }`."""
    content = fragment.content
    opening = failure.context_at
    if content[opening : opening + 1] not in ("[", "{"):
        opening = max(content.rfind("[", 0, at), content.rfind("{", 0, at), 0)
    closing = "]" if content[opening] == "[" else "}"
    if closing not in content[at:] and not content[at:].startswith(("]", "}")):
        bracket = Span(fragment, opening, opening + 1)
        return _syntax_finding(
            f'This "{content[opening]}" is never closed', bracket, f'add "{closing}"'
        )
    wanted = "a value" if failure.problem is Problem.FLOW_VALUE else f'"," or "{closing}"'
    return _syntax_finding(f"Expected {wanted} here", _token_at(fragment, at), None)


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


def _token_at(fragment: Fragment, at: int) -> Span:
    match = _TOKEN.match(fragment.content, at)
    if match:
        return Span(fragment, at, match.end())
    return Span(fragment, max(at - 1, 0), at)


def _syntax_finding(message: str, span: Span, help: str | None) -> Finding:
    """Make a syntax finding. If the line has a look-alike of a space, report that instead."""
    return _odd_space(span) or Finding(Code.SYNTAX, message, span, help=help)


def _odd_space(span: Span) -> Finding | None:
    content = span.fragment.content
    odd = _ODD_SPACE.match(content, content.rfind("\n", 0, span.low) + 1)
    if odd is None:
        return None
    at = Span(span.fragment, *odd.span(1))
    message = f"This is not an ordinary space, but U+{ord(odd[1]):04X}"
    return _OddSpace(
        Code.SYNTAX, message, at, help="type a space", fix=Fix("Type a space", at, " ")
    )
