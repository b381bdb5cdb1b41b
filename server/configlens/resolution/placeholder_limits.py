"""The limits on the placeholders of one string, shared by every dialect's parser."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from configlens.core import limits
from configlens.core.findings import Code
from configlens.resolution.expression import Malformed, MalformedError


@dataclass(slots=True)
class PlaceholderLimits:
    """Tracks how many placeholders a parser has met in one string, and how deeply they nest."""

    depth: int = 0
    count: int = 0

    @contextmanager
    def placeholder(self, start: int) -> Iterator[None]:
        """Wrap the parsing of the placeholder that opens at `start`, and enforce the limits."""
        self.depth += 1
        self.count += 1
        if self.depth > limits.PLACEHOLDER_NESTING:
            raise _limit_error(
                start, f"Placeholders nest more than {limits.PLACEHOLDER_NESTING} deep"
            )
        if self.count > limits.PLACEHOLDERS_IN_VALUE:
            raise _limit_error(
                start, f"A value has more than {limits.PLACEHOLDERS_IN_VALUE} placeholders"
            )
        yield
        self.depth -= 1


def check_length(start: int, position: int) -> None:
    if position - start > limits.PLACEHOLDER_LENGTH:
        length = f"{limits.PLACEHOLDER_LENGTH:,}"
        raise _limit_error(start, f"A placeholder is longer than {length} characters")


def _limit_error(start: int, message: str) -> MalformedError:
    return MalformedError(Malformed(start, start + 2, message, code=Code.LIMIT))
