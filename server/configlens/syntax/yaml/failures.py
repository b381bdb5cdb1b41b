"""Why and where YAML text failed to parse, as data. `errors.py` turns it into a finding."""

from dataclasses import dataclass
from enum import Enum, auto

from ruamel.yaml.error import MarkedYAMLError


class Problem(Enum):
    """The kinds of YAML syntax error that have a message of their own."""

    UNCLOSED_QUOTE = auto()
    BAD_ESCAPE = auto()
    MISSING_COLON = auto()
    STRAY_COLON = auto()
    # Inside `[ ]` or `{ }`, a value was expected.
    FLOW_VALUE = auto()
    # Inside `[ ]` or `{ }`, a comma or the closing bracket was expected.
    FLOW_SEPARATOR = auto()
    CONTROL_CHARACTER = auto()
    BAD_FIRST_CHARACTER = auto()
    LIST_AFTER_KEY = auto()
    BAD_ALIAS = auto()
    BAD_ANCHOR = auto()
    BAD_TAG = auto()
    BAD_BLOCK_HEADER = auto()
    BAD_DIRECTIVE = auto()
    UNSUPPORTED_VERSION = auto()
    # A comment has no space before its `#`.
    UNSPACED_COMMENT = auto()
    # An unquoted `-` is an item of `[ ]` or `{ }`.
    LONE_DASH = auto()
    # Both parsers take `?x` in brackets for a key. Rejecting it is better than misreading it.
    QUESTION_MARK = auto()
    OTHER = auto()


@dataclass(frozen=True, slots=True)
class ParseFailure:
    """A YAML syntax error. Its offsets count from the start of the fragment."""

    problem: Problem
    at: int
    # Where the construct that holds the error starts, such as the opening quote or bracket.
    context_at: int = 0


# Phrases in ruamel's messages. The first one that a message contains decides its problem.
_PHRASES = (
    ("escape", Problem.BAD_ESCAPE),
    ("hex", Problem.BAD_ESCAPE),
    ("simple key", Problem.MISSING_COLON),
    ("flow node", Problem.FLOW_VALUE),
    ("flow", Problem.FLOW_SEPARATOR),
    ("mapping values", Problem.STRAY_COLON),
    ("control character", Problem.CONTROL_CHARACTER),
    ("cannot start any token", Problem.BAD_FIRST_CHARACTER),
    ("sequence entries", Problem.LIST_AFTER_KEY),
    ("alias", Problem.BAD_ALIAS),
    ("anchor", Problem.BAD_ANCHOR),
    ("tag", Problem.BAD_TAG),
    ("block scalar", Problem.BAD_BLOCK_HEADER),
    ("directive", Problem.BAD_DIRECTIVE),
    ("incompatible", Problem.UNSUPPORTED_VERSION),
)


def failure_from(error: MarkedYAMLError) -> ParseFailure:
    """Classify an error from either of ruamel's parsers.

    ruamel has no error codes, only messages. This is the one place that reads them.
    """
    message = f"{error.context or ''} {error.problem or ''}"
    if "quoted scalar" in message and ("end of stream" in message or "document" in message):
        problem = Problem.UNCLOSED_QUOTE
    else:
        problem = next((kind for phrase, kind in _PHRASES if phrase in message), Problem.OTHER)
    at = error.problem_mark.index if error.problem_mark else 0
    return ParseFailure(problem, at, error.context_mark.index if error.context_mark else at)
