"""The bounds that keep every input quick. Passing one is a `limit` finding."""

import sys

FILE_BYTES = 10_000_000
NESTING = 200
NODES = 1_000_000
STRING_LENGTH = 10_000_000
TOTAL_STRING_LENGTH = 10 * STRING_LENGTH
PLACEHOLDER_NESTING = 10
PLACEHOLDERS_IN_VALUE = 100
PLACEHOLDER_LENGTH = 10_000
REFERENCE_CHAIN = 100
PATTERN_SECONDS = 1.0
FINDINGS_IN_FILE = 1_000
# In the units of `effort.py`.
REPEATED_WORK = 110_000_000
EXCEEDED_LIMITS_IN_FILE = 10

_FRAMES = 10_000


def allow_deep_recursion() -> None:
    """Make room for the walks: a level of nesting or a reference costs about ten frames."""
    if sys.getrecursionlimit() < _FRAMES:
        sys.setrecursionlimit(_FRAMES)
